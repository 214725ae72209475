"""The frozen program's entry point."""

import os
import sys

from exitbid.cli import main

# A Windows program that has no console has no standard streams either.
for stream in ("stdout", "stderr"):
    if getattr(sys, stream) is None:
        setattr(sys, stream, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115

raise SystemExit(main())
