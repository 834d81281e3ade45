/* SPDX-License-Identifier: MIT */
/* A context manager in a process of its own, and callers that block as real ones do. */
#ifndef SERVICE_H
#define SERVICE_H

#include "stress.h"

#define KIB 1024
#define MIB (1024 * KIB)

extern __u8 zeroes[4 * MIB];

/* Sees each call before it is freed. It may add commands, and fill in the reply. */
typedef void service_hook(const struct binder_transaction_data *call, struct commands *out,
			  struct payload *reply);

/* A reply that @hook leaves empty has as many bytes as the call's code says. Both may be NULL. */
pid_t service_start(const char *cgroup, size_t map_size, service_hook *hook);
/* Returns once SIGSTOP has taken effect. */
void service_pause(pid_t pid);
/* Fails if the process has ended before. */
void service_stop(pid_t pid);

void caller_open(struct device *device, size_t map_size);
/* Writes @out, and reads up to a call, a reply or an error. Acknowledges reference counts. */
struct event converse(const struct device *device, struct commands *out);
/* A call to handle 0 of @size bytes from @data. */
struct event call_with(const struct device *device, __u32 code, const void *data, size_t size);
/* The same, and frees the reply. False if there was none. */
bool is_answered(const struct device *device, __u32 code, const void *data, size_t size);

#endif
