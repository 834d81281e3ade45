/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_SPECIAL_H
#define CB_OBJECT_SPECIAL_H

#include "cbinder.h"

/*
 * libbinder's objects answer a dump with success even if they write nothing. Ours add this
 * word then, after a 0 that Java reads as "no exception", so that cbinder_dump() can tell.
 */
#define CB_NOTHING_TO_DUMP	0x4e4f4e45

/* Answers a code that is no part of any interface, as libbinder's objects do. */
int cb_special_invoke(const struct cbinder_call *call);

#endif
