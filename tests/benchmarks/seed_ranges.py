"""How far the manual's figures move with the seed.

seed_ranges.py STUDY ANALYSIS SEEDS

STUDY is an example, portfolio-20, a study file, or a file that the manual shows, such as bracket.toml.
It prints the summary for each seed from 0 on, then the range of every figure of the result.
"""

import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from tailvine import Study, load_example, load_study, run

DOCS = Path(__file__).parents[2] / "docs"
LABELS = ("rung", "dependence", "stage", "level", "bound")
PASSED_OVER = ("seed", "implied_tau", "steps", "compatible", "curves", "curvatures", "standard")


def twenty_losses():
    """The largest study of search_quality.py."""
    loss = {"distribution": "generalized_pareto", "scale": 10, "shape": 0.75}
    options = {"quantile": 0.5, "worst": "lowest", "families": ["gaussian"], "max_pairs": 5}
    formula = " ".join(f"- {10 ** (i / 20):.4f}*x{i}" for i in range(1, 21))
    return Study(
        {
            "format": 1,
            "model": {"formula": formula},
            "inputs": [{"name": f"x{i}", **loss} for i in range(1, 21)],
            "analyses": [{"name": "ladder", "method": "ladder", **options}],
        }
    )


def study_named(name):
    if name == "portfolio-20":
        return twenty_losses()
    if not name.endswith(".toml"):
        return load_example(name)
    if Path(name).exists():
        return load_study(name)
    manual = "".join(path.read_text("utf-8") for path in DOCS.glob("*.md"))
    (text,) = re.findall(rf"```toml\n(# {re.escape(name)}\n.*?)```", manual, re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text, "utf-8")
        return load_study(Path(folder, name))


def figures(value, path=""):
    """Each number in a result, under its path."""
    if isinstance(value, dict):
        for key, own in value.items():
            if key == "pairs":
                yield f"{path}/number of pairs", len(own)
                yield from ((f"{path}/first pair's tau", pair.get("tau", 0)) for pair in own[:1])
            elif key not in PASSED_OVER and key not in LABELS:
                yield from figures(own, f"{path}/{key}")
    elif isinstance(value, list):
        for place, own in enumerate(value):
            labels = [own[key] for key in LABELS if key in own] if isinstance(own, dict) else []
            yield from figures(own, f"{path}/{labels[0] if labels else place}")
    elif isinstance(value, int | float):
        yield path, value


def main(name, analysis, seeds):
    study, found = study_named(name), defaultdict(list)
    for seed in range(int(seeds)):
        result = run(study, analysis, seed=seed, workers=1, trust=True)
        pairs = ["-".join(pair["between"]) for pair in result.details.get("pairs", [])]
        print(f"seed {seed}: {result.summary}", *pairs[:10], flush=True)
        for path, value in figures(result.to_dict()):
            found[path].append(value)
    for path, values in found.items():
        print(f"{path[1:]}: {min(values):.6g} to {max(values):.6g} in {len(values)} seeds")


if __name__ == "__main__":
    main(*sys.argv[1:])
