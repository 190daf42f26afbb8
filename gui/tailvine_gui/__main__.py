"""`python -m tailvine_gui`."""

from tailvine_gui.application import main

raise SystemExit(main())
