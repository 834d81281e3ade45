# SPDX-License-Identifier: MIT
"""usage: binder-bench plan | recording.py boot|apps

Fails unless the plan has the statistics that were recorded on Android.
"""

import csv
import sys

# During a boot, and while two apps were started and used.
PERCENT = {
    "oneway": (15, 37),
    "nested": (8, 7),
    "calls with objects": (26, 36),
    "calls with fds": (0, 0),
    "replies with objects": (20, 10),
    "replies with fds": (1, 2),
    "gaps within 50 us": (7, 15),
}
QUANTILES = {
    "call bytes": ({50: 104, 90: 252, 99: 4504, 100: 5824},
                   {50: 96, 90: 428, 99: 6016, 100: 15044}),
    "reply bytes": ({50: 8, 90: 80, 99: 1264, 100: 10236},
                    {50: 4, 90: 156, 99: 1256, 100: 19224}),
    "gap": ({50: 600_000}, {50: 1_400_000}),
    "work": ({50: 180_000}, {50: 200_000}),
}
OBJECTS = ("new", "known", "returned")

column = ("boot", "apps").index(sys.argv[1])
calls = list(csv.DictReader(sys.stdin, delimiter=" "))
replies = [call for call in calls if call["kind"] != "oneway"]
gaps = [int(call["gap"]) for call in calls if call["kind"] != "nested"]

hits = {
    "oneway": [call["kind"] == "oneway" for call in calls],
    "nested": [call["kind"] == "nested" for call in calls],
    "calls with objects": [call["cargo"] in OBJECTS for call in calls],
    "calls with fds": [call["cargo"] == "fd" for call in calls],
    "replies with objects": [call["reply-cargo"] in OBJECTS for call in replies],
    "replies with fds": [call["reply-cargo"] == "fd" for call in replies],
    "gaps within 50 us": [gap < 50_000 for gap in gaps],
}
values = {
    "call bytes": sorted(int(call["size"]) for call in calls),
    "reply bytes": sorted(int(call["reply-size"]) for call in replies),
    "gap": sorted(gaps),
    "work": sorted(int(call["work"]) for call in calls),
}

for name, recorded in PERCENT.items():
    planned = 100 * sum(hits[name]) / len(hits[name])
    assert abs(planned - recorded[column]) < 0.2, f"{name}: {planned}%"

for name, quantiles in QUANTILES.items():
    for percent, value in quantiles[column].items():
        planned = values[name][round(percent * (len(values[name]) - 1) / 100)]
        assert abs(planned / value - 1) < 0.04, f"{name} at {percent}%: {planned}"

for cargo in OBJECTS:
    assert any(call["cargo"] == cargo for call in calls), f"no call has a {cargo} object"
    assert any(call["reply-cargo"] == cargo for call in replies), f"no reply has a {cargo} object"
