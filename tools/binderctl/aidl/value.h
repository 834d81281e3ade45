/* SPDX-License-Identifier: MIT */
/* Reading one value of any type. Values are temporary, as the strings of base/text.h are. */
#ifndef AIDL_VALUE_H
#define AIDL_VALUE_H

#include <stdint.h>

#include "aidl/model.h"
#include "aidl/wire.h"

enum aidl_form {
	FORM_NULL,
	FORM_LITERAL,		/* @text is a number, true or false */
	FORM_WORD,		/* @text is an enumerator, inf or nan */
	FORM_STRING,		/* @text is not yet printable; bytes are in hexadecimal */
	FORM_HANDLE,		/* @number */
	FORM_LOCAL,		/* an object of the receiver's own; @number is its address there */
	FORM_FD,		/* @text is what it leads to, or NULL */
	FORM_LENGTH,		/* of an array that the callee is to fill: @number */
	FORM_LIST,		/* @items */
	FORM_FIELDS,		/* @items, with names */
	FORM_ENTRIES,		/* @items: a key, its value, the next key */
	FORM_UNDECODED,		/* for @cause and the reason @text; @items is its start, if any */
};

struct aidl_value {
	enum aidl_form form;
	const char *name;
	const struct aidl_type *type;	/* NULL if the value has named its own */
	const char *text;
	int64_t number;
	enum aidl_outcome cause;
	struct aidl_value *items, *next;
};

/* These always give a value. If @wire stops, that or one within it is FORM_UNDECODED. */
struct aidl_value *read_value(struct wire *wire, const struct aidl_type *type);
struct aidl_value *read_length(struct wire *wire, const struct aidl_type *type);

#endif
