"""The options of the fit."""

from typing import Any

from tailvine import Fit, InputError, Measurements
from tailvine.measurements import FitOptions
from tailvine.numerics import thawed
from tailvine.study import validated
from tailvine_gui.pages.data.tab import DataTab
from tailvine_gui.pages.option_form import OptionForm
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import Entry, put
from tailvine_gui.widgets.fields import Switch
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, row, scrolling

_OF_THE_VINE = ("structure", "order", "truncation", "independence_level", "joint_refit", "apart")
_OF_THE_FAMILIES = ("families", "criterion", "distributions", "distribution_criterion")
_CHOICES = ("chosen_pairs", "chosen_distributions")


class OptionsTab(DataTab):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._entry = document, Entry()
        self._of: FitOptions | None = None
        self._refused: InputError | None = None
        fields = FitOptions.model_fields
        self.forms = [
            OptionForm({key: fields[key] for key in keys}, 3)
            for keys in (_OF_THE_VINE, _OF_THE_FAMILIES)
        ]
        self.own = Switch("own structure", "Keep the pairs stated under Dependence")
        self._own_help = Text(tone="muted", scale=0.92)
        self.start, self.notice = button("Fit with these options", self._start), Notice()
        self.forget = button(
            "Forget my choices", self._forget, "Every column and edge takes its best again"
        )
        sides = row(
            (column(self.forms[0], self.own, self._own_help, None), 1),
            (column(self.forms[1], None), 1),
        )
        sides.setSpacing(24)
        self.arrange(
            column((scrolling(sides, 4), 1), self.notice, row(self.start, self.forget, None))
        )
        for form in self.forms:
            form.edited.connect(self._edit)
        self.own.edited.connect(
            lambda on: self._edit("pairs", self._stated_pairs() if on else None)
        )

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        options = fit.options if fit else FitOptions.model_validate({})
        if options != self._of:
            self._of, self._entry = options, thawed(options.model_dump(exclude_defaults=True))
        self._refresh()

    def show_refusal(self, error: InputError | None) -> None:
        self._refused = error

    def _stated_pairs(self) -> list[Entry]:
        table = self._document.measurements
        return [
            {"between": entry["between"], "given": entry.get("given", [])}
            for entry in self._document.draft.get("pairs", ())
            if table and {*entry["between"], *entry.get("given", ())} <= set(table.names)
        ]

    def _checked(self) -> FitOptions:
        assert self._document.measurements is not None
        options = validated(FitOptions, self._entry)
        options.check(self._document.measurements.names)
        return options

    def _refresh(self) -> None:
        try:
            self._checked()
            self.start.setEnabled(True)
            error = self._refused
        except InputError as found:
            self.start.setEnabled(False)
            error = found
        wrong, message = (error.key, str(error)) if error else (None, "")
        for form in self.forms:
            form.show_entry(self._entry, (), wrong, message)
        self.notice.say("" if any(wrong in form.editors for form in self.forms) else message)
        stated = len(self._stated_pairs())
        self.own.show_value("pairs" in self._entry)
        self.own.setEnabled(bool(stated) or "pairs" in self._entry)
        self._own_help.setText(
            f"Your own structure: the {stated} stated there keep their places, and the data settle the rest."
            if stated
            else "For a structure of your own, use this fit, redraw its pairs there, and tick this."
        )
        self.forget.setVisible(any(key in self._entry for key in _CHOICES))

    def _edit(self, key: str, value: Any) -> None:
        self._refused = None
        put(self._entry, key, value)
        self._refresh()

    def _start(self) -> None:
        if "pairs" in self._entry:
            self._entry["pairs"] = self._stated_pairs() or self._entry["pairs"]
        self.fit_asked.emit(self._checked(), "fit the data")

    def _forget(self) -> None:
        for key in _CHOICES:
            self._edit(key, None)
        self.start.click()
