"""The selected pair: what is stated of it, beside its scatter plot."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from tailvine import Edge, InputError, PairCopula
from tailvine.copulas import (
    DEFAULT_DEGREES_OF_FREEDOM,
    FAMILIES,
    PARAMETRIC_FAMILIES,
    TUNABLE_FAMILIES,
)
from tailvine.joint import Order, Statement, ordered_copula
from tailvine.vines import Pair, sorted_pair
from tailvine_gui.canvas.picture import Picture
from tailvine_gui.pages.dependence.pair_captions import (
    copula_caption,
    order_caption,
    unstated_caption,
)
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.plots.order import OrderPlot
from tailvine_gui.plots.scatter import PairScatter
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import pairs
from tailvine_gui.project.drafts.draft import Entry, put
from tailvine_gui.typed_numbers import typed_list
from tailvine_gui.widgets.fields import Choice, Field, NameChoices, Ticks, typed_names
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import column, form, panel, row

FAMILY_CHOICES = [(FAMILIES[name].label, name) for name in PARAMETRIC_FAMILIES]
_MOST_PARAMETERS = max(len(family.parameters) for family in FAMILIES.values())
_TURNS = {0: "plain", 180: "survival", 90: "first mirrored", 270: "second mirrored"}
_KIND_CHOICES = (
    ("Unknown: nothing is stated", "free"),
    ("Known: family and tau", "known"),
    ("Bounded: tau within limits", "bounded"),
    ("Partly known: rho, tau or a tail", "measured"),
    ("Independent", "independent"),
    ("Only their order is known", "ordered"),
)
_MEASURES = {
    "spearman": "Spearman's rho",
    "tau": "Kendall's tau",
    "lower_tail": "Lower tail",
    "upper_tail": "Upper tail",
}


class PairInspector(QWidget):
    pair_chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._between: list[str] = []
        self._given: list[str] = []
        self.between, self.kind = NameChoices("input", 2), Choice("statement", _KIND_CHOICES)
        self.order, self.cdfs = Choice("order"), OrderPlot()
        self.family, self.rotation = Choice("family", FAMILY_CHOICES), Choice("rotation")
        self.tau = Field("tau")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(-100, 100)
        self.slider.setAccessibleName("tau slider")
        self.second = Field("degrees of freedom", placeholder=f"{DEFAULT_DEGREES_OF_FREEDOM:g}")
        self.parameters = [Field(f"parameter {number + 1}") for number in range(_MOST_PARAMETERS)]
        self._labels = [QLabel() for _ in self.parameters]
        self.given = Field("given", typed_names, "no other input")
        self.bounds = [Field("lowest tau"), Field("highest tau")]
        self.measures = {
            key: Field(label, typed_list, "a value, or low; high")
            for key, label in _MEASURES.items()
        }
        self.families = Ticks(
            "families", [c for c in FAMILY_CHOICES if c[1] in TUNABLE_FAMILIES], 2
        )
        self.families.setToolTip("With none ticked, each search uses its own families.")
        self._tau_row = panel(row((self.tau, 1), (self.slider, 2)))
        self._bounds_row = panel(row(*self.bounds))
        self.notice, self.caption, self.scatter = Notice(), Text(tone="muted"), PairScatter()
        self._rows = form(
            ("Pair", self.between),
            ("Statement", self.kind),
            ("Order", self.order),
            ("Family", self.family),
            ("Tau", self._tau_row),
            ("Rotation", self.rotation),
            ("Degrees of freedom", self.second),
            ("Given", self.given),
            ("Tau from, to", self._bounds_row),
            *((label, self.measures[key]) for key, label in _MEASURES.items()),
            ("Families", self.families),
        )
        for position, (label, field) in enumerate(zip(self._labels, self.parameters, strict=True)):
            self._rows.insertRow(3 + position, label, field)
            field.edited.connect(partial(self._set_parameter, position))
        layout = column(
            self._rows, self.notice, self.caption, (self.scatter, 100), (self.cdfs, 100), None
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.between.edited.connect(self._choose)
        self.kind.edited.connect(self._set_kind)
        self.order.edited.connect(
            lambda order: document.edit(
                "order two inputs", lambda d: pairs.set_order(d, self._between, order)
            )
        )
        self.family.edited.connect(self._set_family)
        self.rotation.edited.connect(
            lambda angle: self._edit(lambda entry: pairs.set_rotation(entry, angle))
        )
        self.tau.edited.connect(self._set_tau)
        self.slider.valueChanged.connect(lambda value: self._set_tau(value / 100))
        self.second.edited.connect(
            lambda value: self._edit(lambda e: pairs.set_second_parameter(e, value), "second")
        )
        self.given.edited.connect(
            lambda names: self._edit(lambda entry: put(entry, "given", names), "given")
        )
        self.families.edited.connect(
            lambda names: self._edit(lambda entry: put(entry, "families", names))
        )
        for key, field in self.measures.items():
            field.edited.connect(partial(self._set_measure, key))
        for side, field in enumerate(self.bounds):
            field.edited.connect(
                lambda value, side=side: self._edit(lambda e: pairs.set_bound(e, side, value), side)
            )

    def show_pair(
        self, pair: Pair, given: Sequence[int], found: Edge | None, picture: Picture
    ) -> None:
        """`given` is the place on the canvas where the pair was picked; `found` a search's edge."""
        document, names = self._document, self._document.review.names
        self._between, self._given = [names[i] for i in pair], [names[i] for i in given]
        index = pairs.find_pair(document.draft, self._between)
        entry = None if index is None else document.draft["pairs"][index]
        kind = pairs.kind_of(entry)
        mistake = None if index is None else mistake_at(document, "pairs", index)
        self.between.offer(names)
        self.between.show_value(entry["between"] if entry else self._between)
        in_matrix = any(s.pair == pair for s in document.review.dependence.matrix_statements)
        status, apart = picture.knowledge.status(*pair), picture.knowledge.across(*pair)
        is_open = not (apart or picture.knowledge.group_at(pair[0]).as_stated)
        self.kind.offer(
            _KIND_CHOICES if is_open else [("Nothing is stated", "free"), *_KIND_CHOICES[1:]]
        )
        self.kind.show_value(kind)
        self._rows.setRowVisible(self.kind, entry is not None or not (in_matrix or apart))
        self._rows.setRowVisible(self.order, entry is not None or not apart)
        self._show_fields(entry or {}, kind, mistake and mistake.key)
        self.notice.say(mistake.message if mistake else "", "error")
        statement = None if index is None else document.review.statements.get(index)
        if self._show_order(statement, found):
            return
        order: Sequence[int] = pair
        copula: PairCopula | None
        if found is not None:
            copula, order, lead = found.copula, found[:2], "The search found this"
            lead += f", given {', '.join(names[k] for k in found.given)}." if found.given else "."
        elif any(set(pair) & set(block.members) for block in document.review.blocks.values()):
            copula, lead = None, "A count follows the law of its block, and no search moves it."
        elif entry is None:
            # A cloud of independent points would pass for knowledge of an unknown pair.
            copula = PairCopula("independent") if status == "independent" else None
            lead = unstated_caption(picture, pair)
        elif statement is None:
            holds = kind == "ordered" and not mistake
            copula, lead = (
                None,
                "The order holds anyway, so it says nothing of their dependence." * holds,
            )
        elif statement.copula is None:
            far = max(statement.span, key=abs)
            copula, order = statement.shape.at(far), statement[:2]
            lead = f"Outside a search its tau is {statement.span.nearest(0.0):.3g}. Shown at the bound {far:.3g}."
        else:
            copula, order, lead = statement.copula, statement[:2], ""
        labels = [names[i] for i in order]
        if in_matrix:
            lead = "A correlation matrix states this pair; the tau matrix shows its tau."
            copula = next(
                (
                    s.copula
                    for s in document.review.dependence.matrix_statements
                    if s.pair == pair and not s.given
                ),
                None,
            )
        self.scatter.setVisible(copula is not None or (kind == "known" and not apart))
        self.caption.setText(f"{lead} {copula_caption(copula, labels) if copula else ''}".strip())
        self.scatter.draw(copula, labels, [document.review.marginals.get(i) for i in order])

    def _show_order(self, statement: Statement | None, found: Edge | None) -> bool:
        """Whether the pair is ordered, and so has been drawn here."""
        review, (one, other) = self._document.review, self._between
        self.order.offer(
            [("None", None), *((f"{a} ≤ {b}", [a, b]) for a, b in ((one, other), (other, one)))]
        )
        self.order.show_value(names := pairs.order_of(self._document.draft, self._between))
        marginals = [review.marginals.get(review.names.index(name)) for name in names or ()]
        order = (
            Order(marginals[0], marginals[1]) if names and marginals[0] and marginals[1] else None
        )
        crossed = order is not None and order.crossing is not None
        self.cdfs.setVisible(crossed)
        self.scatter.setVisible(not crossed)
        if order and names and crossed:
            self.caption.setText("")
            self.cdfs.draw(order, names)
        elif order and names and statement and statement.order and statement.copula:
            copula = statement.copula
            with suppress(InputError):
                copula = copula if found is None else ordered_copula(order, found.copula)
            self.caption.setText(
                ("The search found this. " if found else "") + order_caption(copula, statement)
            )
            self.scatter.draw(copula, names, marginals)
        else:
            return False
        return True

    def _show_fields(self, entry: Entry, kind: str, wrong: str | None) -> None:
        family = FAMILIES.get(entry.get("family", "")) if kind == "known" else None
        listed = family.parameters if family and pairs.by_parameters(entry) else ()
        values = [*entry.get("parameters", ()), *[""] * _MOST_PARAMETERS]
        for position, (label, own) in enumerate(zip(self._labels, self.parameters, strict=True)):
            self._rows.setRowVisible(own, position < len(listed))
            if position < len(listed):
                label.setText(listed[position].name)
                own.show_value(
                    None if values[position] == "" else values[position], wrong == "parameters"
                )
        for widget, visible in (
            (self.family, kind == "known"),
            (self._tau_row, kind == "known" and not listed),
            (self.rotation, family is not None and not family.radially_symmetric),
            (self.second, family is not None and len(family.parameters) > 1 and not listed),
            (self.given, kind in ("known", "independent")),
            (self._bounds_row, kind == "bounded"),
            (self.families, kind in ("bounded", "measured")),
            *((field, kind == "measured") for field in self.measures.values()),
        ):
            self._rows.setRowVisible(widget, visible)
        tau = pairs.tau_of(entry)
        number = tau if isinstance(tau, int | float) and abs(tau) <= 1 else 0
        self.family.show_value(entry.get("family"))
        self.tau.show_value(tau, wrong == "tau")
        self.slider.blockSignals(True)
        reach = int(100 * family.reach) if family else 100
        self.slider.setRange(-reach, reach)
        self.slider.setValue(round(100 * number))
        self.slider.blockSignals(False)
        angles = tuple(_TURNS) if listed else (90, 270) if number < 0 else (0, 180)
        self.rotation.offer((f"{angle}°, {_TURNS[angle]}", angle) for angle in angles)
        self.rotation.show_value(entry.get("rotation", angles[0]))
        self.second.show_value([*entry.get("parameters", ()), None, None][1], wrong == "parameters")
        self.given.show_value(entry.get("given"), wrong == "given")
        self.families.show_value(entry.get("families"))
        for key, field in self.measures.items():
            field.show_value(pairs.measure_of(entry, key), (wrong or "").startswith(key))
        for field, bound in zip(self.bounds, entry.get("tau_bounds", ()), strict=False):
            field.show_value(None if bound == "" else bound, wrong == "tau_bounds")

    def _choose(self, between: list[str]) -> None:
        names = self._document.review.names
        first, second = (names.index(name) for name in between)
        if first == second:
            second = next(names.index(name) for name in self._between if name != names[first])
        self.pair_chosen.emit(sorted_pair(first, second))

    def _set_kind(self, kind: pairs.Kind) -> None:
        index = pairs.find_pair(self._document.draft, self._between)
        if kind != pairs.kind_of(None if index is None else self._document.draft["pairs"][index]):
            self._document.edit(
                "state a pair", lambda d: pairs.state_pair(d, self._between, kind, self._given)
            )

    def _set_family(self, name: str) -> None:
        taus = []

        def change(entry: Entry) -> None:
            taus.append(pairs.tau_of(entry))
            pairs.set_family(entry, name)
            taus.append(pairs.tau_of(entry))

        self._edit(change)
        if all(isinstance(tau, int | float) for tau in taus) and abs(taus[0] - taus[1]) > 0.005:
            self.notice.say(
                f"With this family, tau went from {taus[0]:.3g} to {taus[1]:.3g}.", "warning"
            )

    def _set_parameter(self, position: int, value: Any) -> None:
        self._edit(
            lambda entry: pairs.set_parameter(entry, position, value), ("parameter", position)
        )

    def _set_measure(self, key: str, values: list[Any]) -> None:
        self._edit(lambda entry: pairs.set_measure(entry, key, values), ("measure", key))

    def _set_tau(self, tau: Any) -> None:
        self._edit(lambda entry: pairs.set_tau(entry, tau), "tau")

    def _edit(self, change: Callable[[Entry], None], typing: Hashable = None) -> None:
        index = pairs.find_pair(self._document.draft, self._between)
        key = None if typing is None else ("pair", index, typing)
        self._document.edit("edit a pair", lambda draft: change(draft["pairs"][index]), key)
