"""What Monte Carlo and polynomial chaos show alike: moments, quantiles and the distribution."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from tailvine.report.parts.curves import DISTRIBUTION_VIEWS, draw_distribution
from tailvine.report.parts.standing import beta_cells
from tailvine.report.plot import Plot
from tailvine.report.presentation import Presentation
from tailvine.report.table import Row, in_unit, with_interval
from tailvine.results.estimates import Moments
from tailvine.wording import Interval


def statistics(
    shown: Presentation[Any], result: Moments, intervals: Sequence[Interval | None]
) -> list[Row]:
    """`intervals` are those of the mean and the std."""
    rows = list[Row]()
    if result.measure == "failure_probability":
        estimate, interval = with_interval(result.estimate, result.interval)
        rows.append(("Failure probability", estimate if result.estimate else "none seen", interval))
        rows.append(("Beta", *beta_cells(result.estimate, result.interval)))
    moments = zip(("Mean", "Standard deviation"), (result.mean, result.std), intervals, strict=True)
    rows += [
        (in_unit(label, shown.unit), *with_interval(value, span)) for label, value, span in moments
    ]
    for own in sorted(result.quantiles or (), key=lambda quantile: quantile.level):
        rows.append((shown.quantile_label(own.level), *with_interval(own.estimate, own.interval)))
    return rows


def distribution_plots(shown: Presentation[Any], result: Moments) -> list[Plot]:
    upper = bool(shown.limit and shown.limit.failure == ">=")
    draw = partial(draw_distribution, shown, {"As stated": result.stated_curve}, upper, None)
    return [Plot("Output distribution", draw, DISTRIBUTION_VIEWS)] * (
        result.stated_curve is not None
    )
