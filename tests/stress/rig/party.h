/* SPDX-License-Identifier: MIT */
/*
 * Opens that never block, so that one thread can play all parts of a conversation
 * and knows at each point that nothing more is going to happen.
 */
#ifndef PARTY_H
#define PARTY_H

#include "stress.h"

struct party {
	struct device device;
	struct commands out;
	struct returns in;
};

/* The device that parties open; /dev/binder to begin with. */
extern const char *party_device;

void party_open(struct party *party);
/* Under a pid of its own, because a manager may not call itself. */
void manager_open(struct device *device, size_t map_size);
void party_open_manager(struct party *party);
void party_close(struct party *party);

/* Writes what is queued in @party->out. */
void party_write(struct party *party);
/* The next return other than reference counts, which it acknowledges. Code 0 if there is none. */
struct event party_next(struct party *party);
/* Skips BR_TRANSACTION_COMPLETE, and fails unless @code follows. */
struct event party_expect(struct party *party, __u32 code);

/* Sends a oneway call, and gives the code that the sender reads. */
__u32 party_post(struct party *party, __u32 handle, const struct payload *payload);
/* Receives a call, holds its handles and frees it. Gives the last of the handles. */
__u32 party_collect(struct party *party);
/* Gives @manager a handle for the object of @party at @address. */
__u32 party_introduce(struct party *party, struct party *manager, binder_uintptr_t address);
/* Fails unless a call to handle 0 is answered. */
void party_ping(struct party *party, struct party *manager);

#endif
