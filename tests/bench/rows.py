# SPDX-License-Identifier: MIT
"""The rows of the benchmark's table, and the figures that a run gave them."""

import statistics
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

VARIANTS = ("mainline", "ours", "unpolled", "none")


@dataclass(frozen=True)
class Row:
    """One figure of one workload. Less is better in every row."""

    workload: str
    figure: str
    label: str
    target: float | None = None


@dataclass(frozen=True)
class Group:
    title: str
    unit: str
    rows: tuple[Row, ...]


def latency_rows(workload: str, label: str) -> tuple[Row, ...]:
    return (
        Row(workload, "median", f"{label}, median", 0.40),
        Row(workload, "p99", f"{label}, 99th percentile", 1.00),
        Row(workload, "cpu", f"{label}, CPU time", 1.00),
    )


GROUPS = (
    Group("Instructions per call, 1 CPU", "", (
        Row("call-64", "time", "64-byte call", 0.88),
        Row("call-4k", "time", "4 KiB call", 0.88),
        Row("call-fd", "time", "call with an fd", 0.88),
        Row("oneway", "time", "oneway stream", 0.90),
        Row("call-512k", "time", "512 KiB call", 1.00),
        Row("objects-8", "time", "call with 8 new objects", 0.70),
        Row("objects-50k", "time", "the same, 50,000 handles live", 0.35),
    )),
    Group("Instructions per call, 2 CPUs", "", (
        Row("sparse", "cpu", "calls 5 ms apart", 1.05),
    )),
    Group("Time per call, 2 CPUs", "µs", (
        *latency_rows("latency-64", "64-byte calls"),
        *latency_rows("latency-4k", "4 KiB calls"),
        Row("clients-2", "time", "2 clients", 1.00),
        Row("clients-16", "time", "16 clients", 1.00),
        Row("mounts-8", "time", "8 mounts (mainline: 8 devices)", 1.00),
        Row("android", "time", "binderThroughputTest"),
    )),
    Group("Beside CPU-bound work, 2 CPUs", "µs", (
        Row("bystander-1", "bystander", "1 bystander: a step of its work"),
        Row("bystander-1", "time", "1 bystander: a call"),
        Row("bystander-2", "bystander", "2 bystanders: a step of their work"),
        Row("bystander-2", "time", "2 bystanders: a call"),
    )),
    Group("Kernel memory", "B", (
        Row("memory-open", "bytes", "idle open with its mapping", 1.00),
        Row("memory-node", "bytes", "node with one ref", 1.00),
    )),
)

# Label, and the workloads that count its instructions and time it.
SCALE = (
    ("pair of pipes", "scale-pipe", "scale-pipe-2"),
    ("Unix socket", "scale-socket", "scale-socket-2"),
)


class Run:
    """A file of "WORKLOAD VARIANT FIGURE VALUE" lines; a figure recurs once a round."""

    def __init__(self, path: Path) -> None:
        self.samples: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        for line in path.read_text().splitlines():
            workload, variant, figure, value = line.split()
            self.samples[workload, variant, figure].append(value)

    def value(self, row: Row, variant: str) -> float | None:
        samples = self.samples.get((row.workload, variant, row.figure))
        return statistics.median(map(float, samples)) if samples else None

    def ratio(self, row: Row, variant: str = "ours") -> float | None:
        value, mainline = self.value(row, variant), self.value(row, "mainline")
        return value / mainline if value is not None and mainline else None

    def met(self, row: Row) -> bool | None:
        ratio = self.ratio(row)
        return None if ratio is None or row.target is None else ratio <= row.target

    def groups(self) -> list[Group]:
        """The groups, less the rows that were not run."""
        groups = [
            Group(group.title, group.unit, tuple(
                row for row in group.rows
                if any(self.value(row, variant) is not None for variant in VARIANTS)))
            for group in GROUPS
        ]
        return [group for group in groups if group.rows]

    def machine(self) -> str:
        release = self.samples["guest", "none", "release"][0]
        kvm = ("guest", "none", "kvm") in self.samples
        return f"Linux {release}, " + ("times under KVM" if kvm else "emulated by QEMU")
