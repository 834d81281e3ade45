/* SPDX-License-Identifier: MIT */
#ifndef BENCH_EXCHANGE_H
#define BENCH_EXCHANGE_H

#include <stdbool.h>

#include "ipc.h"

/* Far from the codes of a service manager, for which others may take the server. */
enum call_code {
	CALL_PLAIN = 0xb000,
	CALL_KEEP,	/* hold on to the objects */
};

struct call {
	__u32 handle;
	enum call_code code;
	__u64 *payload;		/* from payload_alloc() */
	unsigned int new_objects;
	bool fd;
	bool oneway;
};

/* A call as it was received. */
struct arrival {
	__u64 serial;
	const struct flat_binder_object *objects;	/* valid until the next ioctl */
	unsigned int nr_handles;
	unsigned int nr_fds;
	bool oneway;
	bool keep;
};

void exchange_prepare(void);
void queue_call(struct ipc *ipc, const struct call *call);
void take_reply(struct ipc *ipc, __u64 serial);
void make_call(struct ipc *ipc, const struct call *call);
struct arrival take_call(struct ipc *ipc);
void send_reply(struct ipc *ipc, __u64 serial);
void queue_deferred_reply(struct ipc *ipc, const __u64 *serial);

#endif
