"""`python -m etcore`."""

from etcore.cli import main

raise SystemExit(main())
