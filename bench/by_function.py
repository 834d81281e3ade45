# SPDX-License-Identifier: MIT
"""The half of bench/profile that drives QEMU's log. Reads the guest's terminal."""

import argparse
import bisect
import os
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

Symbol = tuple[int, str, str]  # address, name, and the part that it is in

USER = "[user space]"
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


def kernel_symbols(kallsyms: Path) -> Iterator[Symbol]:
    for address, _, name, *module in map(str.split, kallsyms.read_text().splitlines()):
        yield int(address, 16), name, module[0] if module else "kernel"


def program_symbols(listing: Path) -> Iterator[Symbol]:
    """From "nm -S". What lies beyond the program is a shared library, or another program."""
    end = 0
    for fields in map(str.split, listing.read_text().splitlines()):
        if len(fields) == 4:
            end = max(end, int(fields[0], 16) + int(fields[1], 16))
            yield int(fields[0], 16), fields[3], USER
    yield from ((address, "(elsewhere)", USER) for address in (0, end))


def name_addresses(counts: Counter[int], symbols: list[Symbol]) -> Counter[tuple[str, str]]:
    starts = [symbol[0] for symbol in symbols]
    functions: Counter[tuple[str, str]] = Counter()
    for address, count in counts.items():
        functions[symbols[bisect.bisect_right(starts, address) - 1][1:]] += count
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
    parser.add_argument("work", type=Path, help="holds QEMU's FIFOs, symbols, and later kallsyms")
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
    symbols = sorted([*kernel_symbols(kallsyms), *program_symbols(arguments.work / "symbols")])
    show(name_addresses(counts, symbols), arguments.calls)


if __name__ == "__main__":
    main()
