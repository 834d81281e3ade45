// SPDX-License-Identifier: MIT
/* What a class's flags ask of the driver. */
#include <sched.h>

#include "object/class.h"
#include "uapi/binder.h"

#define MINIMUM_BITS	(CBINDER_MIN_NICE(-1) | CBINDER_MIN_FIFO(0) | CBINDER_MIN_RR(0))
#define POLICY(policy)	((policy) << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT)

enum {
	LEAST_NICE	= -20,
	MOST_NICE	= 19,	/* as a minimum priority, it asks for nothing */
	MOST_REAL_TIME	= 99,
};

/* The number that was given to CBINDER_MIN_NICE() or one of its like. */
static int minimum_of(const struct cbinder_class *kind)
{
	return (int16_t)(kind->flags >> 16);
}

/* The same flag with its number taken out, or 0 if the class names no minimum. */
static unsigned int minimum_kind_of(const struct cbinder_class *kind)
{
	return kind->flags & MINIMUM_BITS & 0xffff;
}

bool cb_class_is_valid(const struct cbinder_class *kind)
{
	int minimum = minimum_of(kind);

	if (kind->flags & ~(CBINDER_NO_FDS | CBINDER_VINTF | CBINDER_INHERIT_RT | MINIMUM_BITS))
		return false;
	switch (minimum_kind_of(kind)) {
	case 0:
		return !minimum;
	case CBINDER_MIN_NICE(0):
		return minimum >= LEAST_NICE && minimum <= MOST_NICE;
	case CBINDER_MIN_FIFO(0):
	case CBINDER_MIN_RR(0):
		return minimum >= 1 && minimum <= MOST_REAL_TIME;
	default:
		return false;
	}
}

static uint32_t priority_flags(const struct cbinder_class *kind)
{
	uint8_t minimum = minimum_of(kind);

	switch (minimum_kind_of(kind)) {
	case CBINDER_MIN_NICE(0):
		/*
		 * SCHED_OTHER is 0, which alone asks for mainline's rule, and that ignores
		 * a negative value. SCHED_BATCH is the other policy that has nice values.
		 */
		if (minimum_of(kind) < 0 && !(kind->flags & CBINDER_INHERIT_RT))
			return POLICY(SCHED_BATCH) | minimum;
		return minimum;
	case CBINDER_MIN_FIFO(0):
		return POLICY(SCHED_FIFO) | minimum;
	case CBINDER_MIN_RR(0):
		return POLICY(SCHED_RR) | minimum;
	default:
		return MOST_NICE;
	}
}

uint32_t cb_class_wire_flags(const struct cbinder_class *kind)
{
	uint32_t flags = priority_flags(kind);

	if (kind->flags & CBINDER_INHERIT_RT)
		flags |= FLAT_BINDER_FLAG_INHERIT_RT;
	if (!(kind->flags & CBINDER_NO_FDS))
		flags |= FLAT_BINDER_FLAG_ACCEPTS_FDS;
	return flags;
}
