/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_CACHE_H
#define CB_SERVICE_CACHE_H

#include "cbinder.h"

/* Returns a reference, or NULL. */
struct cbinder_object *cb_cache_find(struct cbinder *binder, const char *name);
void cb_cache_add(struct cbinder *binder, const char *name, struct cbinder_object *object);

/* Drops the services that are dead, and the one called @name unless that is NULL. */
void cb_cache_forget(struct cbinder *binder, const char *name);
void cb_cache_clear(struct cbinder *binder);

#endif
