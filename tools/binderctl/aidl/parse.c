// SPDX-License-Identifier: MIT
#include <string.h>

#include <cbinder.h>

#include "aidl/expression.h"
#include "aidl/parse.h"

/* These lists are searched one by one. */
#define MAX_MEMBERS	4096
#define MAX_IMPORTS	1024
#define MAX_PARAMETERS	255

/* The annotations that bear on what is sent, and the word "oneway". */
struct modifiers {
	const char *backing, *descriptor;
	bool vintf, sensitive, oneway;
};

/* A definition whose members are being read, and where each list of them ends. */
struct body {
	struct aidl_definition *definition;
	struct aidl_method **methods;
	struct aidl_variable **fields;
	struct aidl_constant **constants;
	bool oneway;
	bool numbered;		/* its first method has a number of its own */
	uint32_t method_count;
};

static void parse_definition(struct scanner *scanner, struct aidl_file *file,
			     const struct aidl_definition *outer,
			     const struct modifiers *modifiers);

static void count_one(struct scanner *scanner, int *count, int most, const char *what)
{
	if (++*count > most)
		scan_fail(scanner, "there are more than %d %s", most, what);
}

static const char *only_string(struct scanner *scanner, const char *annotation,
			       const struct aidl_expression *items)
{
	if (items && !items->next && items->kind == EXPR_SCALAR && items->scalar.text)
		return items->scalar.text;
	scan_fail(scanner, "@%s takes one string", annotation);
	return NULL;
}

static void parse_annotations(struct scanner *scanner, struct modifiers *modifiers)
{
	while (scan_accept(scanner, "@")) {
		const char *name = scan_name(scanner, "an annotation");
		const struct aidl_expression *items = NULL;

		if (scan_accept(scanner, "("))
			items = parse_items(scanner, ")");
		if (!strcmp(name, "Backing"))
			modifiers->backing = only_string(scanner, name, items);
		if (!strcmp(name, "Descriptor"))
			modifiers->descriptor = only_string(scanner, name, items);
		modifiers->vintf |= !strcmp(name, "VintfStability");
		modifiers->sensitive |= !strcmp(name, "SensitiveData");
	}
}

static void skip_annotations(struct scanner *scanner)
{
	struct modifiers ignored = { 0 };

	parse_annotations(scanner, &ignored);
}

static struct modifiers parse_modifiers(struct scanner *scanner)
{
	struct modifiers modifiers = { 0 };

	parse_annotations(scanner, &modifiers);
	modifiers.oneway = scan_accept(scanner, "oneway");
	parse_annotations(scanner, &modifiers);
	return modifiers;
}

/* The first pair of brackets is the outermost array. */
static struct aidl_type *parse_brackets(struct scanner *scanner, struct aidl_type *element)
{
	struct aidl_type *array;

	if (!scan_accept(scanner, "["))
		return element;
	array = arena_take(scanner->arena, sizeof(*array));
	array->kind = AIDL_ARRAY;
	if (!scan_sees(scanner, "]"))
		array->size = parse_expression(scanner);
	scan_expect(scanner, "]");
	scan_enter(scanner);
	array->arguments = parse_brackets(scanner, element);
	scan_leave(scanner);
	return array;
}

static struct aidl_type *parse_type(struct scanner *scanner);

static struct aidl_type *parse_type_arguments(struct scanner *scanner)
{
	struct aidl_type *first = NULL, **last = &first;
	int count = 0;

	if (!scan_accept(scanner, "<"))
		return NULL;
	scan_enter(scanner);
	do {
		count_one(scanner, &count, MAX_PARAMETERS, "parameters");
		*last = parse_type(scanner);
		last = &(*last)->next;
	} while (scan_accept(scanner, ","));
	scan_expect(scanner, ">");
	scan_leave(scanner);
	return first;
}

static struct aidl_type *parse_type(struct scanner *scanner)
{
	struct aidl_type *type = arena_take(scanner->arena, sizeof(*type));

	skip_annotations(scanner);
	type->name = scan_name(scanner, "a type");
	type->arguments = parse_type_arguments(scanner);
	return parse_brackets(scanner, type);
}

static struct aidl_variable *parse_variable(struct scanner *scanner)
{
	struct aidl_variable *variable = arena_take(scanner->arena, sizeof(*variable));

	variable->type = parse_type(scanner);
	variable->name = scan_identifier(scanner, "a name");
	return variable;
}

static struct aidl_variable *parse_parameter(struct scanner *scanner)
{
	struct aidl_variable *parameter;
	bool in = true, out = true;

	skip_annotations(scanner);
	if (scan_accept(scanner, "out")) {
		in = false;
	} else if (!scan_accept(scanner, "inout")) {
		scan_accept(scanner, "in");
		out = false;
	}
	parameter = parse_variable(scanner);
	parameter->in = in;
	parameter->out = out;
	return parameter;
}

static uint32_t parse_code(struct scanner *scanner, struct body *body)
{
	bool numbered = scan_accept(scanner, "=");
	const struct aidl_method *earlier;
	struct aidl_scalar number;

	if (body->method_count++ && numbered != body->numbered)
		scan_fail(scanner, "either every method has a number, or none has");
	body->numbered = numbered;
	if (!numbered)
		return body->method_count;
	if (!scan_literal(scanner, &number) || number.kind != SCALAR_INTEGER ||
	    number.integer < 0 || number.integer >= CBINDER_LAST_CODE) {
		scan_fail(scanner, "a method's number must be from 0 to %d", CBINDER_LAST_CODE - 1);
		return 0;
	}
	for_each_linked(earlier, body->definition->methods) {
		if (earlier->code == CBINDER_FIRST_CODE + number.integer)
			scan_fail(scanner, "%s has this number already", earlier->name);
	}
	return CBINDER_FIRST_CODE + number.integer;
}

static void parse_method(struct scanner *scanner, struct body *body, bool oneway)
{
	struct aidl_method *method = arena_take(scanner->arena, sizeof(*method));
	struct aidl_variable **last = &method->parameters;
	int count = 0;

	method->oneway = oneway || body->oneway;
	method->result = parse_type(scanner);
	method->name = scan_identifier(scanner, "a method's name");
	scan_expect(scanner, "(");
	while (scan_has_more(scanner, ")")) {
		count_one(scanner, &count, MAX_PARAMETERS, "parameters");
		*last = parse_parameter(scanner);
		last = &(*last)->next;
		scan_comma(scanner, ")");
	}
	method->code = parse_code(scanner, body);
	*body->methods = method;
	body->methods = &method->next;
}

static void parse_field(struct scanner *scanner, struct body *body)
{
	struct aidl_variable *field = parse_variable(scanner);

	if (scan_accept(scanner, "="))
		field->initial = parse_expression(scanner);
	*body->fields = field;
	body->fields = &field->next;
}

static struct aidl_constant *add_constant(struct scanner *scanner, struct body *body)
{
	struct aidl_constant *constant = arena_take(scanner->arena, sizeof(*constant));

	constant->line = scanner->line;
	constant->name = scan_identifier(scanner, "a name");
	*body->constants = constant;
	body->constants = &constant->next;
	return constant;
}

static void parse_constant(struct scanner *scanner, struct body *body)
{
	struct aidl_type *type = parse_type(scanner);
	struct aidl_constant *constant = add_constant(scanner, body);

	constant->type = type;
	scan_expect(scanner, "=");
	constant->expression = parse_expression(scanner);
}

static void parse_enumerators(struct scanner *scanner, struct body *body)
{
	const struct aidl_expression *expression = NULL;
	int count = 0, offset = 0;

	while (scan_has_more(scanner, "}")) {
		struct aidl_constant *enumerator;

		count_one(scanner, &count, MAX_MEMBERS, "members");
		skip_annotations(scanner);
		enumerator = add_constant(scanner, body);
		if (scan_accept(scanner, "=")) {
			expression = parse_expression(scanner);
			offset = 0;
		}
		enumerator->expression = expression;
		enumerator->offset = offset++;
		scan_comma(scanner, "}");
	}
}

static bool sees_definition(const struct scanner *scanner)
{
	return scan_sees(scanner, "interface") || scan_sees(scanner, "parcelable") ||
	       scan_sees(scanner, "union") || scan_sees(scanner, "enum");
}

static void parse_members(struct scanner *scanner, struct aidl_file *file, struct body *body)
{
	int count = 0;

	while (scan_has_more(scanner, "}")) {
		struct modifiers modifiers;

		if (scan_accept(scanner, ";"))
			continue;
		count_one(scanner, &count, MAX_MEMBERS, "members");
		modifiers = parse_modifiers(scanner);
		if (sees_definition(scanner)) {
			parse_definition(scanner, file, body->definition, &modifiers);
			continue;
		}
		if (scan_accept(scanner, "const"))
			parse_constant(scanner, body);
		else if (body->definition->kind == AIDL_BINDER)
			parse_method(scanner, body, modifiers.oneway);
		else
			parse_field(scanner, body);
		scan_expect(scanner, ";");
	}
}

static enum aidl_kind parse_keyword(struct scanner *scanner)
{
	if (scan_accept(scanner, "interface"))
		return AIDL_BINDER;
	if (scan_accept(scanner, "union"))
		return AIDL_UNION;
	if (scan_accept(scanner, "enum"))
		return AIDL_ENUM;
	if (!scan_accept(scanner, "parcelable"))
		scan_fail_expecting(scanner, "interface, parcelable, union or enum");
	return AIDL_STRUCTURED;
}

/* What follows the name of something that is only declared, such as cpp_header "a.h"; */
static void parse_declaration(struct scanner *scanner, struct aidl_definition *definition)
{
	if (definition->kind == AIDL_STRUCTURED)
		definition->kind = AIDL_UNSTRUCTURED;
	else if (definition->kind != AIDL_BINDER)
		scan_fail_expecting(scanner, "'{'");
	while (scan_accept(scanner, "cpp_header") || scan_accept(scanner, "ndk_header") ||
	       scan_accept(scanner, "rust_type"))
		parse_expression(scanner);
	if (!scan_accept(scanner, ";"))
		scan_fail_expecting(scanner, "'{' or ';'");
}

static void apply_modifiers(struct scanner *scanner, struct aidl_definition *definition,
			    const struct modifiers *modifiers)
{
	enum aidl_kind backing = aidl_builtin_kind(modifiers->backing ?: "byte");

	if (backing != AIDL_BYTE && backing != AIDL_INT && backing != AIDL_LONG)
		scan_fail(scanner, "@Backing takes byte, int or long");
	definition->backing = backing;
	definition->descriptor = modifiers->descriptor ?: definition->name;
	definition->vintf = modifiers->vintf || (definition->outer && definition->outer->vintf);
	definition->sensitive = modifiers->sensitive;
}

static void parse_definition(struct scanner *scanner, struct aidl_file *file,
			     const struct aidl_definition *outer, const struct modifiers *modifiers)
{
	struct aidl_definition *new = arena_take(scanner->arena, sizeof(*new));
	struct body body = { new, &new->methods, &new->fields, &new->constants, modifiers->oneway };
	const char *prefix = outer ? outer->name : file->package, *name;
	uint64_t outer_digest = scanner->digest;

	*new = (struct aidl_definition) { .outer = outer, .file = file, .next = file->definitions };
	file->definitions = new;
	scanner->digest = 0;
	new->kind = parse_keyword(scanner);
	name = scan_name(scanner, "a name");
	new->name = *prefix ? arena_copy(scanner->arena, text("%s.%s", prefix, name)) : name;
	if (strlen(new->name) > AIDL_MAX_NAME)
		scan_fail(scanner, "this name has more than %d characters", AIDL_MAX_NAME);
	apply_modifiers(scanner, new, modifiers);
	parse_type_arguments(scanner);

	scan_enter(scanner);
	new->has_body = scan_accept(scanner, "{");
	if (!new->has_body)
		parse_declaration(scanner, new);
	else if (new->kind == AIDL_ENUM)
		parse_enumerators(scanner, &body);
	else
		parse_members(scanner, file, &body);
	scan_leave(scanner);
	new->digest = scanner->digest + new->backing;
	scanner->digest = outer_digest;
}

void parse_file(struct scanner *scanner, struct aidl_file *file)
{
	int imports = 0;

	file->package = "";
	if (scan_accept(scanner, "package")) {
		file->package = scan_name(scanner, "a package's name");
		scan_expect(scanner, ";");
	}
	while (scan_accept(scanner, "import")) {
		struct aidl_import *import = arena_take(scanner->arena, sizeof(*import));

		count_one(scanner, &imports, MAX_IMPORTS, "imports");
		import->name = scan_name(scanner, "a type");
		import->next = file->imports;
		file->imports = import;
		scan_expect(scanner, ";");
	}
	do {
		struct modifiers modifiers = parse_modifiers(scanner);

		parse_definition(scanner, file, NULL, &modifiers);
		scan_accept(scanner, ";");
	} while (*scanner->at);
}
