"""`python -m gaitdrift`."""

from gaitdrift.cli import main

raise SystemExit(main())
