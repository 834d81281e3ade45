/* SPDX-License-Identifier: MIT */
/* What .aidl files say. The parser makes it, and linking fills in what is marked so. */
#ifndef AIDL_MODEL_H
#define AIDL_MODEL_H

#include <stdbool.h>
#include <stdint.h>

/* Of types, definitions, parentheses and values. */
#define AIDL_MAX_DEPTH	32
/* Of a name, with its package. */
#define AIDL_MAX_NAME	512

/* @item is NULL after a loop that ran to its end. */
#define for_each_linked(item, first) \
	for (typeof(item) at_##item = (first); (item = at_##item); at_##item = at_##item->next)

struct aidl_scalar {
	enum { SCALAR_INTEGER, SCALAR_BOOLEAN, SCALAR_REAL, SCALAR_TEXT } kind;
	bool wide;		/* an integer of 64 bits, not of 32 */
	int64_t integer;
	double real;
	const char *text;
};

/* The binary ones come first, and those of two marks before those that they begin with. */
enum aidl_operator {
	OP_OR, OP_AND, OP_EQUAL, OP_UNEQUAL, OP_AT_MOST, OP_AT_LEAST, OP_LEFT, OP_RIGHT,
	OP_BIT_OR, OP_XOR, OP_BIT_AND, OP_LESS, OP_GREATER, OP_PLUS, OP_MINUS, OP_TIMES,
	OP_DIVIDE, OP_MODULO, OP_NOT, OP_INVERT,
};

struct aidl_expression {
	enum { EXPR_SCALAR, EXPR_NAME, EXPR_UNARY, EXPR_BINARY, EXPR_LIST } kind;
	struct aidl_scalar scalar;
	const char *name;
	enum aidl_operator operator;
	struct aidl_expression *operands;	/* or a list's items */
	const char *label;			/* of an item that is written NAME=VALUE */
	struct aidl_expression *next;
};

enum aidl_kind {
	AIDL_UNDEFINED,		/* no file defines it */
	AIDL_VOID,
	AIDL_BOOLEAN,
	AIDL_BYTE,
	AIDL_CHAR,
	AIDL_INT,
	AIDL_LONG,
	AIDL_FLOAT,
	AIDL_DOUBLE,
	AIDL_STRING,
	AIDL_CHAR_SEQUENCE,
	AIDL_BINDER,		/* IBinder, or an interface */
	AIDL_FD,
	AIDL_PARCEL_FD,
	AIDL_ARRAY,
	AIDL_LIST,
	AIDL_MAP,
	AIDL_ENUM,
	AIDL_STRUCTURED,	/* a parcelable whose fields are in the file */
	AIDL_UNION,
	AIDL_UNSTRUCTURED,	/* a parcelable that its class writes as it likes */
	AIDL_BUNDLE,
	AIDL_HOLDER,		/* ParcelableHolder */
};

struct aidl_type {
	enum aidl_kind kind;			/* linked, unless it is an array */
	const char *name;			/* as written; NULL for an array */
	struct aidl_type *arguments;		/* between < and >, or an array's element */
	const struct aidl_expression *size;	/* of a fixed array */
	int32_t length;				/* linked: @size's value, or 0 if it has none */
	const struct aidl_definition *definition;	/* linked; NULL if it is built in */
	struct aidl_type *next;
};

/* A method's parameter, or a field of a parcelable or a union. */
struct aidl_variable {
	const char *name;
	struct aidl_type *type;
	bool in, out;
	const struct aidl_expression *initial;	/* a field's default, or NULL */
	struct aidl_variable *next;
};

struct aidl_method {
	const char *name;
	uint32_t code;
	bool oneway;
	struct aidl_type *result;
	struct aidl_variable *parameters;
	struct aidl_method *next;
};

/* An enumerator too. Its value is @offset more than @expression's, or than 0 without one. */
struct aidl_constant {
	const char *name;
	int line;
	struct aidl_type *type;			/* NULL for an enumerator */
	const struct aidl_expression *expression;
	int offset;
	enum { CONSTANT_NEW, CONSTANT_BUSY, CONSTANT_KNOWN, CONSTANT_UNKNOWN } state;
	struct aidl_scalar value;		/* linked */
	struct aidl_constant *next;
};

struct aidl_definition {
	enum aidl_kind kind;
	const char *name;			/* qualified */
	const char *descriptor;			/* an interface's token */
	enum aidl_kind backing;			/* of an enum */
	bool has_body;
	bool vintf;				/* @VintfStability */
	bool sensitive;				/* @SensitiveData */
	uint64_t digest;			/* of its text, without spaces and comments */
	struct aidl_method *methods;
	struct aidl_variable *fields;
	struct aidl_constant *constants;
	const struct aidl_definition *outer;
	const struct aidl_file *file;
	struct aidl_definition *next;		/* in its file, nested or not */
};

struct aidl_import {
	const char *name;
	struct aidl_import *next;
};

struct aidl_file {
	const char *path;			/* printable */
	const char *package;			/* may be empty */
	struct aidl_import *imports;
	struct aidl_definition *definitions;
	long long rank;				/* of two definitions, the higher one's counts */
	struct aidl_symbols *symbols;		/* where its names are looked up */
};

/* The kind of a type that needs no file, or AIDL_UNDEFINED. */
enum aidl_kind aidl_builtin_kind(const char *name);

/* The kind that @type travels as: for an enum, that of its numbers. */
enum aidl_kind aidl_wire_kind(const struct aidl_type *type);

/* Whether a word comes before the value, which is 0 for null and otherwise 1. */
bool aidl_has_null_mark(const struct aidl_type *type);

/* Whether a call has the length of this parameter in place of its value. */
bool aidl_sends_length(const struct aidl_variable *parameter);

/* As in the file, without annotations. */
const char *aidl_type_text(const struct aidl_type *type);
const char *aidl_signature_text(const struct aidl_method *method);

#endif
