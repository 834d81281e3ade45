# SPDX-License-Identifier: MIT
"""The half of bench/profile that drives QEMU's log. Reads the guest's terminal."""

import argparse
import bisect
import os
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

KERNEL_START = 1 << 63
USER = ("(user space)", "user space")
SHOWN_FROM = 5  # instructions per call


def addresses(log: Iterator[bytes]) -> Iterator[int]:
    """Each line is like "Trace 0: HOST [BASE/ADDRESS/FLAGS/FLAGS]"."""
    for line in log:
        if line.startswith(b"Trace"):
            yield int(line.split(b"/", 2)[1], 16)


def count_calls(trace: Iterator[int], marker: int, calls: int) -> Counter[int]:
    counts: Counter[int] = Counter()
    entries = 0
    for address in trace:
        entries += address == marker
        if entries > calls:
            return counts
        if entries:
            counts[address] += 1
    sys.exit(f"the workload ended before it had made {calls} calls")


def record(work: Path, marker: int, calls: int) -> Counter[int]:
    """The log is a FIFO, so the guest runs no further ahead than we have read."""
    monitor = os.open(work / "monitor.in", os.O_WRONLY)
    os.write(monitor, f"logfile {work}/trace\nsinglestep on\nlog exec,nochain\n".encode())
    with open(work / "trace", "rb") as log:
        counts = count_calls(addresses(log), marker, calls)
        os.write(monitor, b"singlestep off\nlog none\n")
        while log.read(1 << 20):
            pass
    return counts


def name_addresses(counts: Counter[int], kallsyms: Path) -> Counter[tuple[str, str]]:
    symbols = sorted(
        (int(fields[0], 16), fields[2], fields[3] if len(fields) > 3 else "kernel")
        for fields in map(str.split, kallsyms.read_text().splitlines()))
    starts = [symbol[0] for symbol in symbols]
    functions: Counter[tuple[str, str]] = Counter()
    for address, count in counts.items():
        symbol = symbols[bisect.bisect_right(starts, address) - 1]
        functions[symbol[1:] if address >= KERNEL_START else USER] += count
    return functions


def show(functions: Counter[tuple[str, str]], calls: int) -> None:
    total = sum(functions.values())
    parts: Counter[str] = Counter()
    for (name, part), count in functions.most_common():
        parts[part] += count
        if count >= SHOWN_FROM * calls:
            module = part if part.startswith("[") else ""
            print(f"{count / calls:9.0f} {count / total:6.1%}  {name} {module}".rstrip())
    print()
    for part, count in [*parts.most_common(), ("in all, per call", total)]:
        print(f"{count / calls:9.0f} {count / total:6.1%}  {part}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="holds QEMU's FIFOs, and later kallsyms")
    parser.add_argument("marker", help="the address, in hex, that runs once in each call")
    parser.add_argument("calls", type=int)
    arguments = parser.parse_args()

    counts = None
    for line in sys.stdin:
        if line.startswith("# timing"):
            counts = record(arguments.work, int(arguments.marker, 16), arguments.calls)
        elif not line.startswith("="):
            print("guest:", line, end="", file=sys.stderr)
    kallsyms = arguments.work / "kallsyms"
    if counts is None or not kallsyms.exists():
        sys.exit("the guest did not finish the workload")
    show(name_addresses(counts, kallsyms), arguments.calls)


if __name__ == "__main__":
    main()
