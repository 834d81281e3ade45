# SPDX-License-Identifier: MIT
"""Puts one kernel's figures in the manual's page, and leaves the other kernels' alone.

A table there is known by its title, in its first cell. A kernel's columns in it are the one
whose heading starts with the kernel's name and a colon, and those that follow.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from rows import GROUPS, POLLING, SCALE, Row, Run
from tables import fraction, parse, quantity, table

Cells = dict[str, list[str]]  # by the label of their row


def number(value: float | None, unit: str) -> str:
    """The table's title has the unit."""
    return quantity(value, unit).partition(" ")[0]


def pair(first: float | None, second: float | None) -> str:
    return fraction(first) + ("" if second is None else f" ({fraction(second)})")


def tables_of(run: Run) -> Iterator[tuple[str, Cells]]:
    for group in GROUPS:
        yield group.title + (f" ({group.unit})" if group.unit else ""), {
            row.label: [number(run.value(row, "mainline"), group.unit),
                        pair(run.ratio(row), run.ratio(row, "unpolled"))]
            for row in group.rows}
    for group in POLLING:
        yield group.title, {
            row.label: [pair(run.polling_ratio(row), run.worst_polling_ratio(row))]
            for row in group.rows}
    yield "A 64-byte call over a", {
        label: [number(run.value(Row(counted, "time", label), "none"), ""),
                number(run.value(Row(timed, "median", label), "none"), "µs")]
        for label, counted, timed in SCALE}


def fill_table(text: str, kernel: str, title: str, cells: Cells) -> str:
    found = re.search(rf"^\| {re.escape(title)} +\|.*\n(\|.*\n)+", text, re.MULTILINE)
    if not found:
        sys.exit(f"the page has no table '{title}'")
    head, *body = parse(found[0])
    starts = [index for index, name in enumerate(head) if name.startswith(f"{kernel}:")]
    if not starts:
        sys.exit(f"the page's table '{title}' has no column for {kernel}")

    old = {line[0]: line for line in body}
    lines = [head]
    for label, figures in cells.items():
        line = old.get(label, [label] + [""] * (len(head) - 1))
        line[starts[0]:starts[0] + len(figures)] = figures
        lines.append(line)
    return text.replace(found[0], table(lines))


def publish(page: Path, kernel: str, run: Run, drawing: str) -> None:
    """Targets are for those who work on the driver, and stay out of the manual."""
    text = page.read_text(encoding="utf-8")
    for title, cells in tables_of(run):
        text = fill_table(text, kernel, title, cells)

    image = page.with_name(f"{page.stem}-{kernel}.svg")
    text = re.sub(rf"\[[^]]*\](?=\({re.escape(image.name)}\))", f"[{run.machine()}]", text)
    image.write_text(drawing, encoding="utf-8")
    page.write_text(text, encoding="utf-8")
