"""Checks what a study states of the dependence: matrices, pairs and orders."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from tailvine.copulas.families.student import DEFAULT_DEGREES_OF_FREEDOM
from tailvine.errors import InputError
from tailvine.joint.holding import Outcome
from tailvine.joint.matrices import InvalidMatrix
from tailvine.joint.ordered.order import Order
from tailvine.joint.stated import pair_label, stated_outcome
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.study.correlations import correlation_statements
from tailvine.study.entries import positions
from tailvine.study.groups import GroupsReview
from tailvine.study.mistakes import Mistakes, validated
from tailvine.study.orders import check_no_loop, follows_from, ordering
from tailvine.study.pairs import is_bare_order, statement_of
from tailvine.study.schema import PairTable
from tailvine.vines.edge import Pair, sorted_pair


class DependenceReview:
    """`statements` and `orders` are keyed by the position of their entry."""

    def __init__(
        self,
        names: tuple[str, ...],
        marginals: Mapping[int, Marginal],
        in_blocks: set[int],
        groups: GroupsReview,
        mistakes: Mistakes,
    ) -> None:
        self._names, self._marginals, self._in_blocks = names, marginals, in_blocks
        self._groups, self._mistakes = groups, mistakes
        self.statements: dict[int, Statement] = {}
        self.matrix_statements: list[Statement] = []
        # For a correlation matrix that is not valid, the nearest that is.
        self.nearest_matrices: dict[int, list[list[float]] | None] = {}
        # The lower and the upper input.
        self.orders: dict[int, tuple[int, int]] = {}
        self.remarks: list[str] = []
        self.stated: Outcome | None = None
        self._in_matrices: set[Pair] = set()

    @property
    def all_statements(self) -> tuple[Statement, ...]:
        """Without the independent pairs across groups, which add nothing to the groups."""
        inside = (s for s in self.statements.values() if not self._groups.separates(s.pair))
        return (*self.matrix_statements, *inside)

    @property
    def independent_pairs(self) -> set[Pair]:
        return {s.pair for s in self.statements.values() if s.is_independence}

    @property
    def links(self) -> list[tuple[int, ...]]:
        """The inputs of each statement that cannot reach across groups."""
        linked = ((*s.pair, *s.given) for s in self.statements.values() if not s.is_independence)
        return [*self._in_matrices, *self.orders.values(), *linked]

    def read(self, matrices: Sequence[Any], pairs: Sequence[Any]) -> None:
        for index, entry in enumerate(matrices):
            with self._mistakes.at("correlations", f"Correlation matrix {index + 1}", index):
                self._read_matrix(index, entry)
        seen = set(self._in_matrices)
        for index, entry in enumerate(pairs):
            with self._mistakes.at("pairs", _pair_place(entry, index), index):
                self._read_pair(index, entry, seen)
        for index in self.orders:
            with self._mistakes.at("pairs", _pair_place(pairs[index], index), index):
                self._read_order(index)
        with self._mistakes.at("pairs", "Pairs"):
            check_no_loop(self.all_statements, self._names)
            self.stated = stated_outcome(self.all_statements, self._names)

    def _check_free(self, variables: Sequence[int], key: str) -> None:
        if taken := self._in_blocks.intersection(variables):
            raise InputError(
                f"{self._names[min(taken)]} is in a block of counts, which states all its dependence. Leave it out.",
                key,
            )

    def _read_matrix(self, index: int, entry: Any) -> None:
        try:
            statements = correlation_statements(entry, self._names, self._marginals)
        except InvalidMatrix as error:
            self.nearest_matrices[index] = error.nearest
            raise
        inside = sorted({variable for statement in statements for variable in statement.pair})
        self._check_free(inside, "inputs")
        self._groups.check_together(inside, "this matrix", "inputs", "give each group its own")
        if any(variable in pair for pair in self._in_matrices for variable in inside):
            raise InputError("An input may be in one matrix only. Merge the two.", "inputs")
        self._in_matrices.update(combinations(inside, 2))
        self.matrix_statements += statements

    def _read_pair(self, index: int, entry: Any, seen: set[Pair]) -> None:
        table = validated(PairTable, entry)
        first, second = positions(table.between, self._names, "between")
        self._check_free([first, second], "between")
        if table.ordered:
            self._groups.check_together((first, second), "this order", "ordered", "remove it")
        if not is_bare_order(entry):
            statement = statement_of(entry, self._names)
            self._check_free(statement.given, "given")
            self._check_groups(statement)
            if statement.pair in seen:
                raise InputError(
                    "This pair is already stated, alone or in a matrix. Keep one of the two.",
                    "between",
                )
            seen.add(statement.pair)
            self.statements[index] = statement
            if (
                table.family == "student"
                and table.parameters is None
                and statement.copula
                and statement.copula.parameters
            ):
                self.remarks.append(
                    f"The Student pair {pair_label(statement, self._names)} has only its tau stated, so it "
                    f"takes {DEFAULT_DEGREES_OF_FREEDOM:g} degrees of freedom."
                )
        if table.ordered and (first, second) not in self.orders.values():
            self.orders[index] = first, second

    def _check_groups(self, statement: Statement) -> None:
        if statement.is_independence:
            return
        pair = statement.first, statement.second
        self._groups.check_together(pair, "this pair", "between", "remove the pair")
        self._groups.check_together(
            (*pair, *statement.given), "given", "given", "take it out of given"
        )
        if statement.copula is None:
            self._groups.check_may_be_open(pair[0], "this pair is only partly known", "between")

    def _read_order(self, index: int) -> None:
        first, second = self.orders[index]
        if not {first, second} <= self._marginals.keys():
            return
        pair = sorted_pair(first, second)
        others = [own for i, own in self.orders.items() if i != index]
        place = next((i for i, own in self.statements.items() if own.pair == pair), index)
        found = ordering(
            first, second, self.statements.get(place), self._marginals, others, self._names
        )
        if (
            pair in self._in_matrices
            and found.statement
            and not follows_from(first, second, others)
        ):
            raise InputError(self._matrix_clash(first, second), "ordered")
        if found.statement:
            if found.statement.path:
                self._groups.check_may_be_open(first, "an order alone allows many laws", "ordered")
            self.statements[place] = found.statement
        self.remarks += filter(None, [found.remark])

    def _matrix_clash(self, first: int, second: int) -> str:
        order = Order(self._marginals[first], self._marginals[second])
        pair = sorted_pair(first, second)
        direct = next(
            (s.copula for s in self.matrix_statements if s.pair == pair and not s.given), None
        )
        chance = f" with a probability of {order.chance_of_breaking(direct):.2g}" if direct else ""
        return (
            f"A correlation matrix states this pair, and would break its order{chance}. Take one of the two "
            "inputs out of the matrix, and state its pairs one by one."
        )


def _pair_place(entry: Any, index: int) -> str:
    between = entry.get("between") if isinstance(entry, Mapping) else None
    if (
        isinstance(between, list)
        and len(between) == 2
        and all(str(n).isidentifier() for n in between)
    ):
        return f"Pair {index + 1} ({str(between[0])[:100]}, {str(between[1])[:100]})"
    return f"Pair {index + 1}"
