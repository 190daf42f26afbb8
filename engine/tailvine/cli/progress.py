"""Progress on standard error: a bar on a terminal, a line for each stage elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from tailvine.results.result import Progress


@contextmanager
def progress_display(name: str) -> Iterator[Callable[[Progress], None]]:
    stage = ""
    layout = "{desc} {percentage:3.0f}%|{bar:20}|{postfix}"
    with tqdm(total=1.0, bar_format=layout, leave=False, disable=None, file=sys.stderr) as bar:

        def show(progress: Progress) -> None:
            nonlocal stage
            if not bar.disable:
                left = progress.seconds_left
                bar.n = progress.fraction
                bar.set_postfix_str("" if left is None else f"{left:.0f} s left", refresh=False)
                bar.set_description_str(f"{name}: {progress.stage}")
            elif progress.stage != stage:
                print(f"{name}: {progress.stage}", file=sys.stderr, flush=True)
            stage = progress.stage

        yield show
