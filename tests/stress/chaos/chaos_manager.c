// SPDX-License-Identifier: MIT
/* The context manager, which comes to no harm. Like Android's, it waits in epoll. */
#include <fcntl.h>
#include <string.h>
#include <sys/epoll.h>

#include "chaos.h"

static struct {
	__u32 handle;
	__u32 life;
} table[WORKERS];

static struct commands out;

static __u32 handle_in(const struct binder_transaction_data *txn)
{
	struct flat_binder_object object;

	memcpy(&object, transaction_object(txn, 0), sizeof(object));
	return object.handle;
}

static void answer(const struct binder_transaction_data *txn)
{
	static struct payload reply;
	struct identity who;

	memcpy(&who, to_pointer(txn->data.ptr.buffer), sizeof(who));
	payload_reset(&reply);
	if (txn->code == CALL_REGISTER) {
		table[who.slot].handle = handle_in(txn);
		table[who.slot].life = who.life;
		put_value(&out, BC_ACQUIRE, handle_in(txn));
		put_pair(&out, BC_REQUEST_DEATH_NOTIFICATION, handle_in(txn), handle_in(txn));
		ledger->tallies[TALLY_REGISTRATIONS]++;
	} else if (table[who.slot].handle) {
		who.life = table[who.slot].life;
		payload_bytes(&reply, &who, sizeof(who));
		payload_handle(&reply, BINDER_TYPE_HANDLE, table[who.slot].handle);
	}
	put_value(&out, BC_FREE_BUFFER, txn->data.ptr.buffer);
	put_reply(&out, 0, &reply);
}

static void bury(__u32 handle)
{
	for (size_t i = 0; i < WORKERS; i++) {
		if (table[i].handle == handle)
			table[i].handle = 0;
	}
	put_value(&out, BC_DEAD_BINDER_DONE, handle);
	put_value(&out, BC_RELEASE, handle);
	ledger->tallies[TALLY_DEATHS]++;
}

void manager_main(void)
{
	const int epoll = must(epoll_create1(0));
	struct epoll_event ready = { .events = EPOLLIN };
	struct device device;

	open_arena(&device, O_NONBLOCK);
	must(device_become_manager(&device, 0, 0, 0));
	must(epoll_ctl(epoll, EPOLL_CTL_ADD, device.fd, &ready));
	put_value(&out, BC_ENTER_LOOPER, 0);
	ledger->managed = true;

	for (;;) {
		struct returns in;
		struct event event;
		const int error = write_read(&device, &out, &in);

		if (error == -EAGAIN)
			epoll_wait(epoll, &ready, 1, -1);
		else
			must(error);
		while (next_event(&in, &event)) {
			if (event.code == BR_TRANSACTION)
				answer(&event.txn);
			else if (event.code == BR_DEAD_BINDER)
				bury(event.cookie);
			else
				expect(event.code == BR_TRANSACTION_COMPLETE,
				       "the manager got %s", code_name(event.code));
		}
	}
}
