# SPDX-License-Identifier: MIT
"""The rows of the benchmark's table, and the figures that a run gave them."""

import statistics
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

VARIANTS = ("mainline", "ours", "unpolled", "none")

# CPU time with polling on, over that with polling off.
POLLING_TARGET = 1.10


@dataclass(frozen=True)
class Row:
    """One figure of one workload. Less is better in every row."""

    workload: str
    figure: str
    label: str
    target: float | None = None
    worst_boot: bool = False  # of our ratio, instead of the median of all boots


@dataclass(frozen=True)
class Group:
    title: str
    unit: str
    rows: tuple[Row, ...]


def latency_rows(workload: str, label: str) -> tuple[Row, ...]:
    return (
        Row(workload, "median", f"{label}, median", 0.25),
        Row(workload, "p99", f"{label}, 99th percentile", 1.00),
        Row(workload, "cpu", f"{label}, CPU time", 1.00),
    )


GROUPS = (
    Group("Instructions per call, 1 CPU", "", (
        Row("mix", "cpu", "Android's traffic, using apps", 0.62),
        Row("mix-boot", "cpu", "Android's traffic, booting", 0.62),
        Row("call-64", "time", "64-byte call", 0.63),
        Row("call-4k", "time", "4 KiB call", 0.88),
        Row("call-fd", "time", "call with an fd", 0.88),
        Row("oneway", "time", "oneway stream", 0.62),
        Row("call-512k", "time", "512 KiB call", 1.00),
        Row("objects-8", "time", "call with 8 new objects", 0.52),
        Row("objects-50k", "time", "the same, 50,000 handles live", 0.35),
        Row("first-256k", "time", "first 256 KiB call to a process", 0.90),
        Row("life", "time", "an app's whole life", 0.80),
    )),
    Group("Instructions per call, 2 CPUs", "", (
        Row("sparse", "cpu", "calls 5 ms apart, pinned"),
        Row("sparse", "cpu", "pinned, worst boot", 0.80, worst_boot=True),
        Row("sparse-unpinned", "cpu", "calls 5 ms apart, not pinned"),
        Row("sparse-unpinned", "cpu", "not pinned, worst boot", 0.80, worst_boot=True),
        Row("quota", "cpu", "busy pair under a quota, CPU time"),
        Row("java", "cpu", "Java AIDL call, CPU time"),
        Row("java", "median", "Java AIDL call, median"),
    )),
    Group("Time per call, 2 CPUs", "µs", (
        *latency_rows("latency-64", "64-byte calls"),
        *latency_rows("latency-4k", "4 KiB calls"),
        Row("latency-objects", "median", "8 new objects, median", 0.50),
        Row("latency-mix", "median", "a phone's mix, median", 0.70),
        Row("latency-mix", "p99", "a phone's mix, 99th percentile", 1.00),
        Row("latency-mix", "cpu", "a phone's mix, CPU time"),
        Row("timed-quota", "time", "busy pair under a quota"),
        Row("clients-2", "time", "2 clients", 0.57),
        Row("clients-16", "time", "16 clients", 0.50),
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

# Every workload that has two CPUs, and so may poll.
POLLING = (
    Group("In instructions", "", (
        Row("sparse", "cpu", "calls 5 ms apart, pinned"),
        Row("sparse-unpinned", "cpu", "calls 5 ms apart, not pinned"),
        Row("quota", "cpu", "busy pair under a quota"),
        Row("java", "cpu", "Java AIDL call"),
    )),
    Group("In time", "µs", (
        Row("latency-64", "cpu", "64-byte calls"),
        Row("latency-4k", "cpu", "4 KiB calls"),
        Row("latency-objects", "cpu", "8 new objects"),
        Row("latency-mix", "cpu", "a phone's mix"),
        Row("timed-quota", "cpu", "busy pair under a quota"),
        Row("clients-2", "cpu", "2 clients"),
        Row("clients-16", "cpu", "16 clients"),
        Row("mounts-8", "cpu", "8 mounts"),
        Row("android", "cpu", "binderThroughputTest"),
        Row("bystander-1", "cpu", "beside 1 bystander"),
        Row("bystander-2", "cpu", "beside 2 bystanders"),
    )),
)

# Label, and the workloads that count its instructions and time it.
SCALE = (
    ("pair of pipes", "scale-pipe", "scale-pipe-2"),
    ("Unix socket", "scale-socket", "scale-socket-2"),
)


class Run:
    """A file of "WORKLOAD VARIANT FIGURE VALUE" lines; a figure recurs once a boot."""

    def __init__(self, path: Path) -> None:
        self.samples: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        for line in path.read_text().splitlines():
            workload, variant, figure, value = line.split()
            self.samples[workload, variant, figure].append(value)

    def boots(self, row: Row, variant: str) -> list[float]:
        return [float(value) for value in self.samples.get((row.workload, variant, row.figure), [])]

    def boot_ratios(self, row: Row, base: str) -> list[float]:
        """Ours over another variant, each time within one boot."""
        pairs = zip(self.boots(row, "ours"), self.boots(row, base))
        return [ours / other for ours, other in pairs]

    def value(self, row: Row, variant: str) -> float | None:
        boots = self.boots(row, variant)
        if not boots:
            return None
        if not row.worst_boot:
            return statistics.median(boots)
        ratios = self.boot_ratios(row, "mainline")
        return boots[ratios.index(max(ratios))] if ratios else max(boots)

    def ratio(self, row: Row, variant: str = "ours") -> float | None:
        value, mainline = self.value(row, variant), self.value(row, "mainline")
        return value / mainline if value is not None and mainline else None

    def met(self, row: Row) -> bool | None:
        ratio = self.ratio(row)
        return None if ratio is None or row.target is None else ratio <= row.target

    def polling_ratio(self, row: Row) -> float | None:
        ratios = self.boot_ratios(row, "unpolled")
        return statistics.median(ratios) if ratios else None

    def worst_polling_ratio(self, row: Row) -> float | None:
        return max(self.boot_ratios(row, "unpolled"), default=None)

    def polling_met(self, row: Row) -> bool | None:
        ratio = self.polling_ratio(row)
        return None if ratio is None else ratio <= POLLING_TARGET

    def groups(self, among: tuple[Group, ...] = GROUPS,
               variants: tuple[str, ...] = VARIANTS) -> list[Group]:
        """The groups, less the rows that were not run."""
        groups = [
            Group(group.title, group.unit, tuple(
                row for row in group.rows
                if any(self.value(row, variant) is not None for variant in variants)))
            for group in among
        ]
        return [group for group in groups if group.rows]

    def polling_groups(self) -> list[Group]:
        return self.groups(POLLING, ("unpolled",))

    def machine(self) -> str:
        release = self.samples["guest", "none", "release"][0]
        kvm = ("guest", "none", "kvm") in self.samples
        return f"Linux {release}, " + ("times under KVM" if kvm else "emulated by QEMU")
