"""What is known about groups and pairs of inputs, on the vine canvas."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QLabel, QTabBar, QToolButton

from tailvine import Project, Run, wording
from tailvine.joint import caveats
from tailvine.report import present
from tailvine.results import FoundVine, VineResult
from tailvine.study import Mistake
from tailvine.vines import Pair, sorted_pair
from tailvine_gui.canvas.panel import FIRST_TREE_TAB, VinePanel
from tailvine_gui.canvas.picture import Link, Picture, picture_of_study
from tailvine_gui.canvas.tree_editor import TreeEditor
from tailvine_gui.jobs.run_queue import RunQueue
from tailvine_gui.pages.dependence.group_inspector import GroupInspector
from tailvine_gui.pages.dependence.group_offer import GroupOffer
from tailvine_gui.pages.dependence.matrix_editor import MatrixEditor
from tailvine_gui.pages.dependence.pair_inspector import PairInspector
from tailvine_gui.pages.group_actions import GroupActions
from tailvine_gui.pages.page import Page, mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.pairs import find_pair, set_order, state_pair
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.labels import Notice, Text, tooltip
from tailvine_gui.widgets.layouts import button, column, row

_DRAWN = (
    ("a known pair", "known"),
    ("a bounded pair", "bounded"),
    ("an independent pair", "independent"),
    ("an order, from low to high", "ordered"),
)
_GUIDANCE = (
    "State only what you know. Select inputs that are independent of all the others, and press "
    "Group. To state a pair, drag from an input's dot to another input."
)
_PAIR_TAB, _GROUP_TAB = range(2)


class DependencePage(Page):
    def __init__(self, document: Document, queue: RunQueue) -> None:
        super().__init__(document)
        self._queue = queue
        self._pair: Pair = (0, 1)
        self._given: tuple[int, ...] = ()
        self._picture, self._live = Picture((), (), ()), None
        self._found_pairs: set[Pair] = set()
        view = self._view = TreeEditor()
        self.grouping = GroupActions(document, self, lambda: view.chosen)
        self.inspector = PairInspector(document)
        self.group_inspector = GroupInspector(document, self.grouping)
        self.offer, self.tabs = GroupOffer(document), QTabBar(expanding=False)
        self.tabs.setAccessibleName("pair or group")
        for label in ("Pair", "Group"):
            self.tabs.addTab(label)
        self.drawing = Choice("kind of new link", _DRAWN)
        self.show_found = QCheckBox("Show found pairs")
        self.notice = Notice()
        self.drawing.setMinimumContentsLength(19)
        self.show_found.setChecked(True)
        self.tidy = QToolButton(autoRaise=True)
        self.tidy.setText("Tidy up")
        self.tidy.setToolTip("Arranges the inputs anew")
        self.canvas = VinePanel(view, tools=(self.show_found, self.tidy))
        self.matrices = button(
            "Correlation matrices…",
            self.edit_matrices,
            "States a Gaussian or Student copula over several inputs",
        )
        self.matrix_editor = MatrixEditor(document, self)
        self._too_few = Text("Dependence needs two inputs or more. Add them under Inputs.", "muted")
        tools = row(
            *(self.grouping.group_button, self.grouping.ungroup_button, None),
            *(QLabel("A new link is"), self.drawing, self.matrices),
        )
        body = column(tools, self.notice, self.offer, (self.canvas, 1))
        inspectors = (self.inspector, 100), (self.group_inspector, 100)
        self.arrange(
            "Dependence", _GUIDANCE, body, column(self._too_few, self.tabs, *inspectors, None)
        )
        self._connect()

    def _connect(self) -> None:
        view, document = self._view, self.document
        self.tidy.clicked.connect(lambda: document.move_nodes("tidy up the canvas", {}))
        self.tabs.currentChanged.connect(self._inspect)
        self.canvas.tabs.currentChanged.connect(self._inspect)
        view.inputs_chosen.connect(lambda: self.select_inputs(view.chosen))
        view.dropped.connect(self.grouping.move)
        view.menu_asked.connect(self.grouping.show_menu)
        self.group_inspector.group_chosen.connect(self.select_group)
        view.picked.connect(self._pick_link)
        view.drawn.connect(self._draw)
        view.removal_asked.connect(self._free)
        view.moved.connect(lambda positions: document.move_nodes("move an input", positions))
        self.canvas.matrix_view.picked.connect(self.select)
        self.inspector.pair_chosen.connect(self.select)
        self.inspector.scatter.scale.edited.connect(self._inspect)
        self.show_found.toggled.connect(self.invalidate)
        document.runs_changed.connect(self.invalidate)
        document.replaced.connect(self._select_first_stated)
        self._queue.progressed.connect(self._follow_search)

    def refresh(self) -> None:
        review, search = self.document.review, self._search()
        statements = review.all_statements
        self.show_found.setVisible(search is not None)
        self.show_found.setToolTip(tooltip(f"Those of “{search.analysis}”" if search else ""))
        found = None
        if search is not None and self.show_found.isChecked():
            found = next(iter(present(search).vines().values()))
        self._picture = picture_of_study(self.document.draft, review, found)
        roles = zip(self._picture.edges, found.pair_roles if found else (), strict=False)
        self._found_pairs = {edge.pair for edge, role in roles if role != "stated"}
        self.canvas.show_picture(
            self._picture, self.document.positions, found.implied_tau if found else None
        )
        self.tidy.setEnabled(bool(self.document.positions))
        self.offer.refresh()
        mistakes = [m for m in review.mistakes if m.section in ("groups", "pairs", "correlations")]
        if mistakes:
            self.notice.say(str(mistake_at(self.document, "pairs") or mistakes[0]), "error")
        else:
            remarks = caveats(statements, review.stated, review.names) if review.stated else []
            remarks += [own for own in review.dependence.remarks if "order" in own or "<=" in own]
            remarks += [
                f"{wording.listed([review.names[v] for v in block.members])} share a total, which ties them. "
                "They take no other dependence."
                for block in review.blocks.values()
                if block.members
            ]
            self.notice.say("\n".join(remarks[:3]), "warning")
        self._inspect()

    def edit_matrices(self, index: int = 0) -> None:
        self.matrix_editor.open_at(index)

    def select(self, pair: Pair, given: tuple[int, ...] = ()) -> None:
        self._pair, self._given = pair, given
        self._view.choose(())
        self.tabs.setCurrentIndex(_PAIR_TAB)
        self._inspect()

    def select_inputs(self, names: Sequence[str]) -> None:
        self._view.choose(names)
        if names:
            self.canvas.tabs.setCurrentIndex(FIRST_TREE_TAB)
            self.tabs.setCurrentIndex(_GROUP_TAB)
        self._inspect()

    def select_group(self, index: int | None) -> None:
        self.select_inputs(self.group_inspector.turn_to(index))
        self.tabs.setCurrentIndex(_GROUP_TAB)

    def show_mistake(self, mistake: Mistake) -> None:
        """Opens the group, the pair or the matrix that has it."""
        if mistake.section == "correlations":
            self.edit_matrices(mistake.entry or 0)
        elif mistake.section == "groups":
            self.select_group(mistake.entry)
        elif mistake.entry is not None:
            entry, names = self.document.draft["pairs"][mistake.entry], self._picture.names
            if len(ends := {names.index(n) for n in entry["between"] if n in names}) == 2:
                self.select(sorted_pair(*ends))

    def _inspect(self) -> None:
        names = self.document.review.names
        usable = len(names) >= 2 and len(set(names)) == len(names)
        of_groups = self.tabs.currentIndex() == _GROUP_TAB
        self.tabs.setVisible(usable)
        self.inspector.setVisible(usable and not of_groups)
        self.group_inspector.setVisible(usable and of_groups)
        self._too_few.setVisible(not usable)
        self.grouping.refresh()
        if usable and of_groups:
            self.canvas.select(None)
            self.group_inspector.show_inputs(self._view.chosen)
        elif usable and list(names) == self._picture.names:
            if max(*self._pair, *self._given) >= len(names):
                self._pair, self._given = (0, 1), ()
            found = next(
                (
                    e
                    for e in self._picture.edges
                    if e.pair == self._pair and e.pair in self._found_pairs
                ),
                None,
            )
            self.canvas.select(self._pair)
            self.inspector.show_pair(self._pair, self._given, found, self._picture)

    def _search(self) -> Run | None:
        """The running or newest search of the study as it now is."""
        runs, job = list(self.document.runs), self._queue.current
        if job is not None and (so_far := job.run_so_far()):
            runs.append(so_far)
        project = Project(self.document.draft)
        searches = (
            run
            for run in reversed(runs)
            if isinstance(run.result, VineResult) and run.result.strategy
        )
        return next((run for run in searches if not project.changes_since(run)), None)

    def _follow_search(self) -> None:
        partial = self._queue.current.partial if self._queue.current else None
        pairs = partial.pairs if isinstance(partial, FoundVine) else None
        if pairs != self._live:
            self._live = pairs
            self.invalidate()

    def _select_first_stated(self) -> None:
        self._pair = next((s.pair for s in self.document.review.statements.values()), (0, 1))
        self._given = ()
        self._view.choose(())
        only_groups = self.document.draft.get("groups") and not self.document.draft.get("pairs")
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(_GROUP_TAB if only_groups else _PAIR_TAB)

    def _pick_link(self, link: Link) -> None:
        self.select(link.pair, link.given if link.kind in ("idle", "unknown") else ())

    def _names(self, pair: Pair) -> list[str]:
        return [self.document.review.names[variable] for variable in pair]

    def _draw(self, pair: Pair) -> None:
        """`pair` begins where the drag did."""
        self.select(sorted_pair(*pair))
        drawn, names = self._names(pair), self._names(sorted_pair(*pair))
        if self.drawing.value == "ordered":
            self.document.edit("order two inputs", lambda draft: set_order(draft, drawn, drawn))
        elif find_pair(self.document.draft, names) is None:
            self.document.edit("state a pair", lambda d: state_pair(d, names, self.drawing.value))

    def _free(self, pair: Pair) -> None:
        self.document.edit(
            "remove a pair", lambda draft: state_pair(draft, self._names(pair), "free")
        )
