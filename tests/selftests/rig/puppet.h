/* SPDX-License-Identifier: MIT */
/*
 * A puppet is a thread that does what its mailbox says, one thing at a time.
 * Mailboxes, and all memory that orders point to, are in the arena, which the
 * test and every puppet map at one address that 32-bit processes can reach.
 */
#ifndef PUPPET_H
#define PUPPET_H

#include "raw.h"

#define ARENA_ADDRESS	0x60000000
#define ARENA_SIZE	(64 << 20)

enum order {
	ORDER_SYSCALL,	/* number, arguments; only for a puppet of the test's own kind */
	ORDER_OPEN,	/* path, flags */
	ORDER_MAP,	/* size, protection, flags, fd */
	ORDER_IOCTL,	/* fd, request, argument */
	ORDER_COPY,	/* to, from, size; a fault gives the negated signal */
	ORDER_THREAD,	/* mailbox */
	ORDER_FORK,	/* mailbox */
};

enum mailbox_state {
	MAILBOX_UNBORN,
	MAILBOX_IDLE,
	MAILBOX_POSTED,
	MAILBOX_BUSY,
};

#define ORDER_ARGUMENTS 7

/* Laid out alike for 32 and 64 bits. */
struct mailbox {
	__s64 arguments[ORDER_ARGUMENTS];
	__s64 result;		/* or a negative errno */
	__u32 order;
	__u32 state;		/* a futex */
	__s32 pid, tid;		/* as the test sees them */
};

bool arena_map(int fd);
/* SIGUSR1 interrupts what the puppet is doing; after SIGUSR2 that is restarted. */
[[gnu::noreturn]] void puppet_process(struct mailbox *box);

enum mailbox_state mailbox_state(const struct mailbox *box);
void mailbox_set(struct mailbox *box, enum mailbox_state state);
/* Gives up once nothing has changed for @seconds, unless that is 0. */
bool mailbox_await(struct mailbox *box, enum mailbox_state state, int seconds);

#endif
