# SPDX-License-Identifier: MIT
"""usage: hostile.py DIR: checks what explain.sh kept of binderctl's output."""

import json
import pathlib
import subprocess
import sys
from xml.etree import ElementTree

NAME = 'a"\n\x1b[2J\\N&lt;\ufffd'
SHOWN = r'a"\x0a\x1b[2J\x5cN&lt;\xff'


def strings(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [found for item in value for found in strings(item)]
    return [value]


def read(name):
    data = (pathlib.Path(sys.argv[1]) / name).read_bytes()
    assert all(byte in b"\t\n" or 32 <= byte < 127 for byte in data), (name, data)
    return data.decode()


for command in "failures", "waits", "ps", "top", "trace", "graph":
    values = [json.loads(line) for line in read(f"{command}.json").splitlines()]
    assert NAME in strings(values), (command, values)
    assert command == "graph" or SHOWN in read(f"{command}.txt"), command

svg = subprocess.run(["dot", "-Tsvg"], input=read("graph.txt"), text=True, check=True,
                     capture_output=True)
assert not svg.stderr, svg.stderr
assert any(f"({SHOWN})" in text for text in ElementTree.fromstring(svg.stdout).itertext())
