// SPDX-License-Identifier: MIT
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cgroup.h"
#include "service.h"

__u8 zeroes[4 * MIB];

void caller_open(struct device *device, size_t map_size)
{
	must(device_open(device, "/dev/binder", 0, map_size));
}

struct event converse(const struct device *device, struct commands *out)
{
	struct event event;
	struct returns in;

	for (;;) {
		const int error = write_read(device, out, &in);

		if (error != -EINTR)
			must(error);
		while (next_event(&in, &event)) {
			if (event.code == BR_INCREFS)
				put(out, BC_INCREFS_DONE, &event.node);
			else if (event.code == BR_ACQUIRE)
				put(out, BC_ACQUIRE_DONE, &event.node);
			else if (event.code == BR_TRANSACTION || event.code == BR_REPLY ||
				 event.code == BR_FAILED_REPLY || event.code == BR_DEAD_REPLY)
				return event;
		}
	}
}

static void put_bytes(struct commands *out, __u32 command, __u32 code, const void *data,
		      size_t size)
{
	const struct binder_transaction_data txn = {
		.code = code,
		.flags = TF_ACCEPT_FDS,
		.data_size = size,
		.data.ptr.buffer = to_address(data),
	};

	put(out, command, &txn);
}

struct event call_with(const struct device *device, __u32 code, const void *data, size_t size)
{
	struct commands out = {};

	put_bytes(&out, BC_TRANSACTION, code, data, size);
	return converse(device, &out);
}

bool is_answered(const struct device *device, __u32 code, const void *data, size_t size)
{
	const struct event end = call_with(device, code, data, size);
	struct commands out = {};

	if (end.code != BR_REPLY)
		return false;
	put_value(&out, BC_FREE_BUFFER, end.txn.data.ptr.buffer);
	must(write_read(device, &out, NULL));
	return true;
}

static void serve(const struct device *device, service_hook *hook)
{
	static struct payload reply;
	struct commands out = {};

	put_value(&out, BC_ENTER_LOOPER, 0);
	for (;;) {
		const struct event event = converse(device, &out);

		if (event.code != BR_TRANSACTION)
			continue;
		payload_reset(&reply);
		if (hook)
			hook(&event.txn, &out, &reply);
		put_value(&out, BC_FREE_BUFFER, event.txn.data.ptr.buffer);
		if (event.txn.flags & TF_ONE_WAY)
			continue;
		if (reply.size)
			put_reply(&out, 0, &reply);
		else
			put_bytes(&out, BC_REPLY, 0, zeroes, event.txn.code);
	}
}

pid_t service_start(const char *cgroup, size_t map_size, service_hook *hook)
{
	struct patience patience = {};
	struct device device;
	int ready[2];
	pid_t pid;
	char byte;

	must(pipe(ready));
	pid = must(fork());
	if (pid) {
		close(ready[1]);
		expect(read(ready[0], &byte, 1) == 1, "the service did not start");
		close(ready[0]);
		return pid;
	}
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	cgroup_move(cgroup, 0);
	caller_open(&device, map_size);
	while (device_become_manager(&device, FLAT_BINDER_FLAG_ACCEPTS_FDS, 0, 0))
		be_patient(&patience, "the last manager to be released");
	must(write(ready[1], "", 1));
	serve(&device, hook);
	fail("the service has stopped");
}

void service_pause(pid_t pid)
{
	must(kill(pid, SIGSTOP));
	must(waitpid(pid, NULL, WUNTRACED));
}

void service_stop(pid_t pid)
{
	expect(!must(waitpid(pid, NULL, WNOHANG)), "process %d has ended", pid);
	must(kill(pid, SIGKILL));
	must(waitpid(pid, NULL, 0));
}
