// SPDX-License-Identifier: MIT
#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "aidl/evaluate.h"
#include "aidl/expression.h"
#include "aidl/model.h"
#include "base/describe.h"
#include "base/options.h"
#include "base/status.h"
#include "base/strings.h"
#include "services/question.h"
#include "values/callback.h"
#include "values/method_arguments.h"
#include "values/request.h"

/* No process can map more. */
#define MAX_REQUEST	(4 << 20)

struct writer {
	const struct aidl_catalog *catalog;
	const struct aidl_method *method;
	struct cbinder_parcel *request;
	const char *parameter;
	const struct aidl_definition *scope;	/* whose constants the expression may name */
	int depth;
};

/* A NULL @expression stands for a field that is left out, and has no default. */
static void write_typed(struct writer *writer, const struct aidl_type *type,
			const struct aidl_expression *expression);

/* These two exit. */
static void refuse(const struct writer *writer, const char *why)
{
	errx(STATUS_USAGE, "%s: %s\n  %s", writer->parameter, why,
	     aidl_signature_text(writer->method));
}

static void refuse_for(const struct writer *writer, const struct aidl_type *type,
		       const char *wanted)
{
	refuse(writer, text("%s takes %s", aidl_type_text(type), wanted));
}

static bool is_name(const struct aidl_expression *expression, const char *name)
{
	return expression->kind == EXPR_NAME && !strcmp(expression->name, name);
}

static void add_name(struct records *names, const char *name)
{
	*(const char **)add_record(names, sizeof(name)) = name;
}

static const char *enumerators_text(const struct aidl_type *type)
{
	const struct aidl_constant *enumerator;
	struct records names = { 0 };

	for_each_linked(enumerator, type->definition->constants)
		add_name(&names, enumerator->name);
	return text("%s, or a number", joined(names.items, names.count, ", "));
}

static struct aidl_scalar scalar_of(const struct writer *writer, const struct aidl_type *type,
				    const struct aidl_expression *expression)
{
	struct aidl_scalar value = { type->kind == AIDL_BOOLEAN ? SCALAR_BOOLEAN : SCALAR_INTEGER };
	bool is_enum = type->kind == AIDL_ENUM;
	const char *error;

	if (!expression || (is_enum && !aidl_evaluate(type->definition, expression, &value)))
		return value;
	if (is_name(expression, "null"))
		refuse_for(writer, type, "no null");
	error = aidl_evaluate(writer->scope, expression, &value);
	if (error && is_enum)
		refuse_for(writer, type, enumerators_text(type));
	if (error)
		refuse(writer, text("this is no %s: %s", aidl_type_text(type), error));
	return value;
}

static int64_t integer_within(const struct writer *writer, const struct aidl_type *type,
			      const struct aidl_expression *expression, long long least,
			      long long most)
{
	struct aidl_scalar value = scalar_of(writer, type, expression);

	if (value.kind != SCALAR_INTEGER || value.integer < least || value.integer > most)
		refuse_for(writer, type, text("a whole number from %lld to %lld", least, most));
	return value.integer;
}

/* The upper half of the unsigned range stands for the negative numbers. */
static int64_t integer_of(const struct writer *writer, const struct aidl_type *type,
			  const struct aidl_expression *expression)
{
	switch (aidl_wire_kind(type)) {
	case AIDL_BYTE:
		return (int8_t)integer_within(writer, type, expression, INT8_MIN, UINT8_MAX);
	case AIDL_CHAR:
		return integer_within(writer, type, expression, 0, UINT16_MAX);
	case AIDL_INT:
		return (int32_t)integer_within(writer, type, expression, INT32_MIN, UINT32_MAX);
	default:
		return integer_within(writer, type, expression, INT64_MIN, INT64_MAX);
	}
}

static double real_of(const struct writer *writer, const struct aidl_type *type,
		      const struct aidl_expression *expression)
{
	struct aidl_scalar value = scalar_of(writer, type, expression);

	if (value.kind == SCALAR_INTEGER)
		return value.integer;
	if (value.kind != SCALAR_REAL || (type->kind == AIDL_FLOAT && isinf((float)value.real)))
		refuse_for(writer, type, "a number in its range, such as -1.5e3");
	return value.real;
}

static bool boolean_of(const struct writer *writer, const struct aidl_type *type,
		       const struct aidl_expression *expression)
{
	struct aidl_scalar value = scalar_of(writer, type, expression);

	if (value.kind != SCALAR_BOOLEAN)
		refuse_for(writer, type, "true or false");
	return value.integer;
}

static const char *text_of(const struct writer *writer, const struct aidl_type *type,
			   const struct aidl_expression *expression)
{
	struct aidl_scalar value;

	if (aidl_evaluate(writer->scope, expression, &value) || value.kind != SCALAR_TEXT)
		refuse_for(writer, type, "double quotes around its text here");
	return value.text;
}

static void write_object(struct writer *writer, const struct aidl_type *type,
			 const struct aidl_expression *expression)
{
	struct cbinder_object *object;

	if (is_name(expression, "self"))
		object = callback_new(writer->catalog, type->definition);
	else if (expression->kind == EXPR_NAME)
		object = find_service(expression->name);
	else
		object = find_service(text_of(writer, type, expression));
	cbinder_write_object(writer->request, object);
	cbinder_put(object);
}

static void write_file(struct writer *writer, const struct aidl_type *type, const char *path)
{
	int fd = open_to_send(path);

	if (type->kind == AIDL_FD)
		cbinder_write_fd(writer->request, fd);
	else
		cbinder_write_parcel_fd(writer->request, fd);
	close(fd);
}

static void write_hexadecimal(struct writer *writer, const struct aidl_type *type, const char *hex)
{
	size_t size = strlen(hex) / 2;
	char *bytes = text_adopt(malloc(size + 1));

	if (hex[2 * size] || !consists_of(hex, DIGITS "abcdefABCDEF") ||
	    (type->length && size != (size_t)type->length))
		refuse_for(writer, type, "two hexadecimal digits for each byte");
	for (size_t i = 0; i < size; i++)
		bytes[i] = strtol((char[]) { hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);
	cbinder_write_bytes(writer->request, bytes, size);
}

static size_t count_elements(const struct writer *writer, const struct aidl_type *type,
			     const struct aidl_expression *list)
{
	const struct aidl_expression *item;
	size_t count = 0;

	for_each_linked(item, list->kind == EXPR_LIST ? list->operands : NULL) {
		if (item->label)
			break;
		count++;
	}
	if (list->kind != EXPR_LIST || item)
		refuse_for(writer, type, "a list, such as [A, B]");
	if (type->length && count != (size_t)type->length)
		refuse_for(writer, type, plural(type->length, "element"));
	return count;
}

static void write_sequence(struct writer *writer, const struct aidl_type *type,
			   const struct aidl_expression *list)
{
	const struct aidl_type *element = type->arguments;
	const struct aidl_expression *item;
	size_t size = 0;
	char *bytes;

	if (type->kind == AIDL_ARRAY && element->kind == AIDL_BYTE && list->scalar.text) {
		write_hexadecimal(writer, type, list->scalar.text);
	} else if (type->kind == AIDL_ARRAY && aidl_wire_kind(element) == AIDL_BYTE) {
		bytes = text_adopt(malloc(count_elements(writer, type, list) + 1));
		for_each_linked(item, list->operands)
			bytes[size++] = integer_of(writer, element, item);
		cbinder_write_bytes(writer->request, bytes, size);
	} else {
		cbinder_write_i32(writer->request, count_elements(writer, type, list));
		for_each_linked(item, list->operands)
			write_typed(writer, element, item);
	}
}

/* Nothing on the command line says which types its elements should name. */
static void write_empty(struct writer *writer, const struct aidl_type *type,
			const struct aidl_expression *list)
{
	if (list->kind != EXPR_LIST || list->operands)
		refuse_for(writer, type, "only null or {}");
	if (type->kind == AIDL_BUNDLE)
		cbinder_write_bool(writer->request, true);
	cbinder_write_i32(writer->request, 0);
}

static const struct aidl_expression *item_named(const struct aidl_expression *list,
						const char *name)
{
	const struct aidl_expression *item;

	for_each_linked(item, list->operands) {
		if (item->label && !strcmp(item->label, name))
			break;
	}
	return item;
}

static const char *fields_text(const struct aidl_type *type)
{
	const struct aidl_variable *field;
	struct records names = { 0 };

	for_each_linked(field, type->definition->fields)
		add_name(&names, field->name);
	return joined(names.items, names.count, ", ");
}

/* Refuses @list unless each of its items names another field, and a union's has just one. */
static void check_fields(const struct writer *writer, const struct aidl_type *type,
			 const struct aidl_expression *list)
{
	const struct aidl_expression *item;
	const struct aidl_variable *field;
	bool is_union = type->kind == AIDL_UNION;
	size_t items = 0, named = 0;

	for_each_linked(item, list->operands)
		items++;
	for_each_linked(field, type->definition->fields)
		named += !!item_named(list, field->name);
	if (list->kind != EXPR_LIST || named != items || (is_union && items != 1))
		refuse_for(writer, type, text(is_union ? "{NAME=VALUE}, with one of: %s" :
					      "{NAME=VALUE, ...}, with each at most once of: %s",
					      fields_text(type)));
}

static void write_fields(struct writer *writer, const struct aidl_type *type,
			 const struct aidl_expression *list)
{
	const struct aidl_variable *field;
	struct writer inside = *writer;
	size_t mark;

	inside.scope = type->definition;
	check_fields(writer, type, list);
	cbinder_write_parcelable_begin(writer->request, &mark);
	for_each_linked(field, type->definition->fields) {
		const struct aidl_expression *given = item_named(list, field->name);

		write_typed(given ? writer : &inside, field->type, given ?: field->initial);
	}
	cbinder_write_parcelable_end(writer->request, mark);
}

static void write_union(struct writer *writer, const struct aidl_type *type,
			const struct aidl_expression *list)
{
	const struct aidl_variable *field = type->definition->fields;
	int32_t tag = 0;

	check_fields(writer, type, list);
	for (; !item_named(list, field->name); field = field->next)
		tag++;
	cbinder_write_union(writer->request, tag);
	write_typed(writer, field->type, list->operands);
}

/* Returns false if @type has no null. */
static bool write_null(struct cbinder_parcel *request, const struct aidl_type *type)
{
	if (type->kind == AIDL_HOLDER)
		cbinder_write_raw(request, (int32_t[]) { true, 0, 0 }, 3 * sizeof(int32_t));
	else if (aidl_has_null_mark(type))
		cbinder_write_null_parcelable(request);
	else if (type->kind == AIDL_BINDER)
		cbinder_write_object(request, NULL);
	else if (type->kind == AIDL_STRING || type->kind == AIDL_ARRAY || type->kind == AIDL_LIST ||
		 type->kind == AIDL_MAP)
		cbinder_write_i32(request, -1);
	else
		return false;
	return true;
}

static void write_present(struct writer *writer, const struct aidl_type *type,
			  const struct aidl_expression *expression)
{
	struct cbinder_parcel *request = writer->request;

	switch (aidl_wire_kind(type)) {
	case AIDL_BOOLEAN:
		cbinder_write_bool(request, boolean_of(writer, type, expression));
		break;
	case AIDL_BYTE:
	case AIDL_CHAR:
	case AIDL_INT:
		cbinder_write_i32(request, integer_of(writer, type, expression));
		break;
	case AIDL_LONG:
		cbinder_write_i64(request, integer_of(writer, type, expression));
		break;
	case AIDL_FLOAT:
		cbinder_write_float(request, real_of(writer, type, expression));
		break;
	case AIDL_DOUBLE:
		cbinder_write_double(request, real_of(writer, type, expression));
		break;
	case AIDL_STRING:
		cbinder_write_string(request, text_of(writer, type, expression));
		break;
	case AIDL_CHAR_SEQUENCE:
		/* It is there, and it has no styles. */
		cbinder_write_bool(request, true);
		cbinder_write_bool(request, true);
		cbinder_write_string8(request, text_of(writer, type, expression));
		break;
	case AIDL_BINDER:
		write_object(writer, type, expression);
		break;
	case AIDL_FD:
	case AIDL_PARCEL_FD:
		if (!expression || is_name(expression, "null"))
			refuse_for(writer, type, "a file's name");
		write_file(writer, type, text_of(writer, type, expression));
		break;
	case AIDL_ARRAY:
	case AIDL_LIST:
		if (type->arguments)
			write_sequence(writer, type, expression);
		else
			write_empty(writer, type, expression);
		break;
	case AIDL_MAP:
	case AIDL_BUNDLE:
		write_empty(writer, type, expression);
		break;
	case AIDL_STRUCTURED:
		write_fields(writer, type, expression);
		break;
	case AIDL_UNION:
		write_union(writer, type, expression);
		break;
	case AIDL_UNDEFINED:
		refuse(writer, text("no .aidl file defines %s; add its directory with --aidl",
				    type->name));
		break;
	default:
		refuse_for(writer, type, "only null, because its layout is unknown");
	}
}

static void write_typed(struct writer *writer, const struct aidl_type *type,
			const struct aidl_expression *expression)
{
	bool is_null = !expression || is_name(expression, "null");
	int error;

	if (++writer->depth > AIDL_MAX_DEPTH)
		refuse(writer, text("this nests more than %d deep", AIDL_MAX_DEPTH));
	if (!is_null || !write_null(writer->request, type))
		write_present(writer, type, expression);
	writer->depth--;

	error = cbinder_parcel_error(writer->request);
	if (error)
		refuse(writer, cbinder_strerror(error));
	if (cbinder_parcel_size(writer->request) > MAX_REQUEST)
		refuse(writer, text("a call cannot be larger than %s", size_text(MAX_REQUEST)));
}

/* Whether @word is text as it stands. A shell has taken one pair of quotes already. */
static bool is_bare_text(const struct aidl_type *type, const char *word)
{
	if (*word == '"' || !strcmp(word, "null"))
		return false;
	if (type->kind == AIDL_ARRAY && type->arguments->kind == AIDL_BYTE)
		return !*word || !strchr("[{", *word);
	if (type->kind == AIDL_BINDER)
		return strcmp(word, "self");
	return type->kind == AIDL_STRING || type->kind == AIDL_CHAR_SEQUENCE ||
	       type->kind == AIDL_FD || type->kind == AIDL_PARCEL_FD;
}

static void write_word(struct writer *writer, const struct aidl_type *type, const char *word)
{
	const struct aidl_expression bare = { EXPR_SCALAR, { SCALAR_TEXT, .text = word } };
	const struct aidl_expression *expression = &bare;
	struct arena arena = { 0 };
	struct scanner scanner;

	if (!is_bare_text(type, word)) {
		scan_start(&scanner, word, &arena);
		scanner.wide = true;
		expression = parse_expression(&scanner);
		if (*scanner.at)
			scan_fail_expecting(&scanner, "the end");
		if (scanner.error)
			refuse(writer, scanner.error);
	}
	write_typed(writer, type, expression);
	arena_free(&arena);
}

static bool takes_word(const struct aidl_variable *parameter)
{
	return parameter->in || aidl_sends_length(parameter);
}

static void check_count(const struct aidl_method *method, char **words)
{
	const struct aidl_variable *parameter;
	int wanted = 0, given = 0;

	for_each_linked(parameter, method->parameters)
		wanted += takes_word(parameter);
	while (words[given])
		given++;
	if (given != wanted)
		errx(STATUS_USAGE, "%s takes %s, not %d\n  %s", method->name,
		     plural(wanted, "argument"), given, aidl_signature_text(method));
}

struct cbinder_parcel *request_for(const struct aidl_catalog *catalog,
				   const struct aidl_definition *interface,
				   const struct aidl_method *method, char **words)
{
	struct writer writer = { catalog, method, .scope = interface };
	const struct aidl_variable *parameter;

	check_count(method, words);
	writer.request = cbinder_request_new(interface->descriptor);
	for_each_linked(parameter, method->parameters) {
		writer.parameter = parameter->name;
		if (parameter->in)
			write_word(&writer, parameter->type, *words++);
		else if (takes_word(parameter))
			cbinder_write_i32(writer.request,
					  parse_number(*words++, 0, INT32_MAX,
						       text("the length of %s", parameter->name)));
	}
	return writer.request;
}
