# SPDX-License-Identifier: MIT
"""Prints the figures in KERNEL.figures as a table, and draws KERNEL.svg beside it."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import chart
import page
from rows import POLLING_TARGET, SCALE, Group, Row, Run
from tables import fraction, quantity, table

VERDICTS = {True: "met", False: "MISSED", None: ""}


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
        fraction(run.worst_polling_ratio(row)),
    ]


def grouped_table(head: list[str], groups: list[Group],
                  cells: Callable[[Group, Row], list[str]]) -> str:
    lines = []
    for group in groups:
        lines.append([f"**{group.title}**"] + [""] * (len(head) - 1))
        lines += [cells(group, row) for row in group.rows]
    return table([head, *lines]) if lines else ""


def driver_table(run: Run) -> str:
    head = ["Work", "Mainline", "Ours", "Ratio", "Target", "Result", "Polling off"]
    return grouped_table(head, run.groups(), partial(driver_cells, run))


def polling_table(run: Run) -> str:
    head = ["CPU per call", "Polling off", "Polling on", "Ratio", "Target", "Result", "Worst boot"]
    return grouped_table(head, run.polling_groups(), partial(polling_cells, run))


def scale_table(run: Run) -> str:
    head = ["For scale: a 64-byte call over a", "Instructions, 1 CPU", "Median, 2 CPUs"]
    lines = [
        [label, quantity(run.value(Row(counted, "time", label), "none"), ""),
         quantity(run.value(Row(timed, "median", label), "none"), "µs")]
        for label, counted, timed in SCALE
    ]
    lines = [line for line in lines if any(line[1:])]
    return table([head, *lines]) if lines else ""


def summary(run: Run) -> str:
    verdicts = [run.met(row) for group in run.groups() for row in group.rows]
    verdicts += [run.polling_met(row) for group in run.polling_groups() for row in group.rows]
    met, judged = verdicts.count(True), len(verdicts) - verdicts.count(None)
    return run.machine() + (f": {met} of {judged} targets met.\n" if judged else ".\n")


def describe(run: Run) -> str:
    parts = [summary(run), driver_table(run), polling_table(run), scale_table(run)]
    return "\n".join(filter(None, parts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, help="also rewrite this kernel's part of the page")
    parser.add_argument("figures", type=Path)
    arguments = parser.parse_args()

    run = Run(arguments.figures)
    drawing = chart.draw(run)
    print(f"\n{describe(run)}", end="")
    arguments.figures.with_suffix(".svg").write_text(drawing, encoding="utf-8")
    if arguments.page:
        page.publish(arguments.page, arguments.figures.stem, run, drawing)


if __name__ == "__main__":
    main()
