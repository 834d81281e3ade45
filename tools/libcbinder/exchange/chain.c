// SPDX-License-Identifier: MIT
/*
 * The calls that a thread is in the middle of, as the driver has stacked them. The driver
 * gives up all of them or none, so a thread has to know what giving one up would cost.
 */
#include "exchange/chain.h"

static __thread struct cb_link *innermost;

void cb_chain_push(struct cb_link *link)
{
	link->outer = innermost;
	innermost = link;
}

void cb_chain_pop(struct cb_link *link)
{
	innermost = link->outer;
}

static struct cb_link *first_live(struct cb_link *link, const struct cbinder *binder)
{
	while (link && (link->binder != binder || link->broken))
		link = link->outer;
	return link;
}

void cb_chain_break(const struct cbinder *binder, int error)
{
	for (struct cb_link *link = innermost; (link = first_live(link, binder));)
		link->broken = error;
}

bool cb_chain_is_empty(const struct cbinder *binder)
{
	return !first_live(innermost, binder);
}

struct cb_link *cb_chain(void)
{
	return innermost;
}

bool cb_chain_reaches(struct cb_link *chain, const struct cbinder *binder, uint32_t handle,
		      pid_t owner)
{
	for (struct cb_link *link = chain; (link = first_live(link, binder)); link = link->outer) {
		if (link->incoming ? owner && link->caller == owner : link->handle == handle)
			return true;
	}
	return false;
}
