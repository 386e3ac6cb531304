"""What the layers above may use besides the public names. None of it is promised to users."""

from ._check import band_test, first_inspection
from ._compare import fit_each, in_order
from ._families import CHARTS, FAMILIES
from ._fit import normal_score
from ._fitter import family_name, fit_named
from ._flexible import fit_flexible
from ._forms import FORMS
from ._free import Piecewise, fit_free
from ._modes import fit_modes
from ._posterior import Draws
from ._sample import Sample, as_sample
