"""Points drawn from one pair copula."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from tailvine import Marginal, PairCopula
from tailvine_gui import theme
from tailvine_gui.plots.frame import PlotFrame
from tailvine_gui.widgets.fields import Choice

_SCALES = (("Normal scores", "score"), ("Ranks", "rank"), ("Input values", "value"))


class PairScatter(PlotFrame):
    def __init__(self) -> None:
        self.scale = Choice("scale", _SCALES)
        self.scale.setMinimumContentsLength(12)
        super().__init__("pair", self.scale)
        self.view.setMinimumHeight(220)
        self.setMaximumHeight(400)
        # The same points every time, so that they glide as tau changes.
        self._first, self._noise = np.random.default_rng(0).standard_normal((2, 1200))

    def draw(
        self, copula: PairCopula | None, names: Sequence[str], marginals: Sequence[Marginal | None]
    ) -> None:
        scale = self.scale.value
        if scale == "value" and None in marginals:
            scale = "score"
        labels = [
            name if scale == "value" else f"{name}, {'normal score' if scale == 'score' else scale}"
            for name in names
        ]
        self.begin(*labels[:2])  # type: ignore[arg-type]
        if copula is None:
            return
        points = [self._first, copula.hinv1(self._first, self._noise)]
        if scale == "rank":
            points = [special.ndtr(scores) for scores in points]
        elif scale == "value":
            points = [m.from_score(z) for m, z in zip(marginals, points, strict=True) if m]
        ink = theme.of_sign(copula.tau)
        ink.setAlpha(120)
        self.dots(points[0], points[1], ink, 4)
        self.header, self.data = labels, np.column_stack(points).tolist()
