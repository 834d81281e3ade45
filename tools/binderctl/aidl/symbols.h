/* SPDX-License-Identifier: MIT */
/* Which definition a name stands for. */
#ifndef AIDL_SYMBOLS_H
#define AIDL_SYMBOLS_H

#include "aidl/arena.h"
#include "aidl/model.h"
#include "base/records.h"

struct definition_table {
	struct name_set names;
	struct records definitions;	/* a pointer for each of @names */
};

struct aidl_symbols {
	struct arena arena;
	struct definition_table by_name, by_descriptor;
};

/*
 * Of two definitions with one name, one with a body counts, then that of the file with the
 * higher rank, and then the first. If it comes to that and they differ, this warns.
 */
void symbols_add(struct aidl_symbols *symbols, struct aidl_definition *definition);
void symbols_free(struct aidl_symbols *symbols);

/* NULL if there is none. Any thread may ask. */
const struct aidl_definition *symbols_find(const struct definition_table *table, const char *name);

/* The qualified form of the type's name @name, as it is written within @scope. */
const char *symbols_qualify(const struct aidl_definition *scope, const char *name);

#endif
