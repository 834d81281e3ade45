# SPDX-License-Identifier: MIT
"""Prints the figures in KERNEL.figures as a table, and draws KERNEL.svg beside it."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import chart
from rows import POLLING_TARGET, SCALE, Group, Row, Run

VERDICTS = {True: "met", False: "MISSED", None: ""}


def quantity(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    return f"{value / 1000:,.1f} µs" if unit == "µs" else f"{value:,.0f} {unit}".rstrip()


def fraction(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.2f}"


def table(lines: list[list[str]]) -> str:
    """Markdown that also lines up in a terminal."""
    widths = [max(2, *map(len, column)) for column in zip(*lines)]
    rule = ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]]
    return "".join(
        "| " + " | ".join([label.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]) + " |\n"
        for label, *rest in [lines[0], rule, *lines[1:]])


def driver_cells(run: Run, group: Group, row: Row) -> list[str]:
    unpolled = quantity(run.value(row, "unpolled"), group.unit)
    if run.ratio(row, "unpolled") is not None:
        unpolled += f" ({fraction(run.ratio(row, 'unpolled'))})"
    return [
        row.label,
        quantity(run.value(row, "mainline"), group.unit),
        quantity(run.value(row, "ours"), group.unit),
        fraction(run.ratio(row)),
        fraction(row.target),
        VERDICTS[run.met(row)],
        unpolled,
    ]


def polling_cells(run: Run, group: Group, row: Row) -> list[str]:
    return [
        row.label,
        quantity(run.value(row, "unpolled"), group.unit),
        quantity(run.value(row, "ours"), group.unit),
        fraction(run.polling_ratio(row)),
        fraction(POLLING_TARGET),
        VERDICTS[run.polling_met(row)],
        fraction(max(run.boot_ratios(row, "unpolled"), default=None)),
    ]


def grouped_table(head: list[str], groups: list[Group], cells: Callable[[Group, Row], list[str]],
                  with_targets: bool) -> str:
    lines = []
    for group in groups:
        lines.append([f"**{group.title}**"] + [""] * (len(head) - 1))
        lines += [cells(group, row) for row in group.rows]
    shown = [[cell for title, cell in zip(head, line)
              if with_targets or title not in ("Target", "Result")] for line in [head, *lines]]
    return table(shown) if lines else ""


def driver_table(run: Run, with_targets: bool) -> str:
    head = ["Work", "Mainline", "Ours", "Ratio", "Target", "Result", "Polling off"]
    return grouped_table(head, run.groups(), partial(driver_cells, run), with_targets)


def polling_table(run: Run, with_targets: bool) -> str:
    head = ["CPU per call", "Polling off", "Polling on", "Ratio", "Target", "Result", "Worst boot"]
    return grouped_table(head, run.polling_groups(), partial(polling_cells, run), with_targets)


def scale_table(run: Run) -> str:
    head = ["For scale: a 64-byte call over a", "Instructions, 1 CPU", "Median, 2 CPUs"]
    lines = [
        [label, quantity(run.value(Row(counted, "time", label), "none"), ""),
         quantity(run.value(Row(timed, "median", label), "none"), "µs")]
        for label, counted, timed in SCALE
    ]
    lines = [line for line in lines if any(line[1:])]
    return table([head, *lines]) if lines else ""


def summary(run: Run, with_targets: bool) -> str:
    verdicts = [run.met(row) for group in run.groups() for row in group.rows]
    verdicts += [run.polling_met(row) for group in run.polling_groups() for row in group.rows]
    met, judged = verdicts.count(True), len(verdicts) - verdicts.count(None)
    return run.machine() + (f": {met} of {judged} targets met.\n" if judged and with_targets
                            else ".\n")


def describe(run: Run, with_targets: bool) -> str:
    """Targets are for those who work on the driver, and stay out of the manual."""
    parts = [summary(run, with_targets), driver_table(run, with_targets),
             polling_table(run, with_targets), scale_table(run)]
    return "\n".join(filter(None, parts))


def publish(page: Path, kernel: str, report: str, drawing: str) -> None:
    begin, end = f"<!-- begin {kernel} -->\n", f"<!-- end {kernel} -->\n"
    before, _, rest = page.read_text(encoding="utf-8").partition(begin)
    _, found, after = rest.partition(end)
    if not found:
        sys.exit(f"{page} has no place for the figures of {kernel}")
    image = page.with_name(f"{page.stem}-{kernel}.svg")
    image.write_text(drawing, encoding="utf-8")
    link = f"![The table's ratios as bars]({image.name})\n"
    page.write_text(f"{before}{begin}{report}\n{link}{end}{after}", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, help="also rewrite this kernel's part of the page")
    parser.add_argument("figures", type=Path)
    arguments = parser.parse_args()

    run = Run(arguments.figures)
    drawing = chart.draw(run)
    print(f"\n{describe(run, with_targets=True)}", end="")
    arguments.figures.with_suffix(".svg").write_text(drawing, encoding="utf-8")
    if arguments.page:
        publish(arguments.page, arguments.figures.stem, describe(run, with_targets=False), drawing)


if __name__ == "__main__":
    main()
