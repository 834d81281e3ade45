/* SPDX-License-Identifier: GPL-2.0 */
/* Ids, and what is counted. */
#ifndef BINDER_STATS_H
#define BINDER_STATS_H

#include <linux/compiler.h>
#include <linux/percpu.h>

#include "uapi/binder.h"

#define BINDER_NR_COMMANDS	(_IOC_NR(BC_FREEZE_NOTIFICATION_DONE) + 1)
#define BINDER_NR_RETURNS	(_IOC_NR(BR_CLEAR_FREEZE_NOTIFICATION_DONE) + 1)

/* How many of each BC_ and BR_ code. One thread writes, anyone may read. */
struct binder_traffic {
	u32 commands[BINDER_NR_COMMANDS];
	u32 returns[BINDER_NR_RETURNS];
};

static inline void binder_traffic_count(u32 *counters, u32 code)
{
	WRITE_ONCE(counters[_IOC_NR(code)], counters[_IOC_NR(code)] + 1);
}

const char *binder_command_name(unsigned int nr);
const char *binder_return_name(unsigned int nr);
void binder_traffic_add(struct binder_traffic *sum, const struct binder_traffic *traffic);

enum binder_stat {
	BINDER_STAT_PROC,
	BINDER_STAT_THREAD,
	BINDER_STAT_NODE,
	BINDER_STAT_REF,
	BINDER_STAT_DEATH,
	BINDER_STAT_FREEZE,
	BINDER_STAT_TXN,
	BINDER_STAT_RESULT,
	BINDER_STAT_PAGE,
	BINDER_NR_STATS
};

struct binder_stats {
	unsigned long created[BINDER_NR_STATS];
	unsigned long destroyed[BINDER_NR_STATS];
	unsigned long spins_won;	/* busy polls that found work in time */
	unsigned long spins_lost;
};

DECLARE_PER_CPU(struct binder_stats, binder_stats);

static inline void binder_stat_created(enum binder_stat stat)
{
	this_cpu_inc(binder_stats.created[stat]);
}

static inline void binder_stat_destroyed(enum binder_stat stat)
{
	this_cpu_inc(binder_stats.destroyed[stat]);
}

extern const char *const binder_stat_names[BINDER_NR_STATS];

struct binder_stats binder_stats_sum(void);
u32 binder_new_id(void);
void binder_stats_exit(void);

#endif
