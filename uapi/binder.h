/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/*
 * The binder wire protocol, version 8. Names, numbers and layouts are those of
 * Linux's <linux/android/binder.h>. This file shares that one's include guards, in the
 * kernel's source and as installed, so a program may include both and gets the first.
 * Documentation/protocol.md tells how the parts are used.
 */
#if !defined(_UAPI_LINUX_BINDER_H) && !defined(_LINUX_BINDER_H)
#define _UAPI_LINUX_BINDER_H
#define _LINUX_BINDER_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define BINDER_CURRENT_PROTOCOL_VERSION 8

/* Sizes and addresses are 64 bits wide in 32-bit processes too. */
typedef __u64 binder_size_t;
typedef __u64 binder_uintptr_t;

/* Objects: the parts of a payload that the driver translates. */

#define B_PACK_CHARS(a, b, c, d) ((a) << 24 | (b) << 16 | (c) << 8 | (d))
#define B_TYPE_LARGE 0x85

enum {
	BINDER_TYPE_BINDER	= B_PACK_CHARS('s', 'b', '*', B_TYPE_LARGE),
	BINDER_TYPE_WEAK_BINDER	= B_PACK_CHARS('w', 'b', '*', B_TYPE_LARGE),
	BINDER_TYPE_HANDLE	= B_PACK_CHARS('s', 'h', '*', B_TYPE_LARGE),
	BINDER_TYPE_WEAK_HANDLE	= B_PACK_CHARS('w', 'h', '*', B_TYPE_LARGE),
	BINDER_TYPE_FD		= B_PACK_CHARS('f', 'd', '*', B_TYPE_LARGE),
	BINDER_TYPE_FDA		= B_PACK_CHARS('f', 'd', 'a', B_TYPE_LARGE),
	BINDER_TYPE_PTR		= B_PACK_CHARS('p', 't', '*', B_TYPE_LARGE),
};

struct binder_object_header {
	__u32 type;
};

/* What an owner asks for its object. The first send decides. */
enum flat_binder_object_flags {
	/* Calls run at this or better: a signed nice value, or 1 to 99 if real-time. */
	FLAT_BINDER_FLAG_PRIORITY_MASK		= 0xff,
	FLAT_BINDER_FLAG_ACCEPTS_FDS		= 0x100,
	/* The policy of that priority: SCHED_NORMAL, _FIFO, _RR or _BATCH. */
	FLAT_BINDER_FLAG_SCHED_POLICY_MASK	= 0x600,
	/* A real-time caller lends its policy to the thread that serves it. */
	FLAT_BINDER_FLAG_INHERIT_RT		= 0x800,
	/* Calls come with the caller's security label. */
	FLAT_BINDER_FLAG_TXN_SECURITY_CTX	= 0x1000,
};

enum flat_binder_object_shifts {
	FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT = 9,
};

/* Its owner knows an object by @binder and @cookie, everyone else by a @handle. */
struct flat_binder_object {
	struct binder_object_header hdr;
	__u32 flags;
	union {
		binder_uintptr_t binder;
		__u32 handle;
	};
	binder_uintptr_t cookie;
};

/* The receiver gets its own @fd for the same file, and has to close it. */
struct binder_fd_object {
	struct binder_object_header hdr;
	__u32 pad_flags;
	union {
		binder_uintptr_t pad_binder;
		__u32 fd;
	};
	binder_uintptr_t cookie;
};

enum {
	BINDER_BUFFER_FLAG_HAS_PARENT = 0x01,
};

/*
 * A block of memory that travels along. With a parent, which is the index of an
 * earlier block in the offsets, the copy's address is stored at @parent_offset
 * in the parent's copy.
 */
struct binder_buffer_object {
	struct binder_object_header hdr;
	__u32 flags;
	binder_uintptr_t buffer;
	binder_size_t length;
	binder_size_t parent;
	binder_size_t parent_offset;
};

/* 32-bit fds inside an earlier block. Freeing the buffer closes them. */
struct binder_fd_array_object {
	struct binder_object_header hdr;
	__u32 pad;
	binder_size_t num_fds;
	binder_size_t parent;
	binder_size_t parent_offset;
};

/* Calls and replies. */

enum transaction_flags {
	TF_ONE_WAY		= 0x01,	/* there will be no reply */
	TF_ROOT_OBJECT		= 0x04,	/* means nothing to the driver */
	TF_STATUS_CODE		= 0x08,	/* the payload is one 32-bit error */
	TF_ACCEPT_FDS		= 0x10,	/* the reply may carry fds */
	TF_CLEAR_BUF		= 0x20,	/* wipe the buffer when it is freed */
	TF_UPDATE_TXN		= 0x40,	/* replace a like call that a frozen target has not read */
	TF_DEFER_COMPLETE	= 0x80,	/* do not return just to acknowledge this reply */
};

struct binder_transaction_data {
	union {
		__u32 handle;		/* when sent */
		binder_uintptr_t ptr;	/* when received, along with @cookie */
	} target;
	binder_uintptr_t cookie;
	__u32 code;
	__u32 flags;
	__kernel_pid_t sender_pid;	/* 0 in a oneway call and in a reply */
	__kernel_uid32_t sender_euid;
	binder_size_t data_size;
	binder_size_t offsets_size;	/* in bytes */
	union {
		struct {
			binder_uintptr_t buffer;
			/* A binder_size_t for each object in @buffer, ascending. */
			binder_uintptr_t offsets;
		} ptr;
		__u8 buf[8];
	} data;
};

struct binder_transaction_data_secctx {
	struct binder_transaction_data transaction_data;
	binder_uintptr_t secctx;	/* a string in the same buffer */
};

struct binder_transaction_data_sg {
	struct binder_transaction_data transaction_data;
	binder_size_t buffers_size;	/* all blocks, each padded to 8 bytes */
};

/* Arguments of the other commands. */

struct binder_ptr_cookie {
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
};

#pragma pack(push, 1)
struct binder_handle_cookie {
	__u32 handle;
	binder_uintptr_t cookie;
};

#pragma pack(pop)

struct binder_frozen_state_info {
	binder_uintptr_t cookie;
	__u32 is_frozen;
	__u32 reserved;
};

struct binder_pri_desc {
	__s32 priority;
	__u32 desc;
};

struct binder_pri_ptr_cookie {
	__s32 priority;
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
};

/* What a process writes: each code is followed by the argument it names. */
enum binder_driver_command_protocol {
	BC_TRANSACTION			= _IOW('c', 0, struct binder_transaction_data),
	BC_REPLY			= _IOW('c', 1, struct binder_transaction_data),
	BC_ACQUIRE_RESULT		= _IOW('c', 2, __s32),	/* refused */
	BC_FREE_BUFFER			= _IOW('c', 3, binder_uintptr_t),
	/* Weak (INCREFS, DECREFS) and strong counts of a handle. */
	BC_INCREFS			= _IOW('c', 4, __u32),
	BC_ACQUIRE			= _IOW('c', 5, __u32),
	BC_RELEASE			= _IOW('c', 6, __u32),
	BC_DECREFS			= _IOW('c', 7, __u32),
	/* The owner's answers to BR_INCREFS and BR_ACQUIRE. */
	BC_INCREFS_DONE			= _IOW('c', 8, struct binder_ptr_cookie),
	BC_ACQUIRE_DONE			= _IOW('c', 9, struct binder_ptr_cookie),
	BC_ATTEMPT_ACQUIRE		= _IOW('c', 10, struct binder_pri_desc), /* refused */
	/* A thread joins the pool, on BR_SPAWN_LOOPER or unasked, or leaves it. */
	BC_REGISTER_LOOPER		= _IO('c', 11),
	BC_ENTER_LOOPER			= _IO('c', 12),
	BC_EXIT_LOOPER			= _IO('c', 13),
	BC_REQUEST_DEATH_NOTIFICATION	= _IOW('c', 14, struct binder_handle_cookie),
	BC_CLEAR_DEATH_NOTIFICATION	= _IOW('c', 15, struct binder_handle_cookie),
	BC_DEAD_BINDER_DONE		= _IOW('c', 16, binder_uintptr_t),
	BC_TRANSACTION_SG		= _IOW('c', 17, struct binder_transaction_data_sg),
	BC_REPLY_SG			= _IOW('c', 18, struct binder_transaction_data_sg),
	BC_REQUEST_FREEZE_NOTIFICATION	= _IOW('c', 19, struct binder_handle_cookie),
	BC_CLEAR_FREEZE_NOTIFICATION	= _IOW('c', 20, struct binder_handle_cookie),
	BC_FREEZE_NOTIFICATION_DONE	= _IOW('c', 21, binder_uintptr_t),
};

/* What a process reads. */
enum binder_driver_return_protocol {
	BR_ERROR			= _IOR('r', 0, __s32),	/* never sent */
	BR_OK				= _IO('r', 1),		/* never sent */
	BR_TRANSACTION_SEC_CTX		= _IOR('r', 2, struct binder_transaction_data_secctx),
	BR_TRANSACTION			= _IOR('r', 2, struct binder_transaction_data),
	BR_REPLY			= _IOR('r', 3, struct binder_transaction_data),
	BR_ACQUIRE_RESULT		= _IOR('r', 4, __s32),	/* never sent */
	BR_DEAD_REPLY			= _IO('r', 5),
	BR_TRANSACTION_COMPLETE		= _IO('r', 6),
	/* An object has gained its first, or lost its last, weak or strong user. */
	BR_INCREFS			= _IOR('r', 7, struct binder_ptr_cookie),
	BR_ACQUIRE			= _IOR('r', 8, struct binder_ptr_cookie),
	BR_RELEASE			= _IOR('r', 9, struct binder_ptr_cookie),
	BR_DECREFS			= _IOR('r', 10, struct binder_ptr_cookie),
	BR_ATTEMPT_ACQUIRE		= _IOR('r', 11, struct binder_pri_ptr_cookie), /* never */
	BR_NOOP				= _IO('r', 12),
	BR_SPAWN_LOOPER			= _IO('r', 13),
	BR_FINISHED			= _IO('r', 14),		/* never sent */
	BR_DEAD_BINDER			= _IOR('r', 15, binder_uintptr_t),
	BR_CLEAR_DEATH_NOTIFICATION_DONE = _IOR('r', 16, binder_uintptr_t),
	BR_FAILED_REPLY			= _IO('r', 17),
	BR_FROZEN_REPLY			= _IO('r', 18),
	/* These two stand in for the BR_TRANSACTION_COMPLETE of a oneway call. */
	BR_ONEWAY_SPAM_SUSPECT		= _IO('r', 19),
	BR_TRANSACTION_PENDING_FROZEN	= _IO('r', 20),
	BR_FROZEN_BINDER		= _IOR('r', 21, struct binder_frozen_state_info),
	BR_CLEAR_FREEZE_NOTIFICATION_DONE = _IOR('r', 22, binder_uintptr_t),
};

/* The ioctls. */

/* Commands are run, then returns are read; each from its *_consumed onwards. */
struct binder_write_read {
	binder_size_t write_size;
	binder_size_t write_consumed;
	binder_uintptr_t write_buffer;
	binder_size_t read_size;
	binder_size_t read_consumed;
	binder_uintptr_t read_buffer;
};

struct binder_version {
	__s32 protocol_version;
};

/* Gives the caller's own object with the next address above @ptr, or zeroes. */
struct binder_node_debug_info {
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
	__u32 has_strong_ref;
	__u32 has_weak_ref;
};

/* For the context manager: who else uses @handle. All other fields go in as 0. */
struct binder_node_info_for_ref {
	__u32 handle;
	__u32 strong_count;
	__u32 weak_count;
	__u32 reserved1;
	__u32 reserved2;
	__u32 reserved3;
};

struct binder_freeze_info {
	__u32 pid;
	__u32 enable;
	__u32 timeout_ms;	/* how long calls under way may take to finish */
};

struct binder_frozen_status_info {
	__u32 pid;
	__u32 sync_recv;	/* bit 0: one was refused; bit 1: calls are under way */
	__u32 async_recv;
};

/* How the thread's last call ended: BR_OK or an error, and a negative errno. */
struct binder_extended_error {
	__u32 id;
	__u32 command;
	__s32 param;
};

enum {
	BINDER_WRITE_READ		= _IOWR('b', 1, struct binder_write_read),
	BINDER_SET_IDLE_TIMEOUT		= _IOW('b', 3, __s64),	/* refused */
	BINDER_SET_MAX_THREADS		= _IOW('b', 5, __u32),
	BINDER_SET_IDLE_PRIORITY	= _IOW('b', 6, __s32),	/* refused */
	BINDER_SET_CONTEXT_MGR		= _IOW('b', 7, __s32),
	BINDER_THREAD_EXIT		= _IOW('b', 8, __s32),
	BINDER_VERSION			= _IOWR('b', 9, struct binder_version),
	BINDER_GET_NODE_DEBUG_INFO	= _IOWR('b', 11, struct binder_node_debug_info),
	BINDER_GET_NODE_INFO_FOR_REF	= _IOWR('b', 12, struct binder_node_info_for_ref),
	BINDER_SET_CONTEXT_MGR_EXT	= _IOW('b', 13, struct flat_binder_object),
	BINDER_FREEZE			= _IOW('b', 14, struct binder_freeze_info),
	BINDER_GET_FROZEN_INFO		= _IOWR('b', 15, struct binder_frozen_status_info),
	BINDER_ENABLE_ONEWAY_SPAM_DETECTION = _IOW('b', 16, __u32),
	BINDER_GET_EXTENDED_ERROR	= _IOWR('b', 17, struct binder_extended_error),
};

#endif
