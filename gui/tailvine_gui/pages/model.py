"""The model: its formula, its output and the limit."""

from typing import Any

from PySide6.QtWidgets import QLabel

from tailvine.errors import InputError
from tailvine.models.formula import formula_inputs
from tailvine.models.functions import FUNCTIONS
from tailvine_gui.document import Document
from tailvine_gui.drafts.draft import Draft, put
from tailvine_gui.drafts.inputs import add_inputs
from tailvine_gui.pages.formula_editor import FormulaEditor
from tailvine_gui.pages.page import Page, mistake_at
from tailvine_gui.pages.trial import Trial
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Notice, Text, menu_text, tooltip
from tailvine_gui.widgets.layouts import button, column, form, row

_FAILURES = (("No limit", None), ("Fails at or below", "<="), ("Fails at or above", ">="))
_LANGUAGE = (
    "Write + - * / and ^ for powers. Functions include sqrt, exp, log, sin, abs, min, max and "
    "where(condition, a, b); point here for all. # starts a comment."
)


class ModelPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.title = Field("title", str, "What is being studied")
        self.description = Field("description", str, "Optional")
        self.editor, self.notice = FormulaEditor(), Notice()
        self.add_missing = button("", self._add_missing)
        self.output, self.unit = (
            Field("output name", str, "Its name, such as Margin"),
            Field("output unit", str),
        )
        self.failure, self.threshold = (
            Choice("failure", _FAILURES),
            Field("threshold", placeholder="Threshold"),
        )
        self.other_notice, self.trial = Notice(), Trial(document)
        language = Text(_LANGUAGE, "muted")
        language.setToolTip(tooltip(", ".join(function.usage for function in FUNCTIONS.values())))
        body = column(
            form(("Title", self.title), ("Description", self.description)),
            (self.editor, 1),
            self.notice,
            row(self.add_missing, None),
            self.other_notice,
            language,
            form(
                ("Output", row((self.output, 3), QLabel("Unit"), (self.unit, 1))),
                ("Limit", row((self.failure, 1), (self.threshold, 1))),
            ),
        )
        self.arrange(
            "Model", "The formula that turns the inputs into the output.", body, column(self.trial)
        )
        for field, key in ((self.title, "title"), (self.description, "description")):
            field.edited.connect(
                lambda text, key=key: document.edit(
                    f"edit the {key}", lambda d: put(d, key, text), key
                )
            )
        for field, key in ((self.output, "output"), (self.unit, "unit")):
            field.edited.connect(
                lambda text, key=key: document.edit(
                    f"edit the {key}", lambda d: put(d["model"], key, text), key
                )
            )
        self.editor.edited.connect(
            lambda text: document.edit(
                "edit the formula", lambda d: d["model"].update(formula=text), "formula"
            )
        )
        self.failure.edited.connect(
            lambda side: document.edit("change the limit", lambda d: _set_failure(d, side))
        )
        self.threshold.edited.connect(
            lambda value: document.edit(
                "edit the limit", lambda d: put(d["limit"], "threshold", value), "limit"
            )
        )

    def refresh(self) -> None:
        draft, review = self.document.draft, self.document.review
        limit, error = draft.get("limit", {}), review.formula_error
        others = [
            mistake_at(self.document, section)
            for section in ("study", "limit", *(() if error else ("model",)))
        ]
        wrong = {mistake.key for mistake in others if mistake}
        for field, table, key in (
            (self.title, draft, "title"),
            (self.description, draft, "description"),
            (self.output, draft["model"], "output"),
            (self.unit, draft["model"], "unit"),
            (self.threshold, limit, "threshold"),
        ):
            field.show_value(table.get(key), key in wrong)
        self.failure.show_value(limit.get("failure"))
        self.threshold.setEnabled(bool(limit))
        self.other_notice.say("\n".join(str(mistake) for mistake in others if mistake))
        self.editor.show_formula(draft["model"]["formula"], review.names, error)
        missing = self._missing_inputs()
        if error is None or not draft["model"]["formula"].strip():
            self.notice.say("")
        else:
            self.notice.say(
                f"Line {error.line}, character {error.column}: {error.reason}",
                "warning" if missing else "error",
            )
        listed = (
            ", ".join(missing) if len(", ".join(missing)) < 50 else f"all {len(missing)} new names"
        )
        self.add_missing.setText(menu_text(f"Add {listed} to the inputs"))
        self.add_missing.setVisible(bool(missing))
        self.trial.refresh()

    def _missing_inputs(self) -> list[str]:
        review = self.document.review
        try:
            used = (
                formula_inputs(self.document.draft["model"]["formula"])
                if review.formula_error
                else []
            )
        except InputError:
            return []
        return [name for name in used if name not in review.names]

    def _add_missing(self) -> None:
        try:
            self.document.edit(
                "add inputs", lambda draft: add_inputs(draft, self._missing_inputs())
            )
        except InputError as error:
            self.notice.say(str(error), "error")
        else:
            self.notice.say("Added. Next, give each a distribution under Inputs.", "good")


def _set_failure(draft: Draft, side: Any) -> None:
    put(draft, "limit", side and {**draft.get("limit", {}), "failure": side})
