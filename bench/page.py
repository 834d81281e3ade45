# SPDX-License-Identifier: MIT
"""Puts one kernel's figures in the manual's page, and leaves the other kernels' alone.

A table there is known by its title, in its first cell. A kernel's columns in it are the one
whose heading starts with the kernel's name and a colon, and those that follow.
"""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import chart
from figures import Run
from rows import DRIVERS, FLOOD, POLLING, RIVALS, Group, Row
from tables import fraction, parse, quantity, table

Cells = dict[str, list[str]]  # by the label of their row


def number(value: float | None, unit: str) -> str:
    """The table's title has the unit."""
    return quantity(value, unit).partition(" ")[0]


def pair(first: float | None, second: float | None) -> str:
    return fraction(first) + ("" if second is None else f" ({fraction(second)})")


def counted(groups: Iterable[Group]) -> list[Group]:
    return [group for group in groups if not group.timed]


def ratio_cells(run: Run, group: Group, row: Row) -> list[str]:
    rust = [fraction(run.ratio(row, "rust"))] if run.has_rust() else []
    return [number(run.value(row, "base"), group.unit), *rust,
            pair(run.ratio(row), run.ratio(row, "unpolled"))]


def tables_of(run: Run) -> Iterator[tuple[str, Cells]]:
    """Those that the run has figures for."""
    for group in counted(DRIVERS + RIVALS):
        if run.groups([group]):
            yield group.title + (f" ({group.unit})" if group.unit else ""), {
                row.label: ratio_cells(run, group, row) for row in group.rows}
    if flood := run.flood():
        yield "While captured", {FLOOD.label: [number(figure, "") for figure in flood]}
    for group in counted(POLLING):
        if run.groups([group], ("unpolled",)):
            yield group.title, {
                row.label: [pair(run.polling_ratio(row),
                                 max(run.boot_ratios(row, "unpolled"), default=None))]
                for row in group.rows}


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


def publish(page: Path, kernel: str, run: Run) -> None:
    """Targets are for those who work on the driver, and stay out of the manual."""
    text = page.read_text(encoding="utf-8")
    for title, cells in tables_of(run):
        text = fill_table(text, kernel, title, cells)

    image = page.with_name(f"{page.stem}-{kernel}.svg")
    text = re.sub(rf"\[[^]]*\](?=\({re.escape(image.name)}\))", f"[{run.machine()}]", text)
    image.write_text(chart.draw(run, counted(DRIVERS)), encoding="utf-8")
    page.write_text(text, encoding="utf-8")
