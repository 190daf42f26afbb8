"""Items merged into connected groups (union-find)."""

from collections.abc import Iterable


class Groups:
    def __init__(self, links: Iterable[tuple[int, int]] = ()) -> None:
        self._parent: dict[int, int] = {}
        for first, second in links:
            self.join(first, second)

    def root(self, item: int) -> int:
        parent = self._parent
        while (above := parent.get(item, item)) != item:
            parent[item] = parent.get(above, above)
            item = above
        return item

    def together(self, first: int, second: int) -> bool:
        return self.root(first) == self.root(second)

    def join(self, first: int, second: int) -> bool:
        """Merges two groups; False if they were one already."""
        one, other = self.root(first), self.root(second)
        self._parent[one] = other
        return one != other
