# SPDX-License-Identifier: MIT
"""Figures as text, and Markdown tables that also line up in a terminal."""


def quantity(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    return f"{value / 1000:,.1f} µs" if unit == "µs" else f"{value:,.0f} {unit}".rstrip()


def fraction(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.2f}"


def table(lines: list[list[str]]) -> str:
    widths = [max(2, *map(len, column)) for column in zip(*lines)]
    rule = ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]]
    return "".join(
        "| " + " | ".join([label.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) + " |\n"
        for label, *rest in [lines[0], rule, *lines[1:]])


def parse(text: str) -> list[list[str]]:
    """The reverse of table()."""
    head, _rule, *body = text.splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in [head, *body]]
