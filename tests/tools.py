"""The system's programs that some tests need."""

import os
import shutil

import pytest


def require(*programs):
    """Skips the test if a program is missing, except in CI, where a skip would hide a fault."""
    if absent := [program for program in programs if not shutil.which(program)]:
        reason = f"Not installed: {', '.join(absent)}. See `python3 installer/bootstrap.py test`."
        if os.environ.get("CI", "").lower() in ("true", "1"):
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
