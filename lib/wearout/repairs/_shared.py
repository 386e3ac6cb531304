"""What the layers above may use besides the public names. None of it is promised to users."""

from ._evidence import Evidence, best_of, contradictions, examine, strays
from ._fit import REMEMBERING
from ._histories import as_histories
from ._process import refuse_fixed
from ._rates import STEEPEST
