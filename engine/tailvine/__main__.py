"""`python -m tailvine`."""

from tailvine.cli.main import main

raise SystemExit(main())
