"""What the layers above may use besides the public names. None of it is promised to users."""

from ._failures import read_priced
