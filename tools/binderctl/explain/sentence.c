// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/terminal.h"
#include "base/text.h"
#include "explain/sentence.h"
#include "state/state.h"
#include "state/terms.h"
#include "state/titles.h"

static const char *describe_party(const struct state *state, const struct failure *failure,
				  long long pid, const char *comm)
{
	struct process_name name = name_at(state, pid, comm, failure->age_ms);

	return title_on(&name, find_context(state, failure->context_id));
}

static const char *describe_operation(const struct failure *failure)
{
	switch (failure->operation) {
	case OPERATION_IOCTL:
		return "an ioctl";
	case OPERATION_MMAP:
		return "a mapping";
	case OPERATION_OPEN:
		return "an open";
	case OPERATION_POLL:
		return "a poll";
	default:
		return "a command";
	}
}

static const char *describe_kind(const struct failure *failure)
{
	const char *kind = "a call";

	if (failure->kind == KIND_COMMAND)
		return describe_operation(failure);
	if (failure->kind == KIND_ONEWAY)
		kind = "a oneway call";
	else if (failure->kind == KIND_REPLY)
		kind = "a reply";
	return failure->size > 0 ? text("%s of %s", kind, size_text(failure->size)) : kind;
}

static const char *describe_receiver(const struct state *state, const struct failure *failure)
{
	if (failure->to_pid && failure->manager_uid == UNKNOWN)
		return text(" to %s",
			    describe_party(state, failure, failure->to_pid, failure->to_comm));
	if (failure->handle != UNKNOWN &&
	    (failure->kind == KIND_SYNC || failure->kind == KIND_ONEWAY))
		return text(" to handle %lld", failure->handle);
	return "";
}

/* Two of the reasons are warnings about a call that went through. */
static const char *describe_outcome(const struct failure *failure)
{
	if (failure->reason == REASON_HELD_FROZEN)
		return "is held up";
	if (failure->reason == REASON_ONEWAY_SPAM)
		return "looks like spam";
	return failure->kind != KIND_COMMAND ? "failed" : "was refused";
}

/* Replies take space only until their receiver frees them, so the fault is not the sender's. */
static const char *describe_replies(const struct failure *failure, const char *receiver)
{
	const char *replies = failure->holder_buffers == 1 ? "1 reply" :
			      text("%lld replies", failure->holder_buffers);

	return text("; %s does not free its replies: %lld%% of its buffer is %s that it has read%s",
		    receiver, 100 * failure->holder_bytes / failure->capacity, replies,
		    failure->unfreed_ms < 0 ? "" :
		    text(", the oldest %s ago", age_text(failure->unfreed_ms)));
}

/* Version 1.0.0 of the driver does not say of which kind the buffers are. */
static const char *describe_holding(const struct failure *failure)
{
	bool are_calls = failure->holder_kind != KIND_UNSAID ||
			 failure->reason == REASON_NO_ONEWAY_SPACE ||
			 failure->reason == REASON_ONEWAY_SPAM;

	return plural(failure->holder_buffers, are_calls ? "call" : "buffer");
}

/* The sentence in JSON keeps to the driver's names. */
static const char *receiver_name(const struct state *state, const struct failure *failure)
{
	struct process_name to = name_at(state, failure->to_pid, failure->to_comm, failure->age_ms);

	return *to.comm ? printable(options.json ? to.comm : to.name) : "the receiver";
}

static const char *describe_service(const struct state *state, const struct failure *failure)
{
	const struct node_name *name = find_node_name(state, failure->node);

	return name && !options.json ? text(" The service is %s.", service_title(name)) : "";
}

static const char *describe_space(const struct state *state, const struct failure *failure)
{
	const char *space = failure->kind != KIND_ONEWAY ? "buffer" : "oneway space";
	const char *receiver = receiver_name(state, failure);
	const char *holder;

	if (failure->capacity <= 0)
		return "";
	if (failure->reason == REASON_TOO_LARGE)
		return text("; %s's %s is %s", receiver, space, size_text(failure->capacity));
	if (failure->holder_buffers <= 0)
		return text("; %s of %s's %s of %s is in use", size_text(failure->used), receiver,
			    space, size_text(failure->capacity));
	if (failure->holder_kind == KIND_REPLY)
		return describe_replies(failure, receiver);

	holder = text("; %lld%% of %s's %s is %s from %s",
		      100 * failure->holder_bytes / failure->capacity, receiver, space,
		      describe_holding(failure),
		      describe_party(state, failure, failure->holder_pid, failure->holder_comm));
	if (failure->unfreed_ms < 0)
		return holder;
	return text("%s, behind a buffer that %s has not freed for %s", holder, receiver,
		    age_text(failure->unfreed_ms));
}

static const char *describe_manager(const struct state *state, const struct failure *failure)
{
	if (failure->manager_uid == UNKNOWN)
		return "";
	if (failure->to_pid)
		return text(" The role is held by %s, as uid %lld.",
			    describe_party(state, failure, failure->to_pid, failure->to_comm),
			    failure->manager_uid);
	if (failure->reason == REASON_MANAGER_EXISTS)
		return text(" The role is held by a process that is not visible here, as uid %lld.",
			    failure->manager_uid);
	return text(" The role is kept for uid %lld, even with no manager running.",
		    failure->manager_uid);
}

/*
 * A saved file does not say how its driver accounts for buffers, and releases differ in
 * that. This holds for all of them. Mainline charges no buffer to a cgroup.
 */
static const char *describe_remedy(const struct state *state, const struct failure *failure)
{
	if (state->mainline || failure->kind == KIND_COMMAND)
		return "";
	if (failure->reason == REASON_NO_MEMORY)
		return " See whether the receiver's cgroup, or the sender's, is at its memory.max.";
	if (failure->reason == REASON_TOO_MANY_BUFFERS)
		return " The receiver must read and free its buffers sooner, or be sent fewer.";
	return "";
}

/* The kernel's log names no device. */
static const char *describe_opening(const struct state *state, const struct failure *failure)
{
	const char *kind = describe_kind(failure);

	if (state->from_dmesg)
		return text("A%s", kind + 1);
	return text("On %s, %s", find_context(state, failure->context_id)->shown, kind);
}

const char *failure_sentence(const struct state *state, const struct failure *failure)
{
	return text("%s from %s%s %s: %s%s.%s%s%s", describe_opening(state, failure),
		    describe_party(state, failure, failure->from_pid, failure->from_comm),
		    describe_receiver(state, failure), describe_outcome(failure),
		    printable(*failure->text ? failure->text : failure->reason_word),
		    describe_space(state, failure), describe_manager(state, failure),
		    describe_remedy(state, failure), describe_service(state, failure));
}

/* Fills @replies with the bytes of unfreed replies, by receiver, device and sender. */
static long long *sum_replies(const struct state *state, struct index *replies)
{
	long long *sums, *sum = NULL;
	const struct buffer *buffer;
	const struct proc *proc;
	struct index_entry *entry;

	for_each_record(proc, &state->procs) {
		for_each_record(buffer, &proc->buffers) {
			if (buffer->delivered && buffer->kind == KIND_REPLY)
				index_add(replies, KEY(proc->pid, proc->context, buffer->from_pid),
					  buffer);
		}
	}
	index_sort(replies);
	sums = checked(calloc(replies->entries.count + 1, sizeof(*sums)));
	for_each_record(entry, &replies->entries) {
		buffer = entry->item;
		if (entry == index_first(replies, entry->key))
			sum = sum ? sum + 1 : sums;
		*sum += buffer->size & UINT32_MAX;
		entry->item = sum;
	}
	return sums;
}

void recognize_replies(struct state *state)
{
	struct index replies = { 0 };
	long long *sums = sum_replies(state, &replies);
	struct failure *failure;

	for_each_record(failure, &state->failures) {
		const long long *bytes = index_find(&replies, KEY(failure->to_pid,
								  failure->context_id,
								  failure->holder_pid));

		if (failure->holder_kind == KIND_UNSAID && failure->reason == REASON_NO_SPACE &&
		    bytes && *bytes > failure->holder_bytes / 2) {
			failure->holder_kind = KIND_REPLY;
			failure->holder_kind_word = kind_words[KIND_REPLY];
		}
	}
	index_free(&replies);
	free(sums);
}
