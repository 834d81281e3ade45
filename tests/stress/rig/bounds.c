// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#include "bounds.h"

void enter_cgroup(const char *name)
{
	cgroup_make(name, 256 << 20);
	cgroup_move(name, 0);
}

void open_pair(struct party *client, struct party *manager)
{
	*manager = (struct party){};
	manager_open(&manager->device, LARGEST_MAP);
	put_value(&manager->out, BC_ENTER_LOOPER, 0);
	party_write(manager);
	party_open(client);
}

void hand_over(struct party *owner, struct party *manager, size_t count)
{
	static binder_uintptr_t address;
	struct payload payload;

	while (count) {
		payload_reset(&payload);
		for (; count && payload.objects < PAYLOAD_OBJECTS; count--)
			payload_binder(&payload, BINDER_TYPE_BINDER, 0, address += 16, 0);
		expect(party_post(owner, 0, &payload) == BR_TRANSACTION_COMPLETE,
		       "objects were refused with %zu to go", count);
		party_collect(manager);
	}
}

static void write_if_full(struct party *party)
{
	if (party->out.size > sizeof(party->out.data) - 128)
		party_write(party);
}

void watch_handles(struct party *party, __u32 code, __u32 count)
{
	for (__u32 handle = 1; handle <= count; handle++) {
		put_pair(&party->out, code, handle, handle);
		write_if_full(party);
	}
	party_write(party);
}

void flood(struct party *party, size_t count)
{
	while (count--) {
		put_call(&party->out, 0, 0, TF_ONE_WAY, NULL);
		write_if_full(party);
	}
	party_write(party);
}

void expect_reason(const char *reason)
{
	char *text = read_text(AT_FDCWD, STATE_FILES "/failures");
	char latest[64] = "none";
	__u64 highest = 0;

	for (const char *at = text; (at = strstr(at, " seq=")); at++) {
		const __u64 seq = strtoull(at + strlen(" seq="), NULL, 10);

		if (seq < highest)
			continue;
		highest = seq;
		expect(sscanf(strstr(at, " reason="), " reason=%63s", latest) == 1, "no reason");
	}
	expect(!strcmp(latest, reason), "the reason is %s, not %s", latest, reason);
	free(text);
}
