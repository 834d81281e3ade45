/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_FLATTEN_H
#define CB_OBJECT_FLATTEN_H

#include "cbinder.h"
#include "uapi/binder.h"

/* Describes @object as the driver wants it. */
void cb_object_flatten(const struct cbinder_object *object, struct flat_binder_object *flat);

#endif
