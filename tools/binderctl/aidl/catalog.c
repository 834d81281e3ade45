// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include <cbinder.h>

#include "aidl/catalog.h"
#include "aidl/link.h"
#include "aidl/parse.h"
#include "aidl/symbols.h"
#include "aidl/tree.h"
#include "base/memory.h"
#include "base/terminal.h"
#include "pasted/encoding.h"
#include "pasted/plain.h"

/* A frozen file's rank is its version. Each of the user's paths has a range of ranks. */
enum {
	RANK_CURRENT = 1000000,
	RANK_SOURCE,
	RANKS_PER_PATH,
};

struct aidl_catalog {
	struct aidl_symbols symbols;
	struct records files;
};

static struct aidl_type int_type = { AIDL_INT, "int" }, string_type = { AIDL_STRING, "String" };

/* The compiler adds these to each stable interface. */
static const struct aidl_method implicit_methods[] = {
	{ "getInterfaceVersion", CBINDER_LAST_CODE, .result = &int_type },
	{ "getInterfaceHash", CBINDER_LAST_CODE - 1, .result = &string_type },
};

struct aidl_catalog *aidl_catalog_new(void)
{
	return checked(calloc(1, sizeof(struct aidl_catalog)));
}

void aidl_catalog_add(struct aidl_catalog *catalog, const char *path, long long rank, char *bytes,
		      size_t size)
{
	struct arena *arena = &catalog->symbols.arena;
	struct aidl_file *file = arena_take(arena, sizeof(*file));
	struct aidl_definition *definition;
	size_t mark = text_mark();
	struct scanner scanner;

	file->path = arena_copy(arena, printable(path));
	file->rank = rank;
	file->symbols = &catalog->symbols;
	decode_if_utf16(&bytes, &size);
	make_plain(bytes, size);
	scan_start(&scanner, bytes, arena);
	parse_file(&scanner, file);
	if (scanner.error) {
		warnx("%s:%d: %s; the file is left out", file->path, scanner.line, scanner.error);
	} else {
		*(struct aidl_file **)add_record(&catalog->files, sizeof(file)) = file;
		for_each_linked(definition, file->definitions)
			symbols_add(&catalog->symbols, definition);
	}
	free(bytes);
	text_release_to(mark);
}

void aidl_catalog_link(struct aidl_catalog *catalog)
{
	const struct aidl_definition *definition;
	size_t mark = text_mark();
	struct aidl_file **file;

	for_each_record(file, &catalog->files) {
		for_each_linked(definition, (*file)->definitions) {
			aidl_link(definition);
			text_release_to(mark);
		}
	}
}

const struct records *aidl_catalog_files(const struct aidl_catalog *catalog)
{
	return &catalog->files;
}

/* Frozen files are below aidl_api/MODULE/VERSION/. */
static long rank_of(const char *path)
{
	const char *frozen = strstr(path, "aidl_api/"), *slash;
	long version;

	slash = frozen ? strchr(frozen + strlen("aidl_api/"), '/') : NULL;
	if (!slash)
		return RANK_SOURCE;
	version = strtol(slash + 1, NULL, 10);
	return version > 0 && version < RANK_CURRENT ? version : RANK_CURRENT;
}

static void add_tree(struct aidl_catalog *catalog, const char *top, long long least_rank)
{
	struct records paths = aidl_list_files(top);
	char **path;

	for_each_record(path, &paths) {
		size_t size;
		char *bytes = aidl_read_file(*path, &size);

		if (bytes)
			aidl_catalog_add(catalog, *path, least_rank + rank_of(*path), bytes, size);
		free(*path);
	}
	free(paths.items);
}

struct aidl_catalog *aidl_load(const struct records *paths)
{
	struct aidl_catalog *catalog = aidl_catalog_new();
	long long least_rank = 0;
	char **path;

	for_each_record(path, paths) {
		least_rank -= RANKS_PER_PATH;
		add_tree(catalog, *path, least_rank);
	}
	aidl_catalog_link(catalog);
	return catalog;
}

void aidl_free(struct aidl_catalog *catalog)
{
	symbols_free(&catalog->symbols);
	free(catalog->files.items);
	free(catalog);
}

const struct aidl_definition *aidl_find_interface(const struct aidl_catalog *catalog,
						  const char *descriptor)
{
	return symbols_find(&catalog->symbols.by_descriptor, descriptor);
}

/* By @name, or by @code if that is NULL. */
static bool matches(const struct aidl_method *method, const char *name, uint32_t code)
{
	return name ? !strcmp(method->name, name) : method->code == code;
}

static const struct aidl_method *find_method(const struct aidl_definition *interface,
					     const char *name, uint32_t code)
{
	const struct aidl_method *method;

	for_each_linked(method, interface->methods) {
		if (matches(method, name, code))
			return method;
	}
	for (size_t i = 0; i < ARRAY_SIZE(implicit_methods); i++) {
		if (matches(&implicit_methods[i], name, code))
			return &implicit_methods[i];
	}
	return NULL;
}

const struct aidl_method *aidl_find_method(const struct aidl_catalog *catalog,
					   const char *interface, uint32_t code)
{
	const struct aidl_definition *found = NULL;

	if (interface)
		found = aidl_find_interface(catalog, interface);
	return found ? find_method(found, NULL, code) : NULL;
}

const struct aidl_method *aidl_find_method_named(const struct aidl_definition *interface,
						 const char *name)
{
	return find_method(interface, name, 0);
}
