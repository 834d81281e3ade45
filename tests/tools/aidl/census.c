// SPDX-License-Identifier: MIT
/*
 * usage: census PATH...
 *
 * Prints how many .aidl files were parsed, how many methods they have, and of how many
 * every call and reply can be decoded to its end, whatever the values.
 */
#include <stdio.h>

#include "aidl/catalog.h"
#include "aidl/model.h"

/* A Bundle, and a List or Map without types, do not count: they may hold any parcelable. */
static bool is_decodable(const struct aidl_type *type, int depth)
{
	const struct aidl_variable *field;
	const struct aidl_type *argument;

	switch (type->kind) {
	case AIDL_UNDEFINED:
	case AIDL_UNSTRUCTURED:
	case AIDL_BUNDLE:
	case AIDL_HOLDER:
		return false;
	case AIDL_ARRAY:
	case AIDL_LIST:
	case AIDL_MAP:
		for_each_linked(argument, type->arguments) {
			if (!is_decodable(argument, depth))
				return false;
		}
		return type->arguments;
	case AIDL_STRUCTURED:
	case AIDL_UNION:
		for_each_linked(field, type->definition->fields) {
			if (depth == AIDL_MAX_DEPTH || !is_decodable(field->type, depth + 1))
				return false;
		}
		return true;
	default:
		return true;
	}
}

static bool is_fully_decodable(const struct aidl_method *method)
{
	const struct aidl_variable *parameter;

	for_each_linked(parameter, method->parameters) {
		if (!is_decodable(parameter->type, 0))
			return false;
	}
	return is_decodable(method->result, 0);
}

int main(int argc, char **argv)
{
	struct aidl_catalog *catalog = aidl_load(&(struct records) { argv + 1, argc - 1 });
	const struct aidl_definition *definition;
	size_t methods = 0, decodable = 0;
	const struct aidl_method *method;
	struct aidl_file **file;

	for_each_record(file, aidl_catalog_files(catalog)) {
		for_each_linked(definition, (*file)->definitions) {
			if (aidl_find_interface(catalog, definition->descriptor) != definition)
				continue;
			for_each_linked(method, definition->methods) {
				methods++;
				decodable += is_fully_decodable(method);
			}
		}
	}
	printf("%zu %zu %zu\n", aidl_catalog_files(catalog)->count, methods, decodable);
	aidl_free(catalog);
	return 0;
}
