"""Each command that reads a workbook names its hidden rows, and can leave them out."""

import numpy as np
from support.simulators import python_study
from support.workbooks import HIDDEN_ROWS, LOADS, SHOWN_LOADS, book_of

from tailvine import load_project, save_study


def test_a_fit(command):
    book_of(hidden=HIDDEN_ROWS).save("t.xlsx")
    quick = "--distributions normal --families gaussian"
    assert "Read although hidden: 4 rows" in command(f"fit t.xlsx {quick} --json").err
    command(f"fit t.xlsx {quick} --skip-hidden --save p.tailvine")
    assert np.array_equal(load_project("p.tailvine").measurements.values, SHOWN_LOADS)
    assert "Left out as hidden: 4 rows" in command("fit p.tailvine").out


def test_an_import_of_runs(command):
    save_study(python_study("def f(x1, x2):\n    return x1 + x2", method="monte_carlo"), "s.toml")
    rows = np.c_[LOADS, LOADS.sum(axis=1)].tolist()
    book_of([["x1", "x2", "output"], *rows], HIDDEN_ROWS).save("t.xlsx")
    shown = command("runs s.toml --import t.xlsx --skip-hidden")
    assert "Imported 26 new" in shown.out and "Left out as hidden: 4 rows" in shown.err
    whole = command("runs s.toml --import t.xlsx")
    assert "Imported 4 new" in whole.out and "Read although hidden: 4 rows" in whole.err
    assert "--import" in command("runs s.toml --skip-hidden", 2).err
