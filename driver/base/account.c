// SPDX-License-Identifier: GPL-2.0
/*
 * The allowance: how much of the driver's memory each tenant has, and may have uncharged.
 *
 * A tenant is a container that root has started, or else a user of the host. It can make
 * cgroups, mounts and namespaces at will, and none of those makes it a new tenant. Each
 * pair of a cgroup and a uid within it has a share, of at most half of the allowance, so
 * that one app or service cannot take it all.
 */
#include <linux/cred.h>
#include <linux/hashtable.h>
#include <linux/memcontrol.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>
#include <linux/user_namespace.h>

#include "driver/base/account.h"
#include "driver/base/limits.h"

/* A share tells its tenant only of steps of this size, so most calls leave the tenant alone. */
#define STEP SZ_16K

static unsigned long allowance_kb = ULONG_MAX;
module_param(allowance_kb, ulong, 0644);
MODULE_PARM_DESC(allowance_kb,
		 "What each container or user may have uncharged (default: RAM/8, at most 512 MiB)");

/* A tenant, or a share of one. */
struct binder_account {
	u32 users;			/* under accounts_lock */
	struct binder_account *tenant;	/* NULL in a tenant */
	const void *place;		/* a pid namespace or a cgroup; only ever compared */
	kuid_t uid;
	atomic_long_t bytes;		/* charged or not; a tenant's is the sum of @told */
	atomic_long_t told;
	struct hlist_node entry;
};

/* Procs end in an RCU callback, so the lock is taken with interrupts off. */
static DEFINE_HASHTABLE(accounts, 8);
static DEFINE_SPINLOCK(accounts_lock);

int __init binder_account_init(void)
{
	unsigned long ram_kb = totalram_pages() << (PAGE_SHIFT - 10);

	if (allowance_kb == ULONG_MAX)
		allowance_kb = min(ram_kb / BINDER_ALLOWANCE_DIVISOR, BINDER_MAX_ALLOWANCE_KB);
	return 0;
}

/* In bytes. */
static long half_allowance(void)
{
	return min_t(unsigned long, READ_ONCE(allowance_kb), LONG_MAX / SZ_2K) * SZ_512;
}

static struct binder_account *get_account(struct binder_account *tenant, const void *place,
					  kuid_t uid)
{
	struct binder_account *account, *new = kmalloc(sizeof(*new), GFP_KERNEL_ACCOUNT);
	unsigned long key = (unsigned long)tenant + (unsigned long)place + __kuid_val(uid);

	if (!new)
		return NULL;
	*new = (struct binder_account) { .tenant = tenant, .place = place, .uid = uid };
	spin_lock_irq(&accounts_lock);
	hash_for_each_possible(accounts, account, entry, key) {
		if (account->tenant == tenant && account->place == place &&
		    uid_eq(account->uid, uid))
			break;
	}
	if (!account) {
		if (tenant)
			tenant->users++;
		hash_add(accounts, &new->entry, key);
		swap(account, new);
	}
	account->users++;
	spin_unlock_irq(&accounts_lock);
	kfree(new);
	return account;
}

void binder_account_put(struct binder_account *account)
{
	unsigned long flags;

	spin_lock_irqsave(&accounts_lock, flags);
	while (account && !--account->users) {
		struct binder_account *tenant = account->tenant;

		hash_del(&account->entry);
		WARN(atomic_long_read(&account->bytes), "binder: an account does not add up\n");
		if (tenant)
			atomic_long_sub(atomic_long_read(&account->told), &tenant->bytes);
		kfree(account);
		account = tenant;
	}
	spin_unlock_irqrestore(&accounts_lock, flags);
}

/* The host's user who answers for @uid in @ns. */
static kuid_t host_user(const struct user_namespace *ns, kuid_t uid)
{
	for (; ns->parent; ns = ns->parent)
		uid = ns->owner;
	return uid;
}

static struct binder_account *tenant_of_current(void)
{
	const struct pid *pid = task_pid(current);
	const struct pid_namespace *outermost = pid->level ? pid->numbers[1].ns : NULL;

	if (outermost && uid_eq(host_user(outermost->user_ns, GLOBAL_ROOT_UID), GLOBAL_ROOT_UID))
		return get_account(NULL, outermost, GLOBAL_ROOT_UID);
	return get_account(NULL, NULL, host_user(current_user_ns(), current_uid()));
}

/* Returns the current task's share, or NULL. */
struct binder_account *binder_account_of_current(void)
{
	struct mem_cgroup *memcg = get_mem_cgroup_from_mm(current->mm);
	struct binder_account *tenant = tenant_of_current();
	struct binder_account *share = tenant ? get_account(tenant, memcg, current_uid()) : NULL;

	binder_account_put(tenant);
	mem_cgroup_put(memcg);
	return share;
}

/**
 * binder_account_add() - count bytes that are allocated or freed
 * @share: who has them
 * @bytes: negative for those that are freed
 *
 * What a share has beyond its half is charged, and so costs its tenant's other shares
 * nothing.
 *
 * Context: any; it takes no lock.
 * Return: whether @share is within the allowance afterwards.
 */
bool binder_account_add(struct binder_account *share, long bytes)
{
	long total = atomic_long_add_return(bytes, &share->bytes);
	long half = half_allowance(), told;

	/* It looks again after each change, which may have overwritten a later one. */
	while ((told = min(round_up(total, STEP), half)) != atomic_long_read(&share->told)) {
		atomic_long_add(told - atomic_long_xchg(&share->told, told), &share->tenant->bytes);
		total = atomic_long_read(&share->bytes);
	}
	return total <= half && atomic_long_read(&share->tenant->bytes) <= 2 * half;
}

/* How many more bytes @share may have uncharged. Negative if it is past that. */
long binder_account_room(const struct binder_account *share)
{
	return min(half_allowance() - atomic_long_read(&share->bytes),
		   2 * half_allowance() - atomic_long_read(&share->tenant->bytes));
}

/* Whether that room is down to 1/@divisor of the allowance. */
bool binder_account_is_low(const struct binder_account *share, int divisor)
{
	return binder_account_room(share) <= 2 * half_allowance() / divisor;
}
