"""The selected input: its parameters in any form, with its density and CDF."""

import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QWidget

from tailvine import InputError, Marginal, wording
from tailvine.marginals import DISTRIBUTIONS, Form, checked_quantiles, closest_form, forms_of
from tailvine.report import in_unit, rivals_sentence
from tailvine.study import kind_of, marginal_caveat
from tailvine_gui.jobs.workers import Background
from tailvine_gui.pages.inputs.table import DISTRIBUTION_CHOICES
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.plots.marginal import MarginalPlot
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import inputs
from tailvine_gui.project.drafts.draft import Entry, put
from tailvine_gui.typed_numbers import parameter_text, shown_value, typed_parameter
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import column, form, panel, row
from tailvine_gui.widgets.quantiles_editor import QuantilesEditor

_MOST_PARAMETERS = max(len(names) for family in DISTRIBUTIONS.values() for names in family.forms)
_WORSE = (("Not stated", None), ("A high value", "high"), ("A low value", "low"))
_WORSE_HELP = (
    "State it only if moving this input that way never makes the design safer. "
    "It lets Tailvine prove a bound for a simulator."
)


class InputInspector(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._index = document, -1
        self._form: Form = ()
        self._heading = Text(bold=True)
        self._hint = Text(tone="muted")
        self.facts = Text(tone="muted")
        self.distribution = Choice("distribution", DISTRIBUTION_CHOICES)
        self.form = Choice("entered as")
        self.parameters = [
            Field(f"parameter {number + 1}", typed_parameter) for number in range(_MOST_PARAMETERS)
        ]
        self._labels = [QLabel() for _ in self.parameters]
        self.cuts = [
            Field("truncate below", placeholder="no lower cut"),
            Field("truncate above", placeholder="no upper cut"),
        ]
        self.notice = Notice()
        self.density, self.cdf = MarginalPlot(cumulative=False), MarginalPlot(cumulative=True)
        self._rows = form(("Distribution", self.distribution), ("Entered as", self.form))
        for position, (label, field) in enumerate(zip(self._labels, self.parameters, strict=True)):
            self._rows.addRow(label, field)
            field.edited.connect(
                lambda value, position=position: self._set_parameter(position, value)
            )
        self.quantiles, self.rivals = QuantilesEditor(), Text(tone="muted")
        self._rows.addRow(self.quantiles)
        self.quantiles.edited.connect(partial(self._set_parameter, 0))
        self._background = Background(self)
        self._background.done.connect(self.rivals.setText)
        self._cuts_row = panel(row(*self.cuts))
        self._rows.addRow("Truncate", self._cuts_row)
        for side, field in enumerate(self.cuts):
            field.setToolTip("The parameters above are those before truncation.")
            field.edited.connect(
                lambda value, side=side: self._edit(
                    "truncate", lambda e: inputs.set_truncation(e, side, value), side
                )
            )
        self.worse = Choice("worse", _WORSE)
        self._worse = panel(column(form(("Worse is", self.worse)), Text(_WORSE_HELP, "muted")))
        self.worse.edited.connect(
            lambda side: self._edit("state the worse side of", lambda e: put(e, "worse", side))
        )
        self.distribution.edited.connect(
            lambda name: self._edit(
                "change the distribution of", lambda e: inputs.switch_distribution(e, name)
            )
        )
        self.form.edited.connect(self._switch_form)
        layout = column(
            self._heading,
            self._rows,
            self.notice,
            self._hint,
            self.facts,
            self.rivals,
            self._worse,
            (self.density, 1),
            (self.cdf, 1),
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_input(self, index: int) -> None:
        entry = self._document.draft["inputs"][index]
        mistake = mistake_at(self._document, "inputs", index)
        family, given = DISTRIBUTIONS.get(entry["distribution"]), inputs.parameters_of(entry)
        forms = forms_of(family) if family else [()]
        # The form stays while its fields are emptied and typed anew.
        if index != self._index or self._form not in forms or not set(given) <= set(self._form):
            self._form = closest_form(family, set(given)) if family else ()
        self._index = index
        wrong = mistake and mistake.key
        self._heading.setText(entry["name"])
        self.distribution.show_value(entry["distribution"])
        self.form.offer((", ".join(names), names) for names in forms)
        self.form.show_value(self._form)
        for widget in (self.form, self._cuts_row):
            self._rows.setRowVisible(widget, family is not None)
        self._rows.setRowVisible(self.quantiles, by_quantiles := self._form == ("quantiles",))
        if by_quantiles:
            self.quantiles.show_value(given.get("quantiles"))
        for position, (label, field) in enumerate(zip(self._labels, self.parameters, strict=True)):
            self._rows.setRowVisible(field, position < len(self._form) and not by_quantiles)
            if family and position < len(self._form) and not by_quantiles:
                key = self._form[position]
                label.setText(key)
                field.setAccessibleName(key)
                field.setPlaceholderText(shown_value(family.defaults().get(key)))
                value = given.get(key)
                if isinstance(value, list) and field.value != value:
                    field.setText(parameter_text(value))
                    field.setCursorPosition(0)
                field.show_value(value, wrong == key)
        for field, cut in zip(self.cuts, entry.get("truncate", (None, None)), strict=False):
            field.show_value(None if cut in (-math.inf, math.inf) else cut, wrong == "truncate")
        self.worse.show_value(entry.get("worse"))
        # A statement left from another kind of model stays in sight, so that it can be withdrawn.
        offered = kind_of(self._document.draft["model"]) != "formula" or "worse" in entry
        self._worse.setVisible(offered)
        self.notice.say(mistake.message if mistake else "", "error")
        if by_quantiles and not given:
            self.notice.say("Give two quantiles or more.")
        self._hint.setText(family.hint if family else "Its law is set under Counts with a total.")
        self._hint.setVisible(bool(self._hint.text()))
        marginal = self._document.review.marginals.get(index)
        self.facts.setText(_facts(marginal, "truncate" in entry) if marginal else "")
        if marginal and by_quantiles:
            self._background.submit(partial(rivals_sentence, checked_quantiles(given["quantiles"])))
            self.notice.say(marginal_caveat(entry, marginal), "warning")
        self.rivals.setVisible(bool(marginal and by_quantiles))
        for plot in (self.density, self.cdf):
            plot.draw(marginal, in_unit(entry["name"], str(entry.get("unit", ""))))

    def _edit(self, verb: str, change: Callable[[Entry], Any], typing: Hashable = None) -> Any:
        index = self._index
        key = None if typing is None else ("input", index, typing)
        return self._document.edit(
            f"{verb} an input", lambda draft: change(draft["inputs"][index]), key
        )

    def _set_parameter(self, position: int, value: Any) -> None:
        key = self._form[position]
        self._edit("edit", lambda entry: put(entry, key, value), key)

    def _switch_form(self, names: Form) -> None:
        try:
            remark = self._edit(
                "convert the parameters of", lambda entry: inputs.switch_form(entry, names)
            )
            self._form = names
        except InputError as error:
            remark = str(error)
        self.show_input(self._index)
        if remark:
            self.notice.say(remark, "warning")


def _facts(marginal: Marginal, truncated: bool) -> str:
    mean, std = (
        wording.plain(value, 4) if math.isfinite(value) else "not finite"
        for value in marginal.moments()
    )
    low, high = (wording.plain(value, 4) for value in marginal.quantile([0.05, 0.95]))
    return f"{'As truncated: mean' if truncated else 'Mean'} {mean}, std {std}; 90 % lie from {low} to {high}."
