"""Seeded random formulas."""

from tailvine.models.functions import COMPARISONS, FUNCTIONS

SMOOTH = ("exp", "sqrt", "log", "atan", "tanh", "abs", "min", "max", "hypot")
_NUMBERS = ("0", "1", "2", "3", "0.5", "0.1", "1.7", "10", "(-1)", "(-2.5)")
_EXPONENTS = ("2", "2", "3", "4", "0", "1", "-1", "-2", "0.5", "0.6", "1.5")


def random_formula(rng, names, depth=3, functions=tuple(FUNCTIONS), comparisons=True):
    """The text of a formula over some of `names`, drawn with a NumPy generator.

    Inputs and whole subexpressions recur, and it may have no value in places. With
    `functions=SMOOTH, comparisons=False` it has no jumps but at poles.
    """
    made = []

    def pick(options):
        return options[rng.integers(len(options))]

    def operand(depth):
        chance = rng.random()
        if chance < 0.15:
            return pick(_NUMBERS)
        if chance < 0.25 and made:
            return pick(made)
        return expression(depth if chance < 0.85 else 0)

    def expression(depth):
        if depth == 0:
            return pick(names)
        chance, first = rng.random(), expression(depth - 1)
        if chance < 0.3 and functions:
            name = pick(functions)
            count = FUNCTIONS[name].most or rng.integers(1, 4)
            text = f"{name}({', '.join([first, *(operand(depth - 1) for _ in range(count - 1))])})"
        elif chance < 0.38:
            text = f"({first}^{pick(_EXPONENTS)})"
        elif chance < 0.42:
            text = f"(-{first})"
        else:
            symbol = pick(tuple(COMPARISONS) if comparisons and chance < 0.48 else "++--**/")
            sides = [first, operand(depth - 1)][:: pick((1, -1))]
            text = f"({sides[0]} {symbol} {sides[1]})"
        made.append(text)
        return text

    return expression(depth)
