"""Starts Exitbid for `python -m exitbid`."""

from exitbid.cli import main

raise SystemExit(main())
