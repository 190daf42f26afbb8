"""The rungs of the ladder, or the two or three figures of one search, against the limit."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg

from tailvine import Result
from tailvine.analyses.search.telling import RUNG_LABELS, figure_digits
from tailvine.numerics.arrays import Floats
from tailvine_gui import theme
from tailvine_gui.plots.frame import stroke
from tailvine_gui.plots.shown import ResultPlot, Shown, ends

_LOOKS = {
    "holds": ("good", "Holds"),
    "undecided": ("warning", "Not decided"),
    "crossed": ("error", "Crossed"),
    None: ("worst", "Not judged"),
}


class LadderPlot(ResultPlot):
    def __init__(self) -> None:
        super().__init__("ladder")

    @classmethod
    def suits(cls, shown: Shown) -> bool:
        details = shown.result.details
        return details.get("strategy") in ("ladder", "dense", "any") or "best" in details

    def draw(self, shown: Shown) -> None:
        rungs = _rungs(shown.result)
        self.begin(shown.measure_label, "", log_x=shown.of_probability)
        values, best = (
            shown.placed([r.get(key) for r in rungs]) for key in ("estimate", "best_estimate")
        )
        low, high = map(shown.placed, ends(rung["interval"] for rung in rungs))
        # A probability of which no failure was seen stands at its upper bound.
        values = np.where(np.isfinite(values), values, high)
        known = np.r_[values, best, shown.placed(shown.figure_limit or np.nan)]
        # On a log axis, a best case of 0 lies off to the left.
        zero = shown.of_probability & np.array([rung.get("best_estimate") == 0 for rung in rungs])
        best = np.where(zero, min(known[np.isfinite(known)], default=0) - 1, best)
        rows, grey = -np.arange(len(rungs), dtype=float), theme.colour("stated")
        for row, value, mildest in zip(rows, values, best, strict=True):
            self.line(
                [values[0] if np.isnan(mildest) else mildest, value],
                [row, row],
                theme.tint(grey, 0.4),
            )
        self.add(partial(error_bars, values, rows, low, high))
        for judgement, (ink, key) in _LOOKS.items():
            if own := [i for i, rung in enumerate(rungs) if rung.get("verdict") == judgement]:
                self.dots(
                    values[own],
                    rows[own],
                    theme.colour(ink),
                    13,
                    key if judgement or len(own) < len(rungs) else "",
                )
        if np.isfinite(best).any():
            self.dots(
                best[np.isfinite(best)],
                rows[np.isfinite(best)],
                theme.colour("positive"),
                8,
                "Best case" + "; at the left edge, 0" * bool(zero.any()),
            )
        for row, value, rung in zip(rows, values, rungs, strict=True):
            self.add(partial(figure_label, value, row, rung))
        reach = [*values, *best]
        if shown.figure_limit is not None:
            reach.append(float(shown.placed(shown.figure_limit)))
            self.rule(reach[-1], True, theme.colour("error"), "Limit")
        labels = [RUNG_LABELS[rung["rung"]] for rung in rungs]
        self.name_rows(rows, labels)
        if known := [place for place in reach if np.isfinite(place)]:
            self.plot.setXRange(min(known), max(known), padding=0.14)
        self.plot.setYRange(-max(len(rungs), 2) + 0.6, 0.6, padding=0)
        self.header = ("rung", shown.measure_label, "low", "high", "best case", "verdict")
        self.data = [
            (
                label,
                r["estimate"],
                *(r["interval"] or ("", "")),
                r.get("best_estimate", ""),
                r.get("verdict") or "",
            )
            for label, r in zip(labels, rungs, strict=True)
        ]


def _rungs(result: Result) -> list[Mapping[str, Any]]:
    details = result.details
    if "rungs" in details:
        return list(details["rungs"])
    rungs: list[Mapping[str, Any]] = [
        {"rung": rung, "estimate": details[key], "interval": details[f"{key}_interval"]}
        for rung, key in (("stated", "baseline"), ("greedy", "greedy"))
        if key in details
    ]
    own = {"estimate": result.estimate, "interval": result.interval}
    own |= {"best_estimate": details["best"]["estimate"]} if "best" in details else {}
    return [*rungs, {**details, "rung": details["strategy"].replace("grid", "dense"), **own}]


def _text(rung: Mapping[str, Any]) -> str:
    if not rung["estimate"] and rung["interval"] and rung["interval"][0] == 0 < rung["interval"][1]:
        return f"below {figure_digits(rung['interval'][1], None)}"
    return figure_digits(rung["estimate"], rung["interval"]) + " attained" * (
        rung.get("kind") == "attained"
    )


def error_bars(values: Floats, rows: Floats, low: Floats, high: Floats) -> pg.ErrorBarItem:
    bars = {"left": np.nan_to_num(values - low), "right": np.nan_to_num(high - values)}
    pen = stroke(theme.colour("stated"), 1.5)
    return pg.ErrorBarItem(x=values, y=rows, beam=0.16, pen=pen, **bars)


def figure_label(x: float, y: float, figure: Mapping[str, Any]) -> pg.TextItem:
    item = pg.TextItem(
        _text(figure), theme.foreground(), anchor=(0.5, 1.35), fill=theme.background()
    )
    item.setZValue(1)
    item.setPos(np.nan_to_num(x), y)
    return item
