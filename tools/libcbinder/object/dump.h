/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_DUMP_H
#define CB_OBJECT_DUMP_H

#include "cbinder.h"

int cb_dump_invoke(const struct cbinder_call *call);

#endif
