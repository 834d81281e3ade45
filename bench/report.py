# SPDX-License-Identifier: MIT
"""Prints the figures in KERNEL.figures as tables, and draws KERNEL.svg beside it."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import chart
import page
from figures import Run
from rows import DRIVERS, FLOOD, POLLING, POLLING_TARGET, RIVALS, Group, Row
from tables import fraction, quantity, table

VERDICTS = {True: "met", False: "MISSED", None: ""}
JUDGED = ["Ratio", "Spread", "Target", "Result"]


def spread(ratios: list[float]) -> str:
    """Over the boots, if there were several."""
    return f"{fraction(min(ratios))}-{fraction(max(ratios))}" if len(ratios) > 1 else ""


def aside(run: Run, group: Group, row: Row, variant: str) -> str:
    ratio = run.ratio(row, variant)
    return quantity(run.value(row, variant), group.unit) + (
        "" if ratio is None else f" ({fraction(ratio)})")


def rival_cells(run: Run, group: Group, row: Row) -> list[str]:
    return [
        row.label,
        quantity(run.value(row, "base"), group.unit),
        quantity(run.value(row, "ours"), group.unit),
        fraction(run.ratio(row)),
        "" if row.worst_boot else spread(run.boot_ratios(row)),
        fraction(row.target),
        VERDICTS[run.met(row)],
    ]


def driver_cells(run: Run, group: Group, row: Row) -> list[str]:
    variant = "rust" if run.has_rust() else "unpolled"
    return [*rival_cells(run, group, row), aside(run, group, row, variant)]


def polling_cells(run: Run, group: Group, row: Row) -> list[str]:
    return [
        row.label,
        quantity(run.value(row, "unpolled"), group.unit),
        quantity(run.value(row, "ours"), group.unit),
        fraction(run.polling_ratio(row)),
        spread(run.boot_ratios(row, "unpolled")),
        "" if group.timed else fraction(POLLING_TARGET),
        VERDICTS[run.polling_met(group, row)],
    ]


def grouped_table(head: list[str], groups: list[Group],
                  cells: Callable[[Group, Row], list[str]]) -> str:
    lines = []
    for group in groups:
        lines.append([f"**{group.title}**"] + [""] * (len(head) - 1))
        lines += [cells(group, row) for row in group.rows]
    return table([head, *lines]) if lines else ""


def flood_table(run: Run) -> str:
    flood = run.flood()
    if not flood:
        return ""
    return table([["While captured", "Calls a second", "Records lost", "Result"],
                  [FLOOD.label, *(quantity(figure, "") for figure in flood),
                   VERDICTS[run.flood_met()]]])


def describe(run: Run) -> str:
    drivers, rivals = run.groups(DRIVERS), run.groups(RIVALS)
    polling = run.groups(POLLING, ("unpolled",))

    verdicts = [run.met(row) for group in drivers + rivals for row in group.rows]
    verdicts += [run.polling_met(group, row) for group in polling for row in group.rows]
    verdicts.append(run.flood_met())
    met, judged = verdicts.count(True), len(verdicts) - verdicts.count(None)

    last = "Rust" if run.has_rust() else "Polling off"
    return "\n".join(filter(None, [
        run.machine() + (f": {met} of {judged} targets met.\n" if judged else ".\n"),
        grouped_table(["Work", "Mainline", "Ours", *JUDGED, last], drivers,
                      partial(driver_cells, run)),
        grouped_table(["A / B", "B", "A", *JUDGED], rivals, partial(rival_cells, run)),
        flood_table(run),
        grouped_table(["CPU per call", "Polling off", "Polling on", *JUDGED], polling,
                      partial(polling_cells, run)),
    ]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--page", type=Path, help="also rewrite this kernel's part of the page")
    parser.add_argument("figures", type=Path)
    arguments = parser.parse_args()

    run = Run(arguments.figures)
    print(f"\n{describe(run)}", end="")
    arguments.figures.with_suffix(".svg").write_text(chart.draw(run, DRIVERS), encoding="utf-8")
    if arguments.page:
        page.publish(arguments.page, arguments.figures.stem, run)


if __name__ == "__main__":
    main()
