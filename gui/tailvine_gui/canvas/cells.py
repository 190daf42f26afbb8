"""What a cell of the matrix says of its pair."""

from typing import NamedTuple

from tailvine.vines import Pair
from tailvine_gui.canvas.knowledge import Status
from tailvine_gui.canvas.picture import Picture, signed


class Cell(NamedTuple):
    status: Status
    # What sets its colour.
    tau: float
    label: str
    description: str
    # What a table gets. It is a number only if the pair has one tau.
    exported: float | str


def cell_of(picture: Picture, pair: Pair, tau: float) -> Cell:
    """`tau` is that of the law on show. It stands in brackets where the pair could have another."""
    knowledge, title = picture.knowledge, ", ".join(picture.names[v] for v in pair)
    status = knowledge.status(*pair)
    if status == "known":
        return Cell(status, tau, signed(tau), f"{title}: known, tau {signed(tau)}", tau)
    if status == "counted":
        return Cell(status, 0.0, "total", f"{title}: counts that share a total", "share a total")
    if status == "independent" and not (picture.is_found and round(tau, 2)):
        reason = ", since they are in different groups" * knowledge.across(*pair)
        return Cell(status, 0.0, "indep.", f"{title}: independent{reason}", 0.0)
    label, words, shade = ("≤", "ordered", 0.0) if status == "ordered" else ("?", status, 0.0)
    if status == "bounded":
        low, high = knowledge.stated[pair].span
        label, words = f"{signed(low)} to\n{signed(high)}", f"tau from {low:g} to {high:g}"
        shade = (low + high) / 2
    if round(tau, 2) and (picture.is_found or status == "unknown"):
        label, shade = f"({signed(tau)})", tau
    law = "The law that was found" if picture.is_found else "An analysis of the stated law"
    description = f"{title}: {words}. {law} gives it tau {signed(tau)}."
    return Cell(status, shade, label, description, tau if picture.is_found else words)
