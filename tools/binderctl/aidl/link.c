// SPDX-License-Identifier: MIT
#include "aidl/evaluate.h"
#include "aidl/link.h"
#include "aidl/symbols.h"

static int32_t fixed_length(const struct aidl_definition *scope, const struct aidl_expression *size)
{
	struct aidl_scalar value;

	if (!size || aidl_evaluate(scope, size, &value))
		return 0;
	return value.integer > 0 && value.integer <= INT32_MAX ? value.integer : 0;
}

static void link_type(const struct aidl_definition *scope, struct aidl_type *type)
{
	struct aidl_type *argument;
	const char *name;

	for_each_linked(argument, type->arguments)
		link_type(scope, argument);
	if (type->kind == AIDL_ARRAY) {
		type->length = fixed_length(scope, type->size);
		return;
	}
	name = symbols_qualify(scope, type->name);
	type->kind = aidl_builtin_kind(name);
	if (type->kind == AIDL_UNDEFINED)
		type->definition = symbols_find(&scope->file->symbols->by_name, name);
	if (type->definition)
		type->kind = type->definition->kind;
}

static void link_variables(const struct aidl_definition *scope, const struct aidl_variable *first)
{
	const struct aidl_variable *variable;

	for_each_linked(variable, first)
		link_type(scope, variable->type);
}

void aidl_link(const struct aidl_definition *definition)
{
	const struct aidl_method *method;
	struct aidl_constant *constant;

	for_each_linked(constant, definition->constants)
		aidl_settle(definition, constant);
	link_variables(definition, definition->fields);
	for_each_linked(method, definition->methods) {
		link_type(definition, method->result);
		link_variables(definition, method->parameters);
	}
}
