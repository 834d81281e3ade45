// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/symbols.h"
#include "base/strings.h"
#include "base/text.h"

/* Above 0 if @new counts in place of @old, and 0 if nothing tells them apart. */
static int compare_claims(const struct aidl_definition *new, const struct aidl_definition *old)
{
	return compare_numbers(new->has_body, old->has_body) ?:
	       compare_numbers(new->file->rank, old->file->rank);
}

/* Returns the definition that has @name afterwards. */
static const struct aidl_definition *claim(struct definition_table *table, const char *name,
					   struct aidl_definition *definition)
{
	size_t number = name_number(&table->names, name);
	struct aidl_definition **slot;

	if (number > table->definitions.count)
		add_record(&table->definitions, sizeof(*slot));
	slot = (struct aidl_definition **)table->definitions.items + number - 1;
	if (!*slot || compare_claims(definition, *slot) > 0)
		*slot = definition;
	return *slot;
}

void symbols_add(struct aidl_symbols *symbols, struct aidl_definition *definition)
{
	const struct aidl_definition *used = claim(&symbols->by_name, definition->name, definition);

	if (definition->kind == AIDL_BINDER && definition->has_body)
		claim(&symbols->by_descriptor, definition->descriptor, definition);
	if (used->has_body && !compare_claims(definition, used) &&
	    definition->digest != used->digest)
		warnx("%s defines %s differently from %s, which is used", definition->file->path,
		      definition->name, used->file->path);
}

static void table_free(struct definition_table *table)
{
	name_set_free(&table->names);
	free(table->definitions.items);
}

void symbols_free(struct aidl_symbols *symbols)
{
	table_free(&symbols->by_name);
	table_free(&symbols->by_descriptor);
	arena_free(&symbols->arena);
}

const struct aidl_definition *symbols_find(const struct definition_table *table, const char *name)
{
	struct aidl_definition *const *definitions = table->definitions.items;
	size_t number = find_name(&table->names, name);

	return number ? definitions[number - 1] : NULL;
}

/* An import of a.Outer serves Outer.Inner, and one of a.Outer.Inner serves that and Inner. */
static const char *imported(const struct aidl_file *file, const char *name)
{
	const char *whole = text(".%s", name), *first = text(".%s", before(name, "."));
	const struct aidl_import *import;

	for_each_linked(import, file->imports) {
		if (has_suffix(import->name, whole))
			return import->name;
		if (has_suffix(import->name, first))
			return text("%s%s", import->name, whole + strlen(first));
	}
	return NULL;
}

const char *symbols_qualify(const struct aidl_definition *scope, const char *name)
{
	const struct aidl_file *file = scope->file;
	const struct definition_table *table = &file->symbols->by_name;
	size_t mark = text_mark();
	const char *qualified;

	if (aidl_builtin_kind(name))
		return name;
	for (; scope; scope = scope->outer) {
		qualified = text("%s.%s", scope->name, name);
		if (symbols_find(table, qualified))
			return qualified;
		text_release_to(mark);
	}
	qualified = imported(file, name);
	if (qualified)
		return qualified;
	qualified = text("%s.%s", file->package, name);
	return symbols_find(table, qualified) || aidl_builtin_kind(qualified) ? qualified : name;
}
