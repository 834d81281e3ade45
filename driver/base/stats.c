// SPDX-License-Identifier: GPL-2.0
/* Ids and counts of objects, all per CPU so that calls share no cache line. */
#include "binder_internal.h"
#include "driver/base/stats.h"

#define ID_BATCH 256

DEFINE_PER_CPU(struct binder_stats, binder_stats);

const char *const binder_stat_names[BINDER_NR_STATS] = {
	[BINDER_STAT_PROC] = "proc",
	[BINDER_STAT_THREAD] = "thread",
	[BINDER_STAT_NODE] = "node",
	[BINDER_STAT_REF] = "ref",
	[BINDER_STAT_DEATH] = "death",
	[BINDER_STAT_FREEZE] = "freeze",
	[BINDER_STAT_TXN] = "transaction",
	[BINDER_STAT_RESULT] = "transaction_complete",
	[BINDER_STAT_PAGE] = "page",
};

/* Both in the order of their numbers. */
static const char *const command_names[BINDER_NR_COMMANDS] = {
	"BC_TRANSACTION", "BC_REPLY", "BC_ACQUIRE_RESULT", "BC_FREE_BUFFER",
	"BC_INCREFS", "BC_ACQUIRE", "BC_RELEASE", "BC_DECREFS",
	"BC_INCREFS_DONE", "BC_ACQUIRE_DONE", "BC_ATTEMPT_ACQUIRE",
	"BC_REGISTER_LOOPER", "BC_ENTER_LOOPER", "BC_EXIT_LOOPER",
	"BC_REQUEST_DEATH_NOTIFICATION", "BC_CLEAR_DEATH_NOTIFICATION",
	"BC_DEAD_BINDER_DONE", "BC_TRANSACTION_SG", "BC_REPLY_SG",
	"BC_REQUEST_FREEZE_NOTIFICATION", "BC_CLEAR_FREEZE_NOTIFICATION",
	"BC_FREEZE_NOTIFICATION_DONE",
};

static const char *const return_names[BINDER_NR_RETURNS] = {
	"BR_ERROR", "BR_OK", "BR_TRANSACTION", "BR_REPLY",
	"BR_ACQUIRE_RESULT", "BR_DEAD_REPLY", "BR_TRANSACTION_COMPLETE",
	"BR_INCREFS", "BR_ACQUIRE", "BR_RELEASE", "BR_DECREFS",
	"BR_ATTEMPT_ACQUIRE", "BR_NOOP", "BR_SPAWN_LOOPER", "BR_FINISHED",
	"BR_DEAD_BINDER", "BR_CLEAR_DEATH_NOTIFICATION_DONE", "BR_FAILED_REPLY",
	"BR_FROZEN_REPLY", "BR_ONEWAY_SPAM_SUSPECT", "BR_TRANSACTION_PENDING_FROZEN",
	"BR_FROZEN_BINDER", "BR_CLEAR_FREEZE_NOTIFICATION_DONE",
};

const char *binder_command_name(unsigned int nr)
{
	return nr < BINDER_NR_COMMANDS ? command_names[nr] : "unknown";
}

const char *binder_return_name(unsigned int nr)
{
	return nr < BINDER_NR_RETURNS ? return_names[nr] : "unknown";
}

/* The counts of all CPUs. */
struct binder_stats binder_stats_sum(void)
{
	struct binder_stats sum = {};
	enum binder_stat stat;
	int cpu;

	for_each_possible_cpu(cpu) {
		const struct binder_stats *stats = per_cpu_ptr(&binder_stats, cpu);

		for (stat = 0; stat < BINDER_NR_STATS; stat++) {
			sum.created[stat] += READ_ONCE(stats->created[stat]);
			sum.destroyed[stat] += READ_ONCE(stats->destroyed[stat]);
		}
		sum.spins_won += READ_ONCE(stats->spins_won);
		sum.spins_lost += READ_ONCE(stats->spins_lost);
	}
	return sum;
}

void binder_traffic_add(struct binder_traffic *sum, const struct binder_traffic *traffic)
{
	unsigned int i;

	for (i = 0; i < BINDER_NR_COMMANDS; i++)
		sum->commands[i] += READ_ONCE(traffic->commands[i]);
	for (i = 0; i < BINDER_NR_RETURNS; i++)
		sum->returns[i] += READ_ONCE(traffic->returns[i]);
}

/* Returns a positive number that names an object in logs. Nothing is looked up by it. */
u32 binder_new_id(void)
{
	static DEFINE_PER_CPU(u32, next_id);
	static atomic_t batches;
	u32 *next = get_cpu_ptr(&next_id);
	u32 id;

	if (*next % ID_BATCH == 0)
		*next = (atomic_fetch_inc(&batches) * ID_BATCH & INT_MAX) + 1;
	id = (*next)++;
	put_cpu_ptr(&next_id);
	return id;
}

void binder_stats_exit(void)
{
	struct binder_stats sum;
	enum binder_stat stat;

	/* Procs end in an RCU callback. */
	rcu_barrier();
	sum = binder_stats_sum();
	for (stat = 0; stat < BINDER_NR_STATS; stat++)
		WARN(sum.created[stat] != sum.destroyed[stat], "binder: leaked %ld of %s\n",
		     sum.created[stat] - sum.destroyed[stat], binder_stat_names[stat]);
}
