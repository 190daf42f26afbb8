"""Numbers as text, with no more digits than their intervals support."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from statistics import NormalDist

Interval = tuple[float, float]

_MOST_DIGITS = 7


def number(value: float | None, interval: Sequence[float] | None = None) -> str:
    """Rounded at the first digit of the interval's half-width; without one, to 3 digits."""
    if value is None or not math.isfinite(value):
        return "none"
    if interval is None or interval[0] == interval[1]:
        return plain(value, 3 if interval is None else _MOST_DIGITS)
    around_zero = interval[0] < 0 < interval[1]
    return _rounded(value, _last_place(interval, 0.0 if around_zero else value), ROUND_HALF_EVEN)


def figure(estimate: float | None, interval: Sequence[float] | None) -> str:
    """A value that an arrangement attains has no interval, and is good to about four digits."""
    return (
        plain(estimate, 4)
        if interval is None and estimate is not None
        else number(estimate, interval)
    )


def span(interval: Sequence[float] | None) -> str:
    """Rounded outward, so the text still covers."""
    if interval is None:
        return "none"
    low, high = interval
    if low == high:
        return f"{plain(low)} to {plain(high)}"
    place = _last_place(interval, max(abs(low), abs(high)))
    return f"{_rounded(low, place, ROUND_FLOOR)} to {_rounded(high, place, ROUND_CEILING)}"


def upper_end(interval: Sequence[float]) -> str:
    return span(interval).split()[-1]


def outward(value: float, up: bool, digits: int) -> str:
    """A bound, rounded away from what it bounds."""
    place = math.floor(math.log10(abs(value) or 1.0)) - digits + 1
    return _rounded(value, place, ROUND_CEILING if up else ROUND_FLOOR)


def rougher(one: Interval | None, other: Interval | None) -> Interval | None:
    """The wider interval, which sets the digits of two figures that are read together."""
    return (
        max(one, other, key=lambda interval: interval[1] - interval[0]) if one and other else None
    )


def plain(value: float, digits: int = _MOST_DIGITS) -> str:
    """A number that has no sampling error, such as a threshold."""
    return (
        _written(Decimal(f"{value:.{digits}g}").normalize()) if math.isfinite(value) else str(value)
    )


def percent(share: float, digits: int = 6) -> str:
    return f"{plain(100 * share, digits)} %"


def reliability_index(probability: float) -> float:
    """Beta, -Phi^-1(P). It is infinite at 0 and at 1."""
    if 0 < probability < 1:
        return 0.0 - NormalDist().inv_cdf(probability)
    return math.inf if probability <= 0 else -math.inf if probability >= 1 else math.nan


def beta(probability: float | None) -> str:
    """The reliability index of a failure probability, to two decimals, as in "3.80"."""
    if probability is None or math.isnan(index := reliability_index(probability)):
        return "none"
    return f"{round(index, 2) + 0.0:.2f}" if math.isfinite(index) else "∞" if index > 0 else "-∞"


def missed_share(error: float) -> str:
    return percent(min(error, 1), 2) if error > 1e-6 else "under 0.0001 %"


def quantile_name(level: float) -> str:
    return "median" if level == 0.5 else f"{percent(level, 14)} quantile"


def measure_name(measure: str, level: float | None, upper: bool) -> str:
    if level is None or measure == "failure_probability":
        return "failure probability"
    name = quantile_name(level)
    return f"mean {'above' if upper else 'below'} the {name}" if measure == "shortfall" else name


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit else text


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def some_of(names: Sequence[str], most: int = 6) -> str:
    """As `listed`, with a count in place of the later names of a long list."""
    return listed(
        names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    )


def duration(seconds: float) -> str:
    for most, unit, size in ((90, "s", 1), (5400, "min", 60), (172_800, "h", 3600)):
        if seconds < most:
            return f"{plain(seconds / size, 2)} {unit}"
    return f"{plain(seconds / 86_400, 2)} days"


def moment(iso: str) -> str:
    return iso.replace("T", " ").replace("+00:00", " UTC")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def probability_sentence(
    estimate: float | None, interval: Sequence[float], runs: int, lost: int
) -> str:
    if lost:
        return _range_sentence(interval, lost)
    if not estimate:
        bound = upper_end(interval)
        return f"No failure occurred in {counted(runs, 'run')}, so the failure probability is below {bound}."
    return (
        f"The failure probability is {number(estimate, interval)} "
        f"(95 % interval {span(interval)}), from {counted(runs, 'run')}."
    )


def _range_sentence(interval: Sequence[float], lost: int) -> str:
    low, high = (
        _rounded(end, math.floor(math.log10(end)) - 1, way) if end else "0"
        for end, way in zip(interval, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return (
        f"The failure probability lies in the range {low} to {high}: "
        f"{counted(lost, 'run')} had no value, and may be safe or failures."
    )


def _last_place(interval: Sequence[float], value: float) -> int:
    half_width = max(interval[1] / 2 - interval[0] / 2, 5e-324)
    place = math.floor(math.log10(half_width))
    if not value:
        return place
    leading = math.floor(math.log10(abs(value)))
    return min(max(place, leading - _MOST_DIGITS + 1), leading)


def _rounded(value: float, place: int, rounding: str) -> str:
    scaled = Decimal(repr(float(value))).scaleb(-place).to_integral_value(rounding)
    return _written(Decimal(int(scaled)).scaleb(place))


def _written(value: Decimal) -> str:
    if not value:
        return "0"
    return f"{value:f}" if -3 <= value.adjusted() < 7 else f"{value:e}".replace("e+", "e")
