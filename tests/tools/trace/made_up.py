# SPDX-License-Identifier: MIT
"""usage: made_up.py SCENE: prints a capture, laid out by binderctl(1) and not by its code."""

import struct
import sys

SENT, TAKEN, FAILED = range(3)
CALL, ONEWAY, REPLY = range(3)


def block(kind, body):
    body += bytes(-len(body) % 4)
    size = struct.pack("<I", len(body) + 12)
    sys.stdout.buffer.write(struct.pack("<I", kind) + size + body + size)


def packet(us, event, kind, number, call=0, code=1, data=b"", lost=0, name=b"app", version=1,
           device=b"binder#7", box=b"phone", names=None, header=112, length=None):
    ends = [name, b"server"][::-1 if kind == REPLY else 1]
    pids = [10, 20][::-1 if kind == REPLY else 1]
    names = names or b"".join(text + b"\0" for text in [
        device, box + b":binder", box, name + b"s", b"test.IStage",
        ends[0], ends[0], b"", b"", ends[1], ends[1]])
    record = struct.pack("<IHBBQQ18I16x", 0, header, event, kind, us * 1000, lost, number, call,
                         7, 3, pids[0], pids[0], pids[1], 0, 0, 1, code, 0, len(data), 0,
                         len(data) if length is None else length, len(data), 0, 0)
    body = b"\0\x0c\0\x08binder" + bytes(6) + struct.pack("<HHIQ", version, 0, len(names), 0)
    body += names + record + data
    block(6, struct.pack("<5I", 0, 0, 0, len(body), len(body)) + body)


def exchange(us, number, took, **more):
    packet(us, SENT, CALL, number, **more)
    packet(us + took, SENT, REPLY, number + 1, call=number, **more)


def times():
    """Calls take 1 to 1,000 ms, and oneway calls queue for 1 to 100 us."""
    for i in range(1, 1001):
        exchange(i * 2_000_000, 2 * i, (i * 7 % 1000 + 1) * 1000)
    for i in range(1, 101):
        packet(10**10 + i * 1000, SENT, ONEWAY, 5000 + i, code=2)
        packet(10**10 + i * 1001, TAKEN, ONEWAY, 5000 + i, code=2)
    packet(10**11, FAILED, CALL, 6000, code=3, data=b"too_large")
    packet(10**11, SENT, CALL, 6001, code=3)
    packet(10**11, FAILED, REPLY, 6002, call=6001, code=3, data=b"no_space")
    exchange(10**11, 6003, 5, code=3, data=struct.pack("<4i", -1, 1, ord("x"), 0))


def order():
    """A nested call, a late reply, and a loss."""
    packet(0, SENT, CALL, 1, code=1)
    exchange(1000, 2, 100, code=2)
    packet(3000, SENT, REPLY, 4, call=1, code=1)
    packet(4000, SENT, CALL, 5, code=3)
    exchange(5000, 6, 100, code=4, lost=9)
    packet(2_004_000, SENT, REPLY, 8, call=5, code=3, lost=9)
    block(5, bytes(12) + struct.pack("<HHQI", 5, 8, 11, 0))


def twins():
    """Two containers have the same service, and one leaves a call unanswered."""
    exchange(0, 1, 10)
    exchange(100, 3, 20, device=b"binder#8", box=b"tablet", length=8)
    packet(200, SENT, CALL, 5, device=b"binder#8", box=b"tablet")


def long_token():
    name = "a" * 120_000 + ".IEnd"
    packet(0, SENT, CALL, 1, data=struct.pack("<12xI", len(name)) + name.encode("utf-16-le"))


def crowd():
    """Each call has a method of its own, and none is answered."""
    for i in range(1, 200_001):
        packet(i, SENT, CALL, i, code=i)


block(0x0a0d0d0a, struct.pack("<IHHq", 0x1a2b3c4d, 1, 0, -1))
block(1, struct.pack("<HHI", 252, 0, 0))
{
    "times": times,
    "order": order,
    "twins": twins,
    "crowd": crowd,
    "long_token": long_token,
    "long_names": lambda: packet(0, SENT, CALL, 1, names=b"a" * 7936 + b"\0"),
    "endless_names": lambda: packet(0, SENT, CALL, 1, names=b"a" * 7936),
    "short_header": lambda: packet(0, SENT, CALL, 1, header=111),
    "long_header": lambda: packet(0, SENT, CALL, 1, header=113),
    "excess": lambda: packet(0, SENT, CALL, 1, data=b"ab", length=1),
    "hostile": lambda: packet(0, FAILED, CALL, 1, name=b'a"\n\x1b[2J\xff', data=b"\x1b[2J"),
    "later": lambda: packet(0, SENT, CALL, 1, version=2),
    "nothing": lambda: None,
}[sys.argv[1]]()
