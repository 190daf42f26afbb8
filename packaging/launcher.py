"""The script of both frozen programs. Its own name says which it is."""

import importlib
import multiprocessing
import sys
from pathlib import Path

from tailvine.programs import PARTS

# A user's model may start processes of its own.
multiprocessing.freeze_support()
if sys.argv[1:2] and sys.argv[1] in PARTS:
    importlib.import_module(PARTS[sys.argv[1]]).main()
elif Path(sys.argv[0]).stem.endswith("-gui"):
    sys.exit(importlib.import_module("tailvine_gui.application").main())
else:
    sys.exit(importlib.import_module("tailvine.cli.main").main())
