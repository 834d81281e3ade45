# SPDX-License-Identifier: MIT
"""The rows of the benchmark's tables."""

from dataclasses import dataclass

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
    over: str | None = None  # the workload to compare with, instead of mainline's driver


@dataclass(frozen=True)
class Group:
    title: str
    unit: str
    rows: tuple[Row, ...]
    timed: bool = False  # by the wall clock, which is too unsteady to publish


def latency_rows(workload: str, label: str) -> tuple[Row, ...]:
    return (
        Row(workload, "median", f"{label}, median"),
        Row(workload, "p99", f"{label}, 99th percentile"),
        Row(workload, "cpu", f"{label}, CPU time"),
    )


DRIVERS = (
    Group("Instructions per call, 1 CPU", "", (
        Row("mix", "cpu", "Android's traffic, using apps", 0.62),
        Row("mix-boot", "cpu", "Android's traffic, booting", 0.62),
        Row("call-64", "time", "64-byte call", 0.63),
        Row("call-deferred", "time", "with TF_DEFER_COMPLETE"),
        Row("call-4k", "time", "4 KiB call", 0.88),
        Row("call-fd", "time", "call with an fd", 0.88),
        Row("oneway", "time", "oneway stream", 0.62),
        Row("call-512k", "time", "512 KiB call", 1.00),
        Row("objects-8", "time", "8 new objects", 0.52),
        Row("objects-50k", "time", "the same, 50,000 handles live", 0.35),
        Row("first-256k", "time", "first 256 KiB call", 0.90),
        Row("life", "time", "an app's whole life", 0.80),
    )),
    Group("Instructions per call, 2 CPUs", "", (
        Row("sparse", "cpu", "calls 5 ms apart, pinned", 0.70),
        Row("sparse", "cpu", "pinned, worst boot", 0.80, worst_boot=True),
        Row("sparse-unpinned", "cpu", "not pinned", 0.70),
        Row("sparse-unpinned", "cpu", "not pinned, worst boot", 0.80, worst_boot=True),
        Row("sparse-deferred", "cpu", "pinned, with TF_DEFER_COMPLETE"),
        Row("quota", "cpu", "under a quota"),
        Row("java", "cpu", "Java AIDL call"),
        Row("java", "median", "its median latency"),
    )),
    Group("Kernel memory", "B", (
        Row("memory-open", "bytes", "idle open with its mapping", 1.00),
        Row("memory-node", "bytes", "node with one ref", 1.00),
    )),
    Group("Time per call, 2 CPUs", "µs", timed=True, rows=(
        *latency_rows("latency-64", "64-byte calls"),
        *latency_rows("latency-4k", "4 KiB calls"),
        Row("latency-objects", "median", "8 new objects, median"),
        Row("latency-mix", "median", "Android's traffic, median"),
        Row("latency-mix", "p99", "Android's traffic, 99th percentile"),
        Row("timed-quota", "time", "busy pair under a quota"),
        Row("clients-2", "time", "2 clients"),
        Row("clients-16", "time", "16 clients"),
        Row("mounts-8", "time", "8 mounts (mainline: 8 devices)"),
        Row("android", "time", "binderThroughputTest"),
    )),
    Group("Beside CPU-bound work, 2 CPUs", "µs", timed=True, rows=(
        Row("bystander-1", "bystander", "1 bystander: a step of its work"),
        Row("bystander-1", "time", "1 bystander: a call"),
        Row("bystander-2", "bystander", "2 bystanders: a step of their work"),
        Row("bystander-2", "time", "2 bystanders: a call"),
    )),
)

# Both sides of these ratios run on our driver, or on none.
RIVALS = (
    Group("Instructions, 1 CPU", "", (
        Row("library-libcbinder", "time", "libcbinder / libbinder", 0.85, over="library-libbinder"),
        Row("library-libcbinder", "time", "libcbinder / libgbinder", 0.85,
            over="library-libgbinder"),
        Row("captured-call-64", "time", "captured / plain call", 1.15, over="call-64"),
        Row("captured-call-64", "cpu", "the same, less binderctl", 1.15, over="call-64"),
        Row("call-64", "time", "binder / two pipes", over="scale-pipe"),
        Row("call-64", "time", "binder / Unix socket", over="scale-socket"),
    )),
    Group("Median time, 2 CPUs", "µs", timed=True, rows=(
        Row("latency-64", "median", "binder / two pipes", over="scale-pipe-2"),
        Row("latency-64", "median", "binder / Unix socket", over="scale-socket-2"),
    )),
)

# Calls as fast as they go, while they are captured. None may be lost at this rate.
FLOOD = Row("captured-flood", "time", "oneway stream")
FLOOD_TARGET = 50_000

# Every workload that has two CPUs, and so may poll.
POLLING = (
    Group("In instructions", "", (
        Row("sparse", "cpu", "calls 5 ms apart, pinned"),
        Row("sparse-unpinned", "cpu", "not pinned"),
        Row("sparse-deferred", "cpu", "pinned, with TF_DEFER_COMPLETE"),
        Row("quota", "cpu", "under a quota"),
        Row("java", "cpu", "Java AIDL call"),
    )),
    Group("In time", "µs", timed=True, rows=(
        Row("latency-64", "cpu", "64-byte calls"),
        Row("latency-4k", "cpu", "4 KiB calls"),
        Row("latency-objects", "cpu", "8 new objects"),
        Row("latency-mix", "median", "Android's traffic, median latency"),
        Row("timed-quota", "cpu", "busy pair under a quota"),
        Row("clients-2", "cpu", "2 clients"),
        Row("clients-16", "cpu", "16 clients"),
        Row("mounts-8", "cpu", "8 mounts"),
        Row("android", "cpu", "binderThroughputTest"),
        Row("bystander-1", "cpu", "beside 1 bystander"),
        Row("bystander-2", "cpu", "beside 2 bystanders"),
    )),
)
