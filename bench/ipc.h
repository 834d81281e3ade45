/* SPDX-License-Identifier: MIT */
#ifndef BENCH_IPC_H
#define BENCH_IPC_H

#include <stddef.h>
#include <stdint.h>

#include "uapi/binder.h"

/* One thread's two command streams. */
struct ipc {
	int fd;
	/* Takes BR_DEAD_BINDER and BR_CLEAR_DEATH_NOTIFICATION_DONE, if any are due. */
	void (*take_notice)(struct ipc *ipc, __u32 code, binder_uintptr_t cookie);
	size_t out_size;
	size_t in_size;
	size_t in_taken;
	char out[2048];
	char in[256];
};

int ipc_open(const char *device);
void ipc_become_manager(int fd);
void ipc_queue(struct ipc *ipc, __u32 command, const void *argument);
void ipc_flush(struct ipc *ipc);
void ipc_await(struct ipc *ipc, __u32 wanted, struct binder_transaction_data *txn);

#endif
