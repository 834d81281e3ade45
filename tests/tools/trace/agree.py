# SPDX-License-Identifier: MIT
"""usage: agree.py TSHARK-JSON BINDERCTL-JSON: the two have read the same events from a file."""

import json
import pathlib
import sys

KEYS = """id call_id code node from_pid from_tid to_pid from_comm to_comm from_name to_name device
          service interface size reason latency_us""".split()
TAKEN, FAILED = "1", "2"

packets = [packet["_source"]["layers"]
           for packet in json.loads(pathlib.Path(sys.argv[1]).read_text())]
packets = [packet for packet in packets if packet["binder"]["binder.event"] != TAKEN]
events = [json.loads(line) for line in pathlib.Path(sys.argv[2]).read_text().splitlines()]
assert len(packets) == len(events) >= 16, (len(packets), len(events))

objects = set()
for packet, event in zip(packets, events):
    assert "_ws.lua.error" not in str(packet) and "_ws.expert" not in str(packet), packet
    theirs = {key.removeprefix("binder."): value for key, value in packet["binder"].items()}
    for key in KEYS:
        ours = event.get(key)
        assert theirs.get(key) == (None if ours is None else str(ours)), (key, theirs, event)
    kind = ["call", "oneway", "reply"][int(theirs["kind"])]
    assert event["type"] == ("failed" if theirs["event"] == FAILED else kind), event
    assert theirs.get("data", "").replace(":", "") == event.get("data", ""), event
    assert ("cut_short" in theirs) == (event.get("payload") == "cut_short"), event
    assert ("withheld" in theirs) == (event.get("payload") == "withheld"), event
    assert packet["frame"]["frame.time_epoch"][:-3].replace(".", "") == str(event["epoch_us"])
    objects.add(theirs.get("object"))
assert "0x66642a85" in objects, "no fd was seen"
