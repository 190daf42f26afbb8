from pathlib import Path

from support.simulators import python_study

from tailvine import load_project, save_study


def test_from_trust_to_a_surrogate(command):
    source = "def f(x1, x2):\n    assert x1 < 1.5\n    return x1 + x2"
    save_study(python_study(source, method="monte_carlo", samples=100), "s.toml")
    assert "add --trust" in command("run s.toml", 2).err
    assert "about 100 runs" in command("run s.toml --forecast").out
    assert "model.py, line 2" in command("run s.toml --trust --save p.tailvine").out
    assert load_project("p.tailvine").study["files"] == {"model.py": source}
    assert "each, that is" in command("run p.tailvine --forecast").out
    assert "100 stored runs" in command("runs p.tailvine -o runs.csv").out
    assert len(Path("runs.csv").read_text().splitlines()) == 101
    command("runs s.toml --forget all")
    assert "Imported 100" in command("runs s.toml --import runs.csv --surrogate quick.toml").out
    assert "rest on a polynomial surrogate" in command("run quick.toml").out
