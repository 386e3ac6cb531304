"""What the layers above may use besides the public names. None of it is promised to users."""

from ._age import DISCOUNT_STEPS, MAX_SEARCHED_COMPONENTS, MAX_WEIBULL_COMPONENTS
from ._search import minimise, search_grid
