# SPDX-License-Identifier: MIT
"""usage: json_keys.py PAGE DIR BINDERCTL: compares the keys in DIR/COMMAND.keys with PAGE's."""

import json
import pathlib
import re
import subprocess
import sys


def printed(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in printed(item, prefix)}
    if not isinstance(value, dict):
        return set()
    # The keys within a "value" are those of the user's .aidl files.
    return {key for name, item in value.items()
            for key in {prefix + name} | printed(name != "value" and item, f"{prefix}{name}.")}


def documented(page):
    """A heading names commands, and the first column of its table their keys."""
    keys = {}
    for section in page.split("\n## ")[1:]:
        cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
        for command in re.findall(r"`(\w+)`", section.splitlines()[0]):
            keys[command] = set(re.findall(r"`([\w.]+)`", cells))
    return keys


manual = documented(pathlib.Path(sys.argv[1]).read_text())
usage = subprocess.run([sys.argv[3], "--help"], text=True, check=True, capture_output=True).stdout
commands = set(re.findall(r"^  (\w+)", usage.split("Commands:")[1].split("\n\n")[0], re.MULTILINE))
assert commands ^ set(manual) == {"dump", "save"}, commands ^ set(manual)

for command, keys in manual.items():
    lines = (pathlib.Path(sys.argv[2]) / f"{command}.keys").read_text().splitlines()
    seen = printed([json.loads(line) for line in lines])
    assert seen == keys, f"{command}: not documented {seen - keys}, not printed {keys - seen}"
