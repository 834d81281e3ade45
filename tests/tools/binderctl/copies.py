# SPDX-License-Identifier: MIT
"""usage: copies.py RULE COMMAND FILE: spoils FILE in many ways, and has binderctl read it."""

import collections
import gzip
import pathlib
import re
import subprocess
import sys
import tempfile
import textwrap

RULE, COMMAND, CLEAN = sys.argv[1], sys.argv[2], pathlib.Path(sys.argv[3]).read_text()
LINES = CLEAN.splitlines()
Outcome = collections.namedtuple("Outcome", "stdout returncode warns stderr")


def read(data):
    with tempfile.NamedTemporaryFile(prefix="copy") as file:
        file.write(data if isinstance(data, bytes) else data.encode())
        file.flush()
        done = subprocess.run(["binderctl", "--json", "--logs", file.name, COMMAND], text=True,
                              capture_output=True, check=False)
    assert done.returncode in (0, 1), done
    warns = bool(re.search(rf"{file.name}:\d+: ", done.stderr))
    return Outcome(done.stdout, done.returncode, warns, done.stderr)


def lines(parts, prefix=""):
    return "".join(f"{prefix}{line}\n" for line in parts)


def folded(width):
    return [line[at:at + width] for line in LINES for at in range(0, len(line), width)]


def wrapped(width):
    return [part for line in LINES
            for part in textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)]


def harmless():
    yield "CRLF", CLEAN.replace("\n", "\r\n")
    yield "adb's line ends", CLEAN.replace("\n", "\r\r\n")
    yield "CR", CLEAN.replace("\n", "\r")
    yield "no last newline", CLEAN.rstrip("\n")
    for encoding in "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be":
        yield encoding, CLEAN.replace("\n", "\r\n").encode(encoding)
    yield "a prompt", f"\x1b[1;32mme@höst\x1b[0m:~$ sudo cat snapshot\n{CLEAN}me@höst:~$ "
    yield "a letter", f"Hello,\n\nit hangs:\n\n```text\n{CLEAN}```\n\n2 calls hang. Thanks\n"
    yield "indented", lines(LINES, "    ")
    yield "tabs", lines(LINES, "\t").replace(" ", "\t")
    yield "unindented", lines(line.strip() for line in LINES)
    yield "quoted", lines(wrapped(72), "> > ")
    yield "padded", lines(line.ljust(200) for line in LINES)
    yield "double-spaced", CLEAN.replace("\n", "\n\n")
    yield "no-break spaces", CLEAN.replace(" ", "\u00a0")
    yield "no-break spaces in Latin-1", CLEAN.replace(" ", "\u00a0").encode("latin-1")
    fancy = "\U0001f41b voil\u00e0\n" + CLEAN.replace(" ", "\u200b\u00a0") + "\u8b1d\u8b1d"
    for encoding in "utf-8", "utf-16":
        yield f"beyond ASCII in {encoding}", fancy.encode(encoding)
    yield "half a unit of UTF-16", CLEAN.encode("utf-16") + b"x"
    if "version=1" in CLEAN:
        yield "numbered", lines(f"{number:6}\t{line}" for number, line in enumerate(LINES, 1))
        yield "run together", " ".join(LINES)
        yield "reflowed", textwrap.fill(CLEAN, 72, break_long_words=False)
    for width in range(40, 133, 4):
        yield f"wrapped at {width}", lines(wrapped(width))
        yield f"folded at {width}", lines(folded(width))
        yield f"folded at {width + 1}", lines((part.strip() for part in folded(width + 1)), "  ")


def lossy():
    for number in range(1, len(LINES)):
        yield f"cut after line {number}", lines(LINES[:number])
        yield f"cut in line {number}", lines(LINES[:number])[:-len(LINES[number - 1]) // 3]
        yield f"without line {number}", lines(LINES[:number - 1] + LINES[number:])
        yield f"from line {number}", lines(LINES[number:])
    yield "clipped", lines(line[:80] for line in LINES)


def same_answer(answer):
    for name, data in harmless():
        done = read(data)
        assert (done.stdout, done.returncode, done.warns) == (answer, 0, False), (name, done)


def loss_is_told(answer):
    for name, data in lossy():
        done = read(data)
        refused = not done.stdout and re.search(r"/copy\w+ (is|has) ", done.stderr)
        assert done.stdout == answer or (done.returncode and (done.warns or refused)), (name, done)
    assert "is compressed" in read(gzip.compress(CLEAN.encode())).stderr


clean = read(CLEAN)
assert clean.returncode == 0 and not clean.warns and "_pid" in clean.stdout, clean
{"same_answer": same_answer, "loss_is_told": loss_is_told}[RULE](clean.stdout)
