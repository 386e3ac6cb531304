"""What the layers above may use besides the public names. None of it is promised to users."""

from ._diagnose import Diagnosis, diagnose
from ._families import as_name, can_wear, name_of, title
from ._fleet import Fleet, records
from ._warnings import action, at, doubts, few_failures, hinted, misfit, wrong_shape
