/* SPDX-License-Identifier: MIT */
#ifndef BENCH_MESSAGE_H
#define BENCH_MESSAGE_H

#include "ipc.h"
#include "plan.h"

/* A thread that sends and takes the plan's messages. */
struct player {
	struct ipc ipc;
	binder_size_t cargo_offset;
	__u32 words[MAX_MESSAGE / sizeof(__u32)];
};

/* Whether every word is written and checked, or only the first and the last. */
extern bool *messages_thorough;

void message_prepare(void);
void send_request(struct player *player, __u32 serial);
__u32 take_request(struct player *player);
void send_answer(struct player *player, __u32 serial);
void take_answer(struct player *player, __u32 serial);

#endif
