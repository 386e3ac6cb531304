"""What the layers above may use besides the public names. None of it is promised to users."""

from ._diagnose import FAILURES_FOR_THRESHOLD, Diagnosis, diagnose
from ._families import as_name, can_wear, candidate_name, name_of
from ._fleet import Fleet, records
