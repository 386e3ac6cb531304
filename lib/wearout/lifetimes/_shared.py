"""What the layers above may use besides the public names. None of it is promised to users."""

from ._base import LEVELS, MAX_DRAWS
from ._composed import Immortal
from ._scipy import ScipyLifetime, as_lifetime, one_lifetime
from ._traits import component, final_hazard, has_risen, hazard_rises, kinks, made_with, support
