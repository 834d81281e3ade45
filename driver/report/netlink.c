// SPDX-License-Identifier: GPL-2.0
/* Reports of transactions that failed or are held up, for whoever listens. */
#include <net/genetlink.h>

#include "binder_internal.h"
#include "driver/base/reason.h"
#include "driver/report/netlink.h"
#include "uapi/binder_netlink.h"

static const struct genl_multicast_group groups[] = {
	{ .name = BINDER_MCGRP_REPORT },
};

/*
 * Reports name the host's pids, so the family exists only in the host's network namespace.
 * Android stops its own checks on frozen apps if it can join the group.
 */
static struct genl_family family __ro_after_init = {
	.name = BINDER_FAMILY_NAME,
	.version = BINDER_FAMILY_VERSION,
	.module = THIS_MODULE,
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

static bool put_report(struct sk_buff *skb, const struct binder_txn *txn, enum binder_reason why)
{
	const struct binder_thread *to = READ_ONCE(txn->to_thread);
	const struct binder_summary *summary = &txn->summary;
	void *header = genlmsg_put(skb, 0, 0, &family, 0, BINDER_CMD_REPORT);

	if (!header ||
	    nla_put_u32(skb, BINDER_A_REPORT_ERROR, binder_reasons[why].result) ||
	    nla_put_string(skb, BINDER_A_REPORT_CONTEXT, binder_txn_context(txn)->name) ||
	    nla_put_u32(skb, BINDER_A_REPORT_FROM_PID, summary->from.pid) ||
	    nla_put_u32(skb, BINDER_A_REPORT_FROM_TID, summary->from_tid) ||
	    (summary->to.pid && nla_put_u32(skb, BINDER_A_REPORT_TO_PID, summary->to.pid)) ||
	    (to && nla_put_u32(skb, BINDER_A_REPORT_TO_TID, to->tid)) ||
	    (summary->kind == BINDER_REPLY && nla_put_flag(skb, BINDER_A_REPORT_IS_REPLY)) ||
	    nla_put_u32(skb, BINDER_A_REPORT_FLAGS, txn->flags) ||
	    nla_put_u32(skb, BINDER_A_REPORT_CODE, txn->code) ||
	    nla_put_u32(skb, BINDER_A_REPORT_DATA_SIZE, summary->data_size) ||
	    nla_put_string(skb, BINDER_A_REPORT_REASON, binder_reasons[why].name))
		return false;
	genlmsg_end(skb, header);
	return true;
}

void binder_netlink_report(const struct binder_txn *txn, enum binder_reason why)
{
	struct sk_buff *skb;

	if (!genl_has_listeners(&family, &init_net, 0))
		return;
	skb = genlmsg_new(SZ_512, GFP_KERNEL | __GFP_NOWARN);
	if (skb && put_report(skb, txn, why))
		genlmsg_multicast(&family, skb, 0, 0, GFP_KERNEL);
	else
		nlmsg_free(skb);
}

int __init binder_netlink_init(void)
{
	return genl_register_family(&family);
}

void binder_netlink_exit(void)
{
	genl_unregister_family(&family);
}
