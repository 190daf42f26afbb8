"""The model: its kind, its definition, its outputs and the limit."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QTabWidget, QWidget

from tailvine import InputError, wording
from tailvine.models import FUNCTIONS
from tailvine.study import kind_of
from tailvine_gui.pages.model.code_tabs import CommandTab, FmuTab, PythonTab
from tailvine_gui.pages.model.files_editor import FilesEditor
from tailvine_gui.pages.model.formula_editor import FormulaEditor
from tailvine_gui.pages.model.outputs_tab import FAILURES, OutputsTab
from tailvine_gui.pages.model.requirement import RequirementFields, set_requirement
from tailvine_gui.pages.model.runs_tab import RunsTab
from tailvine_gui.pages.model.trial import Trial
from tailvine_gui.pages.page import Page, mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import models
from tailvine_gui.project.drafts.draft import Draft, put
from tailvine_gui.project.drafts.inputs import add_inputs
from tailvine_gui.project.trust import Trust
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Notice, Text, menu_text, tooltip
from tailvine_gui.widgets.layouts import button, column, form, panel, row

_KINDS = (
    ("A formula", "formula"),
    ("A Python function", "python"),
    ("An external solver", "command"),
    ("An FMU", "fmu"),
)
_FIRST_STEPS = {"fmu": "Choose an FMU.", "command": "Type the command that runs the solver."}
_LANGUAGE = (
    "Write + - * / and ^ for powers. Functions include sqrt, exp, log, sin, abs, min, max and "
    "where(condition, a, b); point here for all. # starts a comment."
)


class ModelPage(Page):
    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__(document)
        self.title = Field("title", str, "What is being studied")
        self.description = Field("description", str, "Optional")
        self.kind, self.tabs = Choice("kind of model", _KINDS), QTabWidget()
        self.kind.setMinimumContentsLength(16)
        self.kind.setToolTip("Another kind replaces the model. Undo brings it back.")
        self.editor, self.notice, self.other_notice = FormulaEditor(), Notice(), Notice()
        self.add_missing = button("", self._add_missing)
        self.output = Field("output name", str, "Its name, such as Margin")
        self.unit = Field("output unit", str)
        self.failure = Choice("failure", FAILURES)
        self.threshold = Field("threshold", placeholder="Threshold")
        required = self.requirement = RequirementFields(self)
        self.trial = Trial(document, trust)
        self.python, self.command, self.fmu = (
            make(document, trust) for make in (PythonTab, CommandTab, FmuTab)
        )
        self.files = FilesEditor(document, trust, self.trial.point)
        self.outputs = OutputsTab(document)
        self.runs = RunsTab(document)
        self.surrogate = Notice("warning")
        self.drop_surrogate = button("Remove the surrogate", self._drop_surrogate)
        language = Text(_LANGUAGE, "muted")
        language.setToolTip(tooltip(", ".join(function.usage for function in FUNCTIONS.values())))
        self._tab_kinds: list[str | None] = []
        for label, kind, tab in (
            ("Formula", "formula", panel(column((self.editor, 1), language), 8)),
            ("Code", "python", self.python),
            ("Command", "command", self.command),
            ("Files", "command", panel(column(self.files), 8)),
            ("Unit", "fmu", self.fmu),
            ("Outputs", None, self.outputs),
            ("Runs", None, self.runs),
        ):
            self.tabs.addTab(tab, label)
            self._tab_kinds.append(kind)
        self._shown_kind = ""
        body = column(
            form(
                ("Title", row((self.title, 1), QLabel("The model is"), self.kind)),
                ("Description", self.description),
            ),
            row((self.surrogate, 1), self.drop_surrogate),
            (self.tabs, 1),
            self.notice,
            self.other_notice,
            row(self.add_missing, None),
            form(
                ("Output", row((self.output, 3), QLabel("Unit"), (self.unit, 1))),
                ("Limit", row((self.failure, 1), (self.threshold, 1))),
                (
                    "Required",
                    row(
                        *(QLabel("Reliability index ≥"), (required.beta, 1)),
                        *(QLabel("or failure probability ≤"), (required.probability, 1)),
                    ),
                ),
            ),
        )
        self.arrange("Model", "What turns the inputs into the output.", body, column(self.trial))
        self._connect(trust)

    def _connect(self, trust: Trust) -> None:
        edit = self.document.edit
        for field, key in (
            (self.title, "title"),
            (self.description, "description"),
            (self.output, "output"),
            (self.unit, "unit"),
        ):
            field.edited.connect(partial(self._set_label, key))
        self.kind.edited.connect(
            lambda kind: trust.edit("change the kind of model", lambda d: models.set_kind(d, kind))
        )
        self.editor.edited.connect(
            lambda text: edit(
                "edit the formula", lambda d: d["model"].update(formula=text), "formula"
            )
        )
        self.failure.edited.connect(
            lambda side: edit("change the limit", lambda d: _set_failure(d, side))
        )
        self.threshold.edited.connect(
            lambda value: edit(
                "edit the limit", lambda d: put(d["limit"], "threshold", value), "limit"
            )
        )
        self.requirement.edited.connect(
            lambda key, value: edit(
                "edit the requirement", lambda d: set_requirement(d["limit"], key, value), key
            )
        )
        self.tabs.currentChanged.connect(self.invalidate)
        self.trial.once.sampled.connect(self.outputs.show_samples)
        self.trial.once.sampled.connect(self.invalidate)
        self.trial.changed.connect(self.invalidate)
        self.document.runs_changed.connect(self.invalidate)
        self.document.replaced.connect(self._forget_tab)

    def show_tab(self, tab: QWidget) -> None:
        self.tabs.setCurrentIndex(
            next(
                i
                for i in range(self.tabs.count())
                if (own := self.tabs.widget(i)) and own.isAncestorOf(tab)
            )
        )

    def refresh(self) -> None:
        draft, review = self.document.draft, self.document.review
        model, limit, error = draft["model"], draft.get("limit", {}), review.formula_error
        missing = models.wanted_inputs(draft)
        own = None if error else mistake_at(self.document, "model")
        others = [mistake_at(self.document, section) for section in ("study", "limit")]
        wrong = {mistake.key for mistake in (*others, own) if mistake}
        for field, table, key in (
            (self.title, draft, "title"),
            (self.description, draft, "description"),
            (self.output, model, "output"),
            (self.unit, model, "unit"),
            (self.threshold, limit, "threshold"),
        ):
            field.show_value(table.get(key), key in wrong)
        self.failure.show_value(limit.get("failure"))
        self.threshold.setEnabled(bool(limit))
        self.requirement.show_limit(limit)
        self.other_notice.say("\n".join(str(mistake) for mistake in others if mistake))
        self._show_tabs(kind_of(model), own.key if own else None)
        if error is None:
            blank = own and not (model.get("fmu") or model.get("command", {}).get("arguments"))
            self.notice.say(
                _FIRST_STEPS.get(kind_of(model) if blank else "", own.message) if own else "",
                "warning",
            )
        elif model["formula"].strip():
            self.notice.say(
                f"Line {error.line}, character {error.column}: {error.reason}",
                "warning" if missing else "error",
            )
        else:
            self.notice.say("")
        listed = (
            ", ".join(missing) if len(", ".join(missing)) < 50 else f"all {len(missing)} new names"
        )
        self.add_missing.setText(menu_text(f"Add {listed} to the inputs"))
        self.add_missing.setVisible(bool(missing))
        fit = review.model and review.model.surrogate
        self.surrogate.say(
            f"Analyses use a surrogate of {fit.runs:,} runs in place of this model. It misses "
            f"{wording.missed_share(fit.loo_error)} of their variance."
            if fit
            else ""
        )
        self.drop_surrogate.setVisible("surrogate" in model)
        self.trial.refresh()

    def _show_tabs(self, kind: str, wrong: str | None) -> None:
        self.kind.show_value(kind)
        if kind != self._shown_kind:
            self._shown_kind = kind
            self.tabs.blockSignals(True)
            for index, own in enumerate(self._tab_kinds):
                self.tabs.setTabVisible(index, own in (kind, None))
            self.tabs.setCurrentIndex(self._tab_kinds.index(kind))
            self.tabs.blockSignals(False)
        draft = self.document.draft
        review = self.document.review
        current = self.tabs.currentWidget()
        if kind == "formula":
            self.editor.show_formula(draft["model"]["formula"], review.names, review.formula_error)
        if isinstance(current, PythonTab | CommandTab | FmuTab):
            current.refresh(wrong)
        elif isinstance(current, OutputsTab | RunsTab):
            current.refresh()
        elif kind == "command":
            self.files.refresh()

    def _forget_tab(self) -> None:
        self._shown_kind = ""

    def _set_label(self, key: str, text: str) -> None:
        in_model = key in ("output", "unit")
        self.document.edit(
            f"edit the {key}", lambda d: put(d["model"] if in_model else d, key, text), key
        )

    def _drop_surrogate(self) -> None:
        self.document.edit("remove the surrogate", lambda draft: draft["model"].pop("surrogate"))

    def _add_missing(self) -> None:
        try:
            self.document.edit(
                "add inputs", lambda draft: add_inputs(draft, models.wanted_inputs(draft))
            )
        except InputError as error:
            self.notice.say(str(error), "error")
        else:
            self.notice.say("Added. Next, give each a distribution under Inputs.", "good")


def _set_failure(draft: Draft, side: Any) -> None:
    put(draft, "limit", side and {**draft.get("limit", {}), "failure": side})
