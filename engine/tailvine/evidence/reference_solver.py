"""The external solver that `verify` runs: the stress in a bar, from bar.inp to bar.out."""

from pathlib import Path

_WIDTH = 20


def main() -> None:
    # Fixed columns and Fortran's exponent, as many solvers have.
    card = Path("bar.inp").read_text("ascii").splitlines()[1].replace("D", "E")
    force, area = float(card[:_WIDTH]), float(card[_WIDTH:])
    rows = [
        f" ITERATION {number}\n ELEMENT  STRESS\n       1 {share * force / area:.12E}\n"
        for number, share in enumerate((0.5, 1), start=1)
    ]
    Path("bar.out").write_text("".join(rows).replace("E+", "D+"), "ascii")


if __name__ == "__main__":
    main()
