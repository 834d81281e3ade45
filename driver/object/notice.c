// SPDX-License-Identifier: GPL-2.0
/*
 * Notices: a holder of a handle asks to hear of the owner's death, or of its
 * freezing and thawing.
 *
 * A notice rests, is queued, is read and then acknowledged. It belongs to its ref
 * until it is cleared; from then on to whichever of those steps it is at, and the
 * last thing that it does is to confirm the clearing.
 */
#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/object/notice.h"
#include "driver/proc/wait.h"

struct binder_notice {
	struct binder_proc *holder;	/* no reference: a proc drops its notices as it dies */
	binder_uintptr_t cookie;
	enum binder_notice_kind kind;

	/* Under the owner's watch_lock, until it is cleared. */
	struct rb_node watch;
	struct watch_key {
		binder_uintptr_t ptr;	/* of the node: mainline tells of them in this order */
		u32 holder;		/* its id */
	} key;

	/* Under holder->lock. */
	struct binder_work work;
	struct rb_node rb;
	enum { RESTING, QUEUED, UNACKED, CONFIRMING } state;
	bool cleared;
	bool frozen;			/* changes under the watch_lock too */
	bool changed;			/* since it was read */
};

static struct binder_notice *notice_of(const struct binder_work *work)
{
	return container_of(work, struct binder_notice, work);
}

static enum binder_stat stat_of(enum binder_notice_kind kind)
{
	return kind == BINDER_NOTICE_DEATH ? BINDER_STAT_DEATH : BINDER_STAT_FREEZE;
}

static bool cookie_less(struct rb_node *a, const struct rb_node *b)
{
	return rb_entry(a, struct binder_notice, rb)->cookie <
	       rb_entry(b, struct binder_notice, rb)->cookie;
}

static int cookie_compare(const void *key, const struct rb_node *rb)
{
	binder_uintptr_t cookie = rb_entry(rb, struct binder_notice, rb)->cookie;
	const binder_uintptr_t *wanted = key;

	return binder_compare(*wanted, cookie);
}

static void put_to_rest(struct binder_notice *notice)
{
	lockdep_assert_held(&notice->holder->lock);
	if (notice->state == UNACKED)
		rb_erase(&notice->rb, &notice->holder->unacked[notice->kind]);
	else if (notice->state != RESTING)
		list_del(&notice->work.entry);
	notice->state = RESTING;
}

static void free_notice(struct binder_notice *notice)
{
	put_to_rest(notice);
	notice->holder->nr_notices--;
	binder_stat_destroyed(stat_of(notice->kind));
	binder_notice_free(notice->holder, notice);
}

static void fire_notice(struct binder_notice *notice, bool frozen)
{
	struct binder_proc *holder = notice->holder;

	spin_lock(&holder->lock);
	if (notice->state == UNACKED && notice->frozen != frozen)
		notice->changed = true;
	notice->frozen = frozen;
	if (notice->state == RESTING && !holder->dead) {
		notice->state = QUEUED;
		binder_queue_proc(holder, &notice->work, false);
	}
	spin_unlock(&holder->lock);
}

/* The confirmation goes to the thread that asked only if it is in the pool, and so reads. */
static void confirm_clearing(struct binder_notice *notice, struct binder_thread *thread)
{
	notice->state = CONFIRMING;
	if (notice->kind == BINDER_NOTICE_DEATH && binder_thread_is_looper(thread))
		binder_queue_thread(thread, &notice->work, false);
	else
		binder_queue_proc(notice->holder, &notice->work, false);
}

static bool count_notice_in(struct binder_proc *holder)
{
	bool has_room;

	spin_lock(&holder->lock);
	has_room = holder->nr_notices < BINDER_MAX_NOTICES;
	if (has_room)
		holder->nr_notices++;
	spin_unlock(&holder->lock);
	return has_room;
}

static struct binder_notice *watcher_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_notice, watch);
}

static int watcher_compare(const void *key, const struct rb_node *rb)
{
	const struct watch_key *a = key, *b = &watcher_of(rb)->key;

	return binder_compare(a->ptr, b->ptr) ?: binder_compare(a->holder, b->holder);
}

static bool watcher_less(struct rb_node *a, const struct rb_node *b)
{
	return watcher_compare(&watcher_of(a)->key, b) < 0;
}

/* The first freeze notice tells the present state; a death notice may be overdue. */
static void start_watching(struct binder_notice *notice, struct binder_proc *owner)
{
	bool dead;

	spin_lock(&owner->watch_lock);
	dead = READ_ONCE(owner->dead);
	RB_CLEAR_NODE(&notice->watch);
	if (!dead)
		rb_add(&notice->watch, &owner->watchers[notice->kind], watcher_less);
	if (notice->kind == BINDER_NOTICE_DEATH ? dead : !dead)
		fire_notice(notice, owner->frozen);
	spin_unlock(&owner->watch_lock);
}

/* Parts a notice from its ref and its owner, after which it never fires. */
static struct binder_notice *stop_watching(struct binder_ref *ref, enum binder_notice_kind kind)
{
	struct binder_notice *notice = ref->notices[kind];
	struct binder_proc *owner = ref->node->owner;

	lockdep_assert_held(&ref->holder->refs_lock);
	ref->notices[kind] = NULL;
	spin_lock(&owner->watch_lock);
	if (!RB_EMPTY_NODE(&notice->watch))
		rb_erase(&notice->watch, &owner->watchers[kind]);
	spin_unlock(&owner->watch_lock);
	return notice;
}

struct binder_notice *binder_notice_alloc(struct binder_proc *holder)
{
	return binder_memory_alloc(&holder->payer, sizeof(struct binder_notice));
}

void binder_notice_free(struct binder_proc *holder, struct binder_notice *notice)
{
	binder_memory_free(&holder->payer, notice, sizeof(*notice));
}

/* Keeps @notice if it succeeds. */
enum binder_reason binder_notice_request(struct binder_notice *notice, struct binder_ref *ref,
					 enum binder_notice_kind kind, binder_uintptr_t cookie)
{
	lockdep_assert_held(&ref->holder->refs_lock);
	if (ref->notices[kind])
		return BINDER_BAD_NOTICE;
	if (!notice)
		return BINDER_NO_MEMORY;
	if (!count_notice_in(ref->holder))
		return BINDER_TOO_MANY_NOTICES;
	binder_stat_created(stat_of(kind));
	notice->holder = ref->holder;
	notice->cookie = cookie;
	notice->kind = kind;
	notice->key = (struct watch_key) { ref->node->ptr, ref->holder->who.id };
	notice->work.type = BINDER_WORK_NOTICE;
	ref->notices[kind] = notice;
	start_watching(notice, ref->node->owner);
	return BINDER_OK;
}

/* A death that is queued is still told; a change of state that is queued is not. */
enum binder_reason binder_notice_clear(struct binder_thread *thread, struct binder_ref *ref,
				       enum binder_notice_kind kind, binder_uintptr_t cookie)
{
	struct binder_notice *notice = ref->notices[kind];

	if (!notice || notice->cookie != cookie)
		return BINDER_BAD_NOTICE;
	stop_watching(ref, kind);

	spin_lock(&ref->holder->lock);
	notice->cleared = true;
	if (notice->state == RESTING)
		confirm_clearing(notice, thread);
	else if (notice->state == QUEUED && kind == BINDER_NOTICE_FREEZE)
		notice->state = CONFIRMING;
	spin_unlock(&ref->holder->lock);
	return BINDER_OK;
}

/* BC_DEAD_BINDER_DONE and BC_FREEZE_NOTIFICATION_DONE. */
enum binder_reason binder_notice_ack(struct binder_thread *thread, enum binder_notice_kind kind,
				     binder_uintptr_t cookie)
{
	struct binder_proc *holder = thread->proc;
	struct binder_notice *notice;

	spin_lock(&holder->lock);
	notice = rb_entry_safe(rb_find_first(&cookie, &holder->unacked[kind], cookie_compare),
			       struct binder_notice, rb);
	if (notice) {
		put_to_rest(notice);
		if (notice->cleared) {
			confirm_clearing(notice, thread);
		} else if (notice->changed) {
			notice->changed = false;
			notice->state = QUEUED;
			binder_queue_proc(holder, &notice->work, false);
		}
	}
	spin_unlock(&holder->lock);
	return notice ? BINDER_OK : BINDER_BAD_ACK;
}

/**
 * binder_notice_peek() - word a queued notice, and leave it queued
 * @work: the notice's
 * @info: gets its argument; that of a death notice is the cookie alone
 *
 * Context: under the holder's lock. Once it is read, call binder_notice_sent().
 * Return: its BR_ code.
 */
u32 binder_notice_peek(const struct binder_work *work, struct binder_frozen_state_info *info)
{
	const struct binder_notice *notice = notice_of(work);
	bool death = notice->kind == BINDER_NOTICE_DEATH;

	lockdep_assert_held(&notice->holder->lock);
	*info = (struct binder_frozen_state_info) { notice->cookie, notice->frozen };
	if (notice->state == QUEUED)
		return death ? BR_DEAD_BINDER : BR_FROZEN_BINDER;
	return death ? BR_CLEAR_DEATH_NOTIFICATION_DONE : BR_CLEAR_FREEZE_NOTIFICATION_DONE;
}

/* Takes a notice off its queue, now that it has been read. */
void binder_notice_sent(struct binder_work *work)
{
	struct binder_notice *notice = notice_of(work);

	if (notice->state == CONFIRMING) {
		free_notice(notice);
		return;
	}
	put_to_rest(notice);
	notice->state = UNACKED;
	rb_add(&notice->rb, &notice->holder->unacked[notice->kind], cookie_less);
}

/* Takes a notice off the queue of a dead holder. */
void binder_notice_discard(struct binder_work *work)
{
	struct binder_notice *notice = notice_of(work);

	if (notice->cleared)
		free_notice(notice);
	else
		put_to_rest(notice);
}

/* @ref is going, and its notices go with it, read or not. */
void binder_notice_cancel(struct binder_ref *ref)
{
	enum binder_notice_kind kind;
	struct binder_notice *notice;

	for (kind = 0; kind < BINDER_NOTICE_KINDS; kind++) {
		if (!ref->notices[kind])
			continue;
		notice = stop_watching(ref, kind);
		spin_lock(&ref->holder->lock);
		free_notice(notice);
		spin_unlock(&ref->holder->lock);
	}
}

/* For a dead holder whose refs are gone: whatever is left was cleared. */
void binder_notice_drop_unacked(struct binder_proc *holder)
{
	enum binder_notice_kind kind;
	struct rb_node *rb;

	spin_lock(&holder->lock);
	for (kind = 0; kind < BINDER_NOTICE_KINDS; kind++) {
		while ((rb = rb_first(&holder->unacked[kind]))) {
			free_notice(rb_entry(rb, struct binder_notice, rb));
			binder_relax(&holder->lock);
		}
	}
	spin_unlock(&holder->lock);
}

/* The lock is dropped between notices, so each gets the state as it is just then. */
static void fire_notices(struct binder_proc *owner, enum binder_notice_kind kind,
			 enum binder_audience audience)
{
	const struct rb_root *watchers = &owner->watchers[kind];
	struct binder_notice *notice;
	struct watch_key next = {};

	spin_lock(&owner->watch_lock);
	while ((notice = watcher_of(binder_rb_find_from(&next, watchers, watcher_compare)))) {
		next = (struct watch_key) { notice->key.ptr, notice->key.holder + 1 };
		if (audience == BINDER_ALL_WATCHERS || notice->frozen != owner->frozen)
			fire_notice(notice, owner->frozen);
		binder_relax(&owner->watch_lock);
	}
	spin_unlock(&owner->watch_lock);
}

void binder_notify_death(struct binder_proc *owner)
{
	fire_notices(owner, BINDER_NOTICE_DEATH, BINDER_ALL_WATCHERS);
}

void binder_notify_freeze(struct binder_proc *owner, enum binder_audience audience)
{
	fire_notices(owner, BINDER_NOTICE_FREEZE, audience);
}
