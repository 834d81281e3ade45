// SPDX-License-Identifier: MIT
/*
 * What a thread reads. The drivers differ on purpose in where the release of an object
 * stands in a queue, so news of objects is not shown, but held to rules of its own.
 */
#include <errno.h>
#include <stdio.h>
#include <sys/syscall.h>

#include "game.h"

static void take_count(__u32 handle, bool strong)
{
	if (handle < HANDLES && write_value(strong ? BC_ACQUIRE : BC_INCREFS, handle))
		(strong ? player->strong : player->weak)[handle]++;
}

static void show_object(union object object)
{
	const __u32 type = object.hdr.type;

	printf(" %c%c:", type >> 24, type >> 16 & 0xff);
	if (type == BINDER_TYPE_PTR) {
		printf("%llu", object.block.length);
	} else if (type == BINDER_TYPE_FDA) {
		printf("%llu", object.array.num_fds);
	} else if (type == BINDER_TYPE_FD) {
		printf("%lld", remote(thread, SYS_close, object.fd.fd));
	} else {
		printf("%llx/%llx/%x", object.flat.binder, object.flat.cookie, object.flat.flags);
		if ((type == BINDER_TYPE_HANDLE || type == BINDER_TYPE_WEAK_HANDLE) && roll(3))
			take_count(object.flat.handle, type == BINDER_TYPE_HANDLE && roll(4));
	}
}

static int player_with(pid_t pid)
{
	for (int i = 0; i < PLAYERS; i++) {
		if (players[i].threads[0]->pid == pid)
			return i;
	}
	return pid ? -2 : -1;
}

static void show_transaction(const struct binder_transaction_data *txn)
{
	printf("(%llx %llx code:%u flags:%x from:%d uid:%u size:%llu data:%x", txn->target.ptr,
	       txn->cookie, txn->code, txn->flags, player_with(txn->sender_pid), txn->sender_euid,
	       txn->data_size, *(__u32 *)received_data(thread));
	for (size_t i = 0; i < txn->offsets_size / sizeof(binder_size_t); i++)
		show_object(received_object(thread, i));
	printf(") at %s", priority_of(thread));
}

__u32 answer_to(__u32 code)
{
	switch (code) {
	case BR_TRANSACTION:
	case BR_REPLY:
		return BC_FREE_BUFFER;
	case BR_INCREFS:
		return BC_INCREFS_DONE;
	case BR_ACQUIRE:
		return BC_ACQUIRE_DONE;
	case BR_DEAD_BINDER:
		return BC_DEAD_BINDER_DONE;
	case BR_FROZEN_BINDER:
		return BC_FREEZE_NOTIFICATION_DONE;
	}
	return 0;
}

static void follow_stack(const struct event *event)
{
	const bool is_error = event->code == BR_DEAD_REPLY || event->code == BR_FAILED_REPLY ||
			      event->code == BR_FROZEN_REPLY;

	if (event->code == BR_TRANSACTION && !(event->txn.flags & TF_ONE_WAY))
		push(SERVING);
	else if (is_error && mind->refused)
		mind->refused = false;
	else if (is_error || event->code == BR_REPLY)
		pop(WAITING);
}

/* A buffer that the owner has not freed still uses its target. */
static bool is_being_called(binder_uintptr_t ptr)
{
	for (size_t i = 0; i < player->duties.count; i++) {
		const struct event *event = &player->duties.due[i];

		if (event->code == BR_TRANSACTION && event->txn.target.ptr == ptr)
			return true;
	}
	return false;
}

static const struct news {
	__u32 code;
	enum told before, after;
} all_news[] = {
	{ BR_INCREFS, TOLD_NOTHING, TOLD_WEAK },
	{ BR_ACQUIRE, TOLD_WEAK, TOLD_STRONG },
	{ BR_RELEASE, TOLD_STRONG, TOLD_WEAK },
	{ BR_DECREFS, TOLD_WEAK, TOLD_NOTHING },
};

static void take_news(const struct news *news, struct binder_ptr_cookie object)
{
	const char *name = code_name(news->code);
	const bool is_gain = news->after > news->before;

	if (object.ptr > OBJECTS || object.cookie != COOKIE_OF(object.ptr))
		fail("%s for the unknown object %llx", name, object.ptr);
	if (player->told[object.ptr] != news->before)
		fail("%s for object %llx is out of order", name, object.ptr);
	if (is_gain && !(mind->sent_objects & 1 << object.ptr))
		fail("%s for object %llx came to a thread that did not send it", name, object.ptr);
	if (!is_gain && is_being_called(object.ptr))
		fail("%s for object %llx came in the middle of a call to it", name, object.ptr);
	player->told[object.ptr] = news->after;
	if (is_gain)
		command_pair(player->clerk, answer_to(news->code), object.ptr, object.cookie);
}

static const struct news *news_in(const struct event *event)
{
	for (size_t i = 0; i < ARRAY_LENGTH(all_news); i++) {
		if (all_news[i].code == event->code)
			return &all_news[i];
	}
	return NULL;
}

static void show_event(const struct event *event)
{
	struct duties *duties = &player->duties;

	printf(" %s", code_name(event->code));
	follow_stack(event);
	if (answer_to(event->code) == BC_FREE_BUFFER)
		show_transaction(&event->txn);
	else if (event->code == BR_FROZEN_BINDER)
		printf("(%llx %u)", event->frozen.cookie, event->frozen.is_frozen);
	else if (_IOC_SIZE(event->code))
		printf("(%llx)", event->cookie);
	if (answer_to(event->code) && duties->count < ARRAY_LENGTH(duties->due))
		duties->due[duties->count++] = *event;
}

void show_returns(void)
{
	for (size_t i = 0; i < thread->event_count; i++) {
		const struct event *event = &thread->events[i];

		if (news_in(event))
			take_news(news_in(event), event->node);
		else
			show_event(event);
	}
}

bool has_more_than_news(void)
{
	for (size_t i = 0; i < thread->event_count; i++) {
		if (!news_in(&thread->events[i]))
			return true;
	}
	return false;
}

bool read_has_ended(void)
{
	const struct event *last = &thread->events[thread->event_count - 1];

	return thread->event_count && !news_in(last) && answer_to(last->code);
}

bool read_returns(void)
{
	int error;

	while (!(error = read_once(thread))) {
		show_returns();
		if (read_has_ended())
			return true;
	}
	if (error != -EAGAIN)
		must(error);
	printf(" EAGAIN");
	/* All news of what it sent came ahead of the results that it has now read. */
	if (!is_at(WAITING))
		mind->sent_objects = 0;
	return false;
}

void read_all(void)
{
	while (read_returns())
		;
}
