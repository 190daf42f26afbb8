"""The offer to turn pairs that are stated independent into the groups that they amount to."""

from PySide6.QtWidgets import QWidget

from tailvine_gui.pages.dependence.group_inspector import few_names
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.groups import split_into_groups
from tailvine_gui.widgets.labels import Notice
from tailvine_gui.widgets.layouts import button, row


class GroupOffer(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._parts: list[list[str]] = []
        self.notice = Notice("worst")
        self.accept = button("", self._accept, "Also removes the pairs that it replaces")
        layout = row((self.notice, 1), self.accept)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.hide()

    def refresh(self) -> None:
        review = self._document.review
        # A pair with a mistake is missing from the review, and might link the parts.
        is_sound = all(
            m.section not in ("groups", "pairs", "correlations") for m in review.mistakes
        )
        splits = review.splits if is_sound else []
        self._parts = (
            [[review.names[v] for v in part] for part in splits[0].parts] if splits else []
        )
        self.setVisible(bool(self._parts))
        if len(self._parts) == 2:
            one, other = self._parts
            verb = "is" if len(one) == 1 else "are"
            stated = f"{few_names(one, 5)} {verb} stated independent of {few_names(other, 5)}"
        else:
            stated = f"{len(self._parts)} sets of inputs are stated independent of each other"
        self.accept.setText("Make it a group" if len(self._parts) == 2 else "Make them groups")
        self.notice.say(
            f"{stated}, pair by pair. A group says more, that they are independent as a whole, "
            "and a proof can use that."
        )

    def _accept(self) -> None:
        self._document.edit("replace pairs by groups", lambda d: split_into_groups(d, self._parts))
