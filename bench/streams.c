// SPDX-License-Identifier: MIT
/*
 * The same calls over a pair of pipes and over a Unix socket, for scale.
 */
#include <err.h>
#include <sys/socket.h>
#include <unistd.h>

#include "bench.h"

enum { READ_END, WRITE_END };

static int calls[2], replies[2];

static void prepare_pipes(void)
{
	if (pipe(calls) || pipe(replies))
		err(1, "pipe");
}

static void prepare_socket(void)
{
	if (socketpair(AF_UNIX, SOCK_STREAM, 0, calls))
		err(1, "socketpair");
	replies[READ_END] = calls[WRITE_END];
	replies[WRITE_END] = calls[READ_END];
}

static void put(const int *stream, const void *data, size_t size)
{
	if (write(stream[WRITE_END], data, size) != (ssize_t)size)
		err(1, "write");
}

static void get(const int *stream, void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		const ssize_t got = read(stream[READ_END], data + done, size - done);

		if (got <= 0)
			err(1, "read");
		done += got;
	}
}

static void serve(const char *device)
{
	__u64 *payload = payload_alloc(), serial;

	(void)device;
	announce_ready();
	for (;;) {
		get(calls, payload, workload.size);
		serial = payload_check(payload);
		put(replies, &serial, sizeof(serial));
	}
}

static void round_trip(__u64 *payload)
{
	__u64 serial;

	put(calls, payload, workload.size);
	get(replies, &serial, sizeof(serial));
	if (serial != payload_serial(payload))
		errx(1, "the reply to call %llu is corrupt", payload_serial(payload));
}

const struct transport pipe_transport = { prepare_pipes, serve, NULL, round_trip };
const struct transport socket_transport = { prepare_socket, serve, NULL, round_trip };
