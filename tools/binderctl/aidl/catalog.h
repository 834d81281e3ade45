/* SPDX-License-Identifier: MIT */
/* All that the user's .aidl files define. */
#ifndef AIDL_CATALOG_H
#define AIDL_CATALOG_H

#include <stdint.h>

#include "base/records.h"

struct aidl_catalog;
struct aidl_method;

/*
 * Reads @paths, which are strings: each a file, or a tree of .aidl files. With none, the
 * catalog is empty. It warns of a damaged file and goes on without it, and exits if one of
 * @paths cannot be read or has no such file. This calls text_release().
 */
struct aidl_catalog *aidl_load(const struct records *paths);
void aidl_free(struct aidl_catalog *catalog);

/* NULL if it is not known, or if @interface is NULL. It lasts as long as @catalog. */
const struct aidl_method *aidl_find_method(const struct aidl_catalog *catalog,
					   const char *interface, uint32_t code);
const char *aidl_method_name(const struct aidl_method *method);

#endif
