/* SPDX-License-Identifier: GPL-2.0 */
/* How much userspace may ask for. Documentation/security.md gives the reasons. */
#ifndef BINDER_LIMITS_H
#define BINDER_LIMITS_H

#include <linux/sizes.h>

/* For each proc. */
#define BINDER_MAX_MAPPING	SZ_4M
#define BINDER_MAX_NODES	262144
#define BINDER_MAX_HANDLES	262144
#define BINDER_MAX_NOTICES	262144
#define BINDER_MAX_THREADS	4096
#define BINDER_MAX_FDS		16384	/* on their way to it */

/* For each tenant, unless allowance_kb= says otherwise: a fraction of RAM, up to a maximum. */
#define BINDER_ALLOWANCE_DIVISOR	8
#define BINDER_MAX_ALLOWANCE_KB		(512UL * 1024)

/* With only this fraction of the allowance left, a proc... */
#define BINDER_LOW_FOR_PAGES	4	/* ...keeps no new page once it is free */
#define BINDER_LOW_FOR_ONEWAY	8	/* ...takes oneway calls only while it has few buffers */
#define BINDER_LOW_FOR_CALLS	16	/* ...takes others only while it has twice as many */
#define BINDER_FEW_BUFFERS	4096

/* For each thread. */
#define BINDER_MAX_UNREAD	65536	/* results of its own transactions */
#define BINDER_MAX_DEPTH	256	/* calls in one chain */

/* For each binderfs mount, and for the devices= parameter. */
#define BINDER_MAX_DEVICES	1024

/* For each device. */
#define BINDER_MAX_FAILURES	64	/* remembered; see driver/report/report.c */

/* The most entries that a search looks at while it holds a spinlock. */
#define BINDER_MAX_SCAN		8192

#endif
