"""Markdown tables, printed a row at a time."""

import math


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: object) -> None:
    print()
    print_row(*names)
    print_row("---", *["---:"] * (len(names) - 1))


def rounded(number: float, digits: int = 3) -> str:
    """That many significant digits, or all before the point, and never an exponent."""
    if math.isnan(number):
        return "-"
    places = digits - 1 - math.floor(math.log10(abs(number))) if number else 0
    return f"{number:,.{max(0, places)}f}"
