/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/*
 * /dev/binder-capture: a copy of the calls on every device, for the host's administrator.
 *
 * Open it, start it with BINDER_CAPTURE_START, and read(). Each read gives whole records,
 * oldest first. It waits for one unless the file is O_NONBLOCK, and fails with EMSGSIZE if
 * the next does not fit. A reader that pauses between reads spares the callers its wake-ups.
 */
#ifndef BINDER_UAPI_CAPTURE_H
#define BINDER_UAPI_CAPTURE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define BINDER_CAPTURE_NAME		"binder-capture"
#define BINDER_CAPTURE_MAX_FILTERS	16
#define BINDER_CAPTURE_MIN_RING		0x1000U
#define BINDER_CAPTURE_MAX_RING		0x10000000U
#define BINDER_CAPTURE_MAX_PAYLOAD	0x100000U

/**
 * struct binder_capture_setup - what a reader wants
 * @ring_size: bytes of unread records to keep; a power of two
 * @max_payload: bytes of each payload to copy; at most half of @ring_size
 * @nr_devices: how many of @devices are in use; 0 for every device
 * @nr_pids: how many of @pids are in use; 0 for every process
 * @devices: each is a device's st_rdev
 * @pids: processes at either end of a transaction
 */
struct binder_capture_setup {
	__u32 ring_size;
	__u32 max_payload;
	__u32 nr_devices;
	__u32 nr_pids;
	__u32 devices[BINDER_CAPTURE_MAX_FILTERS];
	__s32 pids[BINDER_CAPTURE_MAX_FILTERS];
};

/* Once for each open. */
#define BINDER_CAPTURE_START	_IOW('b', 0xc0, struct binder_capture_setup)
/* How many records have been lost since the start, because the ring was full. */
#define BINDER_CAPTURE_GET_LOST	_IOR('b', 0xc1, __u64)

enum binder_capture_event {
	BINDER_CAPTURE_SENT,		/* it is in the receiver's buffer, and may yet fail */
	BINDER_CAPTURE_TAKEN,		/* a thread has read a oneway call */
	BINDER_CAPTURE_FAILED,		/* with or without an earlier BINDER_CAPTURE_SENT */
};

enum binder_capture_kind {
	BINDER_CAPTURE_CALL,
	BINDER_CAPTURE_ONEWAY,
	BINDER_CAPTURE_REPLY,
};

/**
 * struct binder_capture_record - something that happened to a transaction
 * @size: of the record, with what follows it; a multiple of 8
 * @header_size: where the @captured bytes begin; this struct may grow
 * @event: enum binder_capture_event
 * @kind: enum binder_capture_kind
 * @time_ns: by CLOCK_MONOTONIC
 * @lost: how many records were lost before this one, since the start
 * @id: the transaction's, as in the state files and the tracepoints
 * @call_id: the call that a reply answers, or else 0
 * @context: the device's id in the file "snapshot"
 * @node: the id of the object that was called, in a reply too; 0 if there is none
 * @from_pid: the sender; all pids are those of the initial namespace
 * @from_tid: its thread
 * @to_pid: the receiver, or 0 if there is none
 * @to_tid: its thread, or 0 if that is not settled
 * @from_euid: the sender's, in the initial namespace
 * @handle: the sender's handle for @node; 0 in a reply
 * @code: the call's, in a reply too
 * @flags: the TF_ flags as they were sent
 * @data_size: as sent
 * @offsets_size: as sent
 * @length: of all that could follow
 * @captured: how much of that does
 * @result: the BR_ code of a failure, or else 0
 * @withheld: 1 if no payload follows because it, or the call it answers, has TF_CLEAR_BUF
 * @from_comm: the sender's name, or empty if another process caused the event
 *
 * A BINDER_CAPTURE_SENT is followed by the receiver's buffer: the data, the offsets and any
 * scatter-gather blocks, each aligned to 8. Objects are as the receiver will see them, but fds
 * have no numbers yet. A BINDER_CAPTURE_FAILED is followed by the reason's name, with no NUL.
 * A oneway call that TF_UPDATE_TXN replaces is neither taken nor failed.
 */
struct binder_capture_record {
	__u32 size;
	__u16 header_size;
	__u8 event;
	__u8 kind;
	__aligned_u64 time_ns;
	__aligned_u64 lost;
	__u32 id;
	__u32 call_id;
	__u32 context;
	__u32 node;
	__s32 from_pid;
	__s32 from_tid;
	__s32 to_pid;
	__s32 to_tid;
	__u32 from_euid;
	__u32 handle;
	__u32 code;
	__u32 flags;
	__u32 data_size;
	__u32 offsets_size;
	__u32 length;
	__u32 captured;
	__u32 result;
	__u32 withheld;
	char from_comm[16];
};

#endif
