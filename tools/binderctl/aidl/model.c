// SPDX-License-Identifier: MIT
#include <string.h>

#include "aidl/model.h"
#include "base/memory.h"
#include "base/text.h"

enum aidl_kind aidl_builtin_kind(const char *name)
{
	static const struct {
		enum aidl_kind kind;
		const char *name, *qualified;
	} builtins[] = {
		{ AIDL_VOID, "void" }, { AIDL_BOOLEAN, "boolean" }, { AIDL_BYTE, "byte" },
		{ AIDL_CHAR, "char" }, { AIDL_INT, "int" }, { AIDL_LONG, "long" },
		{ AIDL_FLOAT, "float" }, { AIDL_DOUBLE, "double" },
		{ AIDL_STRING, "String", "java.lang.String" },
		{ AIDL_CHAR_SEQUENCE, "CharSequence", "java.lang.CharSequence" },
		{ AIDL_BINDER, "IBinder", "android.os.IBinder" },
		{ AIDL_FD, "FileDescriptor", "java.io.FileDescriptor" },
		{ AIDL_PARCEL_FD, "ParcelFileDescriptor", "android.os.ParcelFileDescriptor" },
		{ AIDL_HOLDER, "ParcelableHolder", "android.os.ParcelableHolder" },
		{ AIDL_LIST, "List", "java.util.List" },
		{ AIDL_MAP, "Map", "java.util.Map" },
		{ AIDL_BUNDLE, "android.os.Bundle" },
		{ AIDL_BUNDLE, "android.os.PersistableBundle" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(builtins); i++) {
		if (!strcmp(name, builtins[i].name) ||
		    (builtins[i].qualified && !strcmp(name, builtins[i].qualified)))
			return builtins[i].kind;
	}
	return AIDL_UNDEFINED;
}

enum aidl_kind aidl_wire_kind(const struct aidl_type *type)
{
	return type->kind == AIDL_ENUM ? type->definition->backing : type->kind;
}

bool aidl_has_null_mark(const struct aidl_type *type)
{
	switch (type->kind) {
	case AIDL_CHAR_SEQUENCE:
	case AIDL_PARCEL_FD:
	case AIDL_STRUCTURED:
	case AIDL_UNION:
	case AIDL_UNSTRUCTURED:
	case AIDL_BUNDLE:
	case AIDL_HOLDER:
		return true;
	default:
		return false;
	}
}

bool aidl_sends_length(const struct aidl_variable *parameter)
{
	return !parameter->in && parameter->type->kind == AIDL_ARRAY && !parameter->type->size;
}

const char *aidl_type_text(const struct aidl_type *type)
{
	const char *arguments = NULL, *brackets = "";
	const struct aidl_type *argument;

	for (; type->kind == AIDL_ARRAY; type = type->arguments)
		brackets = text("%s[%.0d]", brackets, type->length);
	for_each_linked(argument, type->arguments)
		arguments = text("%s%s%s", arguments ?: "", arguments ? ", " : "<",
				 aidl_type_text(argument));
	return text("%s%s%s%s", type->name, arguments ?: "", arguments ? ">" : "", brackets);
}

const char *aidl_signature_text(const struct aidl_method *method)
{
	const struct aidl_variable *parameter;
	const char *list = "";

	for_each_linked(parameter, method->parameters) {
		const char *direction = parameter->in ? "inout " : "out ";

		list = text("%s%s%s %s%s", list, parameter->out ? direction : "",
			    aidl_type_text(parameter->type), parameter->name,
			    parameter->next ? ", " : "");
	}
	return text("%s%s %s(%s)", method->oneway ? "oneway " : "", aidl_type_text(method->result),
		    method->name, list);
}
