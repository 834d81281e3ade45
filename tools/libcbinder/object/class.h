/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_CLASS_H
#define CB_OBJECT_CLASS_H

#include "cbinder.h"

bool cb_class_is_valid(const struct cbinder_class *kind);

/* The flags of a flat_binder_object of this class. */
uint32_t cb_class_wire_flags(const struct cbinder_class *kind);

#endif
