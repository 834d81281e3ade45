# SPDX-License-Identifier: MIT
"""The figures that a run gave the rows."""

import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from rows import DRIVERS, FLOOD, FLOOD_TARGET, POLLING_TARGET, Group, Row

# "base" is what a row's ratios are taken to. A workload without binder runs on "none".
VARIANTS = ("base", "ours", "unpolled", "rust")
OWN_ROWS = {row.workload for group in DRIVERS for row in group.rows}


class Run:
    """A file of "WORKLOAD VARIANT FIGURE VALUE" lines; a figure recurs once a boot."""

    def __init__(self, path: Path) -> None:
        self.samples: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        for line in path.read_text().splitlines():
            workload, variant, figure, value = line.split()
            self.samples[workload, variant, figure].append(value)

    def boots(self, row: Row, variant: str) -> list[float]:
        if variant != "base":
            values = self.samples.get((row.workload, variant, row.figure), [])
            return [float(value) for value in values]
        if row.over is None:
            return self.boots(row, "mainline")
        rival = replace(row, workload=row.over)
        return self.boots(rival, "ours") or self.boots(rival, "none")

    def boot_ratios(self, row: Row, base: str = "base") -> list[float]:
        """Ours over another variant, each time within one boot."""
        pairs = zip(self.boots(row, "ours"), self.boots(row, base))
        return [ours / other for ours, other in pairs]

    def value(self, row: Row, variant: str) -> float | None:
        boots = self.boots(row, variant)
        if not boots:
            return None
        if not row.worst_boot:
            return statistics.median(boots)
        ratios = self.boot_ratios(row)
        return boots[ratios.index(max(ratios))] if ratios else max(boots)

    def ratio(self, row: Row, variant: str = "ours") -> float | None:
        value, base = self.value(row, variant), self.value(row, "base")
        return value / base if value is not None and base else None

    def met(self, row: Row) -> bool | None:
        ratio = self.ratio(row)
        return None if ratio is None or row.target is None else ratio <= row.target

    def polling_ratio(self, row: Row) -> float | None:
        ratios = self.boot_ratios(row, "unpolled")
        return statistics.median(ratios) if ratios else None

    def polling_met(self, group: Group, row: Row) -> bool | None:
        ratio = self.polling_ratio(row)
        return None if ratio is None or group.timed else ratio <= POLLING_TARGET

    def flood(self) -> tuple[float, float] | None:
        """The calls a second, and the records that were lost."""
        time, lost = self.value(FLOOD, "ours"), self.value(replace(FLOOD, figure="lost"), "ours")
        return None if time is None or lost is None else (1e9 / time, lost)

    def flood_met(self) -> bool | None:
        flood = self.flood()
        return flood and flood[0] >= FLOOD_TARGET and flood[1] == 0

    def ran(self, row: Row, variants: tuple[str, ...]) -> bool:
        """A workload that has a row of its own does not alone call for a comparison."""
        if row.over is None:
            return any(self.boots(row, variant) for variant in variants)
        return any(workload in {row.workload, row.over} - OWN_ROWS for workload, *_ in self.samples)

    def groups(self, among: Iterable[Group], variants: tuple[str, ...] = VARIANTS) -> list[Group]:
        """The groups, less the rows that were not run."""
        groups = [replace(group, rows=tuple(row for row in group.rows if self.ran(row, variants)))
                  for group in among]
        return [group for group in groups if group.rows]

    def has_rust(self) -> bool:
        return any(variant == "rust" for _, variant, _ in self.samples)

    def machine(self) -> str:
        release = self.samples["guest", "none", "release"][0]
        kvm = ("guest", "none", "kvm") in self.samples
        return f"Linux {release}, " + ("times under KVM" if kvm else "emulated by QEMU")
