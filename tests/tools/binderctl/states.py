# SPDX-License-Identifier: MIT
"""usage: states.py [SHAPE SIZE]

Prints a made-up saved state. Without arguments, it gives the records on stdin the
fields that they lack. The shape "android" has SIZE systems of Android's size: 200
processes on a device, with 2,400 threads, 6,000 objects and 12,000 handles, and a
deadlock with 100 callers behind it. The other shapes are the worst for one search.
"""

import sys

KEYS = {
    "context": "id name dev binderfs manager",
    "proc": "id context pid uid comm stopped frozen max_threads spawned mapped used oneway_used "
            "oneway_limit pages nodes refs sent received",
    "thread": "proc tid looper polls state",
    "node": "id proc ptr cookie refs oneway_queued",
    "ref": "proc handle node owner owner_pid strong weak death",
    "buffer": "id proc offset size kind delivered node from_pid age_ms",
    "call": "id kind state from_proc from_pid from_tid to_proc to_pid to_tid node code size "
            "age_ms parent",
    "failure": "seq count age_ms reason text return errno context context_id kind from_pid "
               "from_comm from_tid to_pid to_comm id handle code size capacity used holder_pid "
               "holder_comm holder_bytes holder_buffers unfreed_ms",
}


def record(type_, /, **fields):
    whole = {key: "" if key.endswith("comm") else 0 for key in KEYS[type_].split()} | fields
    return " ".join([type_] + [f"{key}={value}" for key, value in whole.items()])


def call(number, state, sender, **fields):
    return record("call", **dict(id=number, kind="sync", state=state, from_proc=sender,
                                 from_pid=sender, from_tid=sender, age_ms=9000) | fields)


def server(pid, context=1):
    yield record("proc", id=pid, context=context, pid=pid, comm=f"p{pid}")
    yield record("thread", proc=pid, tid=pid, looper=1, state="waiting")


def android(size):
    for system in range(1, size + 1):
        yield record("context", id=system, name="binder", dev=f"240:{system}")
    for system in range(1, size + 1):
        first = 1000 * system
        for pid in range(first, first + 200):
            yield from server(pid, system)
            if pid < first + 2:
                yield call(pid, "queued", pid ^ 1)
            for caller in range(first + 2, first + 102) if pid == first else ():
                yield call(caller, "queued", caller)
            for tid in range(11):
                yield record("thread", proc=pid, tid=100 * pid + tid, looper=int(pid > first + 1),
                             state="idle")
            for node in range(30):
                yield record("node", id=30 * pid + node, proc=pid, ptr="0x7b3c5e2a10",
                             cookie="0x7b3c5e1f40")
            for handle in range(60):
                owner = first + (pid + handle // 3 + 1) % 200
                yield record("ref", proc=pid, handle=handle, node=30 * owner + handle % 30,
                             owner=owner, owner_pid=owner, strong=1)


def crowd(size):
    """A deadlock of two, and SIZE callers behind it."""
    yield record("context", id=1, name="binder")
    for pid in range(1, size + 3):
        yield from server(pid)
        if pid <= 2:
            yield call(pid, "queued", 3 - pid, age_ms=1000)
        for caller in range(3, size + 3) if pid == 1 else ():
            yield call(caller, "queued", caller)


def ring(size):
    for pid in range(1, size + 1):
        yield from server(pid)
        yield call(pid, "queued", pid - 1 or size)


def chain(size):
    for pid in range(1, size + 1):
        yield from server(pid)
        yield call(pid, "serving", pid - 1, to_tid=pid, parent=pid - 1)


def recursion(size):
    for pid in 1, 2:
        yield from server(pid)
        for number in range(pid, size + 1, 2):
            yield call(number, "serving", 3 - pid, to_tid=pid, parent=number - 1)


def floods(size):
    yield from server(1)
    for node in range(size):
        yield record("buffer", kind="oneway", delivered=1, node=node, age_ms=1000 * node)
        yield call(node, "held", 2, kind="oneway", node=node)


def devices(size):
    for number in range(1, size + 1):
        yield record("context", id=number, name="binder")
    for pid in range(1, size + 1):
        yield from server(pid, pid)
        yield record("buffer", kind="reply", delivered=1)
        for owner in range(1, size + 1) if pid == 1 else ():
            yield record("ref", owner=owner)


def main():
    if len(sys.argv) == 1:
        for line in sys.stdin:
            words = line.split()
            print(record(words[0], **dict(word.split("=", 1) for word in words[1:]))
                  if words and words[0] in KEYS else line.rstrip("\n"))
        return
    shape, size = sys.argv[1], int(sys.argv[2])
    print("snapshot version=1 end=1")
    sys.stdout.writelines(f"{line}\n" for line in globals()[shape](size))
    print("end\nfailures version=1 end=1")
    for seq in range(32 * size if shape == "android" else size):
        print(record("failure", seq=seq, context_id=seq % size + 1, reason="no_space", to_pid=seq))
    print("end")


main()
