/* SPDX-License-Identifier: MIT */
/* All that the user's .aidl files define. */
#ifndef AIDL_CATALOG_H
#define AIDL_CATALOG_H

#include <stdint.h>

#include "base/records.h"

struct aidl_catalog;
struct aidl_definition;
struct aidl_method;

/*
 * Reads @paths, which are strings: each a file, or a tree of .aidl files. With none, the
 * catalog is empty. It warns of a damaged file and goes on without it, and exits if one of
 * @paths does not exist or has no such file.
 *
 * If a name is defined twice, the earlier of @paths counts. Within one, a file outside
 * aidl_api/ comes first, then aidl_api's "current", and then its highest version. A stable
 * interface only grows, so that one describes the older ones too.
 */
struct aidl_catalog *aidl_load(const struct records *paths);
void aidl_free(struct aidl_catalog *catalog);

/* The steps of aidl_load(). @bytes is as aidl_read_file() gives it, and is freed. */
struct aidl_catalog *aidl_catalog_new(void);
void aidl_catalog_add(struct aidl_catalog *catalog, const char *path, long long rank, char *bytes,
		      size_t size);
void aidl_catalog_link(struct aidl_catalog *catalog);

/* A pointer to each struct aidl_file that was parsed. */
const struct records *aidl_catalog_files(const struct aidl_catalog *catalog);

/* The interface whose token is @descriptor, or NULL. */
const struct aidl_definition *aidl_find_interface(const struct aidl_catalog *catalog,
						  const char *descriptor);

/* NULL if it is not known, or if @interface is NULL. It lasts as long as @catalog. */
const struct aidl_method *aidl_find_method(const struct aidl_catalog *catalog,
					   const char *interface, uint32_t code);
const struct aidl_method *aidl_find_method_named(const struct aidl_definition *interface,
						 const char *name);

#endif
