/* SPDX-License-Identifier: GPL-2.0 */
/* Every reason for which the driver refuses something. */
#ifndef BINDER_REASON_H
#define BINDER_REASON_H

/*
 * R(NAME, what a sender reads, extended error, sentence). The name, in lower
 * case, is an interface: it appears in files, traces and netlink reports.
 */
#define BINDER_REASONS(R)									\
R(NO_MANAGER,	    DEAD,   EINVAL,	"there is no context manager")				\
R(TARGET_DEAD,	    DEAD,   EINVAL,	"the object's process has died")			\
R(TARGET_UNMAPPED,  DEAD,   ESRCH,	"the receiver has no buffer mapped")			\
R(TARGET_DIED,	    DEAD,   ESRCH,	"the receiver went away before it answered")		\
R(CALLER_DEAD,	    DEAD,   ESRCH,	"the caller went away before the reply")		\
R(TARGET_FROZEN,    FROZEN, ESRCH,	"the receiver is frozen")				\
R(BAD_HANDLE,	    FAILED, EINVAL,	"the sender has no such handle")			\
R(WEAK_HANDLE,	    FAILED, EINVAL,	"the sender's handle is only weak")			\
R(CALL_TO_SELF,	    FAILED, EINVAL,	"the context manager asked for its own handle")		\
R(CALL_IN_PROGRESS, FAILED, EPROTO,	"the thread has not had the reply to its last call")	\
R(UNREAD_WORK,	    FAILED, EPROTO,	"the thread has a call or reply that it has not read")	\
R(NO_CALL,	    FAILED, EPROTO,	"the thread has no call to reply to")			\
R(REPLY_OUT_OF_TURN, FAILED, EPROTO,	"the caller is busy with a later call")			\
R(DENIED,	    FAILED, EPERM,	"the security module forbids it")			\
R(NO_LABEL,	    FAILED, EINVAL,	"the sender's security label could not be had")		\
R(BAD_SIZE,	    FAILED, EINVAL,	"the sizes overflow or are misaligned")			\
R(TOO_LARGE,	    FAILED, ENOSPC,	"it is larger than the receiver could ever take")	\
R(NO_SPACE,	    FAILED, ENOSPC,	"the receiver's buffer has no room for it")		\
R(NO_ONEWAY_SPACE,  FAILED, ENOSPC,	"the receiver's space for oneway calls is used up")	\
R(NO_MEMORY,	    FAILED, ENOMEM,	"the kernel or the cgroup is out of memory")		\
R(BAD_ADDRESS,	    FAILED, EFAULT,	"the sender's memory could not be read")		\
R(BAD_OFFSET,	    FAILED, EINVAL,	"an object is misaligned, out of order or cut off")	\
R(BAD_OBJECT,	    FAILED, EINVAL,	"an object is of no known type")			\
R(BAD_COOKIE,	    FAILED, EINVAL,	"an object's cookie differs from its first")		\
R(BAD_BLOCK,	    FAILED, EINVAL,	"the blocks are larger than the space declared")	\
R(BAD_PARENT,	    FAILED, EINVAL,	"a parent is no block, too small or out of order")	\
R(BAD_FD,	    FAILED, EBADF,	"the sender has no such fd")				\
R(FDS_REFUSED,	    FAILED, EPERM,	"the receiver does not accept fds")			\
R(FD_CYCLE,	    FAILED, ELOOP,	"a queued binder fd would keep its own queue open")	\
R(FD_TABLE_FULL,    FAILED, EMFILE,	"the receiver cannot open more fds")			\
R(TOO_MANY_NODES,   FAILED, EDQUOT,	"the process has reached its limit of objects")		\
R(TOO_MANY_HANDLES, FAILED, EDQUOT,	"the process has reached its limit of handles")		\
R(TOO_MANY_THREADS, FAILED, EDQUOT,	"the process has reached its limit of threads")		\
R(TOO_MANY_NOTICES, FAILED, EDQUOT,	"the process has reached its limit of notifications")	\
R(TOO_MANY_FDS,	    FAILED, ETOOMANYREFS, "the receiver has reached its limit of fds in flight") \
R(TOO_MANY_UNREAD,  FAILED, EDQUOT,	"the thread has reached its limit of unread results")	\
R(TOO_DEEP,	    FAILED, EDQUOT,	"the calls are nested too deeply")			\
R(BAD_COMMAND,	    FAILED, EINVAL,	"the command is unknown or cut off")			\
R(BAD_COUNT,	    FAILED, EINVAL,	"a reference count would go out of range")		\
R(BAD_ACK,	    FAILED, EINVAL,	"it acknowledges something that was not sent")		\
R(BAD_FREE,	    FAILED, EINVAL,	"the address is not a buffer that the process holds")	\
R(BAD_NOTICE,	    FAILED, EINVAL,	"the notification is set already, or not set")		\
R(BAD_LOOPER,	    FAILED, EINVAL,	"the thread joined the pool twice, or unasked")		\
R(HELD_FROZEN,	    PENDING, EAGAIN,	"it waits for the frozen receiver to thaw")		\
R(ONEWAY_SPAM,	    SPAM,   EAGAIN,	"the sender fills much of the receiver's oneway space")

#define BINDER_REASON_ENUM(name, result, error, text) BINDER_##name,

enum binder_reason {
	BINDER_OK,
	BINDER_REASONS(BINDER_REASON_ENUM)
};

#endif
