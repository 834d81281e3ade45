// SPDX-License-Identifier: MIT
#include <math.h>
#include <stdlib.h>

#include <cbinder.h>

#include "aidl/value.h"
#include "base/describe.h"
#include "base/memory.h"

/* Java's tags that cbinder.h has no name for. */
enum { TAG_CHAR_SEQUENCE = 10, TAG_BINDER = 15 };

/* What TextUtils puts before a CharSequence. */
enum { TEXT_STYLED, TEXT_PLAIN };

#define PLAIN(kind)	(&(struct aidl_type) { kind })
#define ARRAY_OF(kind)	(&(struct aidl_type) { AIDL_ARRAY, .arguments = PLAIN(kind) })

/* The types that an element of a Bundle, or of a List or Map with no type, can name. */
static const struct aidl_type *const tagged_types[] = {
	[CBINDER_STRING] = PLAIN(AIDL_STRING),
	[CBINDER_BOOL] = PLAIN(AIDL_BOOLEAN),
	[CBINDER_BYTE] = PLAIN(AIDL_BYTE),
	[CBINDER_CHAR] = PLAIN(AIDL_CHAR),
	[CBINDER_SHORT] = PLAIN(AIDL_INT),
	[CBINDER_I32] = PLAIN(AIDL_INT),
	[CBINDER_I64] = PLAIN(AIDL_LONG),
	[CBINDER_FLOAT] = PLAIN(AIDL_FLOAT),
	[CBINDER_DOUBLE] = PLAIN(AIDL_DOUBLE),
	[CBINDER_BUNDLE] = PLAIN(AIDL_BUNDLE),
	[CBINDER_PERSISTABLE_BUNDLE] = PLAIN(AIDL_BUNDLE),
	[TAG_CHAR_SEQUENCE] = PLAIN(AIDL_CHAR_SEQUENCE),
	[TAG_BINDER] = PLAIN(AIDL_BINDER),
	[CBINDER_STRING_ARRAY] = ARRAY_OF(AIDL_STRING),
	[CBINDER_BOOL_ARRAY] = ARRAY_OF(AIDL_BOOLEAN),
	[CBINDER_BYTES] = ARRAY_OF(AIDL_BYTE),
	[CBINDER_CHAR_ARRAY] = ARRAY_OF(AIDL_CHAR),
	[CBINDER_SHORT_ARRAY] = ARRAY_OF(AIDL_INT),
	[CBINDER_I32_ARRAY] = ARRAY_OF(AIDL_INT),
	[CBINDER_I64_ARRAY] = ARRAY_OF(AIDL_LONG),
	[CBINDER_FLOAT_ARRAY] = ARRAY_OF(AIDL_FLOAT),
	[CBINDER_DOUBLE_ARRAY] = ARRAY_OF(AIDL_DOUBLE),
};

static struct aidl_value *new_value(const struct aidl_type *type)
{
	struct aidl_value *value = (void *)text_adopt(calloc(1, sizeof(*value)));

	value->type = type;
	return value;
}

/* Returns where the item after @item goes. */
static struct aidl_value **append(struct aidl_value **last, struct aidl_value *item)
{
	*last = item;
	return &item->next;
}

static void set_text(struct aidl_value *value, enum aidl_form form, const char *words)
{
	value->form = words ? form : FORM_NULL;
	value->text = words;
}

/* The innermost value at which the wire has stopped comes to stand for that. */
static struct aidl_value *finish(struct wire *wire, struct aidl_value *value)
{
	struct aidl_value *mark;

	if (!wire->outcome || wire->marked)
		return value;
	wire->marked = true;
	mark = new_value(value->type);
	set_text(mark, FORM_UNDECODED, wire->why);
	mark->cause = wire->outcome;
	if (value->form == FORM_STRING && wire->outcome != AIDL_DAMAGED)
		mark->items = value;
	return mark;
}

/* Ends a block whose @last item is the last that is known. */
static void leave_block(struct wire *wire, size_t outer_end, struct aidl_value **last,
			const char *what)
{
	if (!wire->outcome && !wire->doubt && wire_left(wire)) {
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "%s has %s more", what,
			  plural(wire_left(wire), "byte"));
		append(last, finish(wire, new_value(NULL)));
	}
	wire_leave(wire, outer_end);
}

static void set_integer(struct aidl_value *value, const struct aidl_type *type, int64_t number)
{
	const struct aidl_constant *enumerator;

	for_each_linked(enumerator, type->definition ? type->definition->constants : NULL) {
		if (enumerator->state == CONSTANT_KNOWN && enumerator->value.integer == number) {
			set_text(value, FORM_WORD, enumerator->name);
			return;
		}
	}
	set_text(value, FORM_LITERAL, text("%lld", (long long)number));
}

static int64_t read_integer(struct wire *wire, enum aidl_kind kind)
{
	int64_t number;

	if (kind == AIDL_BYTE)
		return (int8_t)wire_int_within(wire, INT8_MIN, UINT8_MAX, "byte");
	if (kind == AIDL_CHAR)
		return wire_int_within(wire, 0, UINT16_MAX, "char");
	if (kind == AIDL_INT)
		return wire_int(wire);
	wire_read(wire, &number, sizeof(number));
	return number;
}

static void read_real(struct wire *wire, struct aidl_value *value, bool single)
{
	double real;
	float small;

	if (single) {
		wire_read(wire, &small, sizeof(small));
		real = small;
	} else {
		wire_read(wire, &real, sizeof(real));
	}
	set_text(value, isfinite(real) ? FORM_LITERAL : FORM_WORD, real_text(real, single));
}

static void read_char_sequence(struct wire *wire, struct aidl_value *value)
{
	int32_t style = wire_int_within(wire, TEXT_STYLED, TEXT_PLAIN, "kind of CharSequence");

	if (wire->dialect == AIDL_DIALECT_UNKNOWN)
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "Androids differ in a CharSequence's layout");
	set_text(value, FORM_STRING,
		 wire->dialect == AIDL_ANDROID_11 ? wire_string8(wire) : wire_string16(wire));
	if (style == TEXT_STYLED && wire_int(wire))
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "the layout of its styles is unknown");
}

static void read_binder(struct wire *wire, struct aidl_value *value)
{
	size_t start = wire->position;
	struct flat_binder_object object = wire_object(wire);

	if (object.hdr.type == BINDER_TYPE_HANDLE) {
		value->form = FORM_HANDLE;
		value->number = object.handle;
	} else if (object.hdr.type == BINDER_TYPE_BINDER) {
		value->form = object.binder ? FORM_LOCAL : FORM_NULL;
		value->number = object.binder;
	} else {
		wire_stop(wire, AIDL_DAMAGED, "there is no binder at byte %zu", start);
	}
	if (wire->dialect == AIDL_ANDROID_11)
		wire_skip(wire, WIRE_WORD);
	else if (wire->dialect == AIDL_DIALECT_UNKNOWN)
		wire->doubt = "Androids differ in what follows a binder";
}

static void read_fd(struct wire *wire, struct aidl_value *value)
{
	size_t start = wire->position;
	struct flat_binder_object object = wire_object(wire);

	if (object.hdr.type != BINDER_TYPE_FD)
		wire_stop(wire, AIDL_DAMAGED, "there is no fd at byte %zu", start);
	value->form = FORM_FD;
	if (!wire->outcome && wire->payload->describe_fd)
		value->text = wire->payload->describe_fd(object.handle);
}

/* A second fd may follow, on which the two sides tell each other of errors. */
static void read_parcel_fd(struct wire *wire, struct aidl_value *value)
{
	bool has_channel = wire_int_within(wire, 0, 1, "boolean");

	read_fd(wire, value);
	if (has_channel)
		read_fd(wire, new_value(NULL));
}

static void read_packed(struct wire *wire, struct aidl_value *value,
			const struct aidl_type *element, size_t count)
{
	const uint8_t *bytes = wire_bytes(wire, &count);
	struct aidl_value **last = &value->items;

	if (element->kind == AIDL_BYTE) {
		if (count || !wire->outcome)
			set_text(value, FORM_STRING, hex_text(bytes, count));
		return;
	}
	for (size_t i = 0; i < count; i++) {
		struct aidl_value *item = new_value(element);

		set_integer(item, element, (int8_t)bytes[i]);
		last = append(last, item);
	}
	if (wire->outcome)
		append(last, finish(wire, new_value(element)));
}

/* An array or a List. With no @type->arguments, each element names its own type. */
static void read_sequence(struct wire *wire, struct aidl_value *value, const struct aidl_type *type)
{
	const struct aidl_type *element = type->arguments;
	bool packed = type->kind == AIDL_ARRAY && aidl_wire_kind(element) == AIDL_BYTE;
	/* What no file defines may be an enum of bytes. */
	bool small = packed || (element && element->kind == AIDL_UNDEFINED);
	int32_t count = wire_count(wire, small ? 1 : WIRE_WORD);
	struct aidl_value **last = &value->items;

	if (count >= 0 && type->length && count != type->length)
		wire_stop(wire, AIDL_DAMAGED, "%d elements were sent for %s", count,
			  aidl_type_text(type));
	if (count < 0 || wire->outcome)
		return;
	value->form = FORM_LIST;
	if (packed)
		read_packed(wire, value, element, count);
	while (!packed && count-- && !wire->outcome)
		last = append(last, read_value(wire, element));
}

/* Returns where a further item would go. */
static struct aidl_value **read_entries(struct wire *wire, struct aidl_value *value, int32_t count,
					const struct aidl_type *key, const struct aidl_type *type)
{
	struct aidl_value **last = &value->items;

	value->form = count < 0 ? FORM_NULL : FORM_ENTRIES;
	for (int32_t i = 0; i < count && !wire->outcome; i++) {
		last = append(last, read_value(wire, key));
		if (!wire->outcome)
			last = append(last, read_value(wire, type));
	}
	return last;
}

/* Before Android 11, the elements of a Map named their types even if the file did. */
static void read_map(struct wire *wire, struct aidl_value *value, const struct aidl_type *type)
{
	const struct aidl_type *key = wire->dialect == AIDL_ANDROID_11 ? type->arguments : NULL;
	int32_t count = wire_count(wire, 2 * WIRE_WORD);

	if (count > 0 && type->arguments && wire->dialect == AIDL_DIALECT_UNKNOWN)
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "Androids differ in a Map's layout");
	read_entries(wire, value, count, key, key ? key->next : NULL);
}

/* The newest Androids put a boolean after a Bundle that is not empty, and nothing says so. */
static bool may_follow_bundle(const struct wire *wire)
{
	struct wire ahead = *wire;

	if (wire->dialect == AIDL_ANDROID_9 || wire->dialect == AIDL_ANDROID_10)
		return false;
	return (uint32_t)wire_int(&ahead) <= 1 && !ahead.outcome;
}

static void read_bundle(struct wire *wire, struct aidl_value *value)
{
	int32_t size = wire_count(wire, 1), magic, count;
	struct aidl_value **last;
	size_t outer_end;

	value->form = size < 0 ? FORM_NULL : FORM_ENTRIES;
	if (size <= 0)
		return;
	magic = wire_int(wire);
	if (magic != B_PACK_CHARS('L', 'D', 'N', 'B') && magic != B_PACK_CHARS('L', 'D', 'N', 'D'))
		wire_stop(wire, AIDL_DAMAGED, "there is no Bundle before byte %zu", wire->position);
	outer_end = wire_enter(wire, size);
	if (!outer_end)
		return;
	count = wire_count(wire, 2 * WIRE_WORD);
	last = read_entries(wire, value, count, tagged_types[CBINDER_STRING], NULL);
	leave_block(wire, outer_end, last, "the Bundle");
	if (may_follow_bundle(wire))
		wire->doubt = "Androids differ in what follows a Bundle";
}

/* An older sender has fewer fields, and a newer one more. The size counts itself. */
static void read_fields(struct wire *wire, struct aidl_value *value, const struct aidl_type *type)
{
	size_t size = wire_int_within(wire, WIRE_WORD, INT32_MAX, "parcelable's size");
	size_t outer_end = wire_enter(wire, size - WIRE_WORD);
	struct aidl_value **last = &value->items;
	const struct aidl_variable *field;

	if (!outer_end)
		return;
	value->form = FORM_FIELDS;
	for_each_linked(field, type->definition->fields) {
		struct aidl_value *item;

		if (wire->outcome || !wire_left(wire))
			break;
		item = read_value(wire, field->type);
		item->name = field->name;
		last = append(last, item);
	}
	leave_block(wire, outer_end, last, type->name);
}

static void read_union(struct wire *wire, struct aidl_value *value, const struct aidl_type *type)
{
	int32_t tag = wire_int_within(wire, 0, INT32_MAX, "union's tag");
	const struct aidl_variable *field = type->definition->fields;

	for (int32_t i = 0; field && i < tag; i++)
		field = field->next;
	if (!field)
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "%s has no member %d", type->name, tag);
	if (wire->outcome)
		return;
	value->form = FORM_FIELDS;
	value->items = read_value(wire, field->type);
	value->items->name = field->name;
}

/* Its stability, and the size of the parcelable that it holds. */
static void read_holder(struct wire *wire, struct aidl_value *value)
{
	size_t size, outer_end;

	wire_int(wire);
	size = wire_int_within(wire, 0, INT32_MAX, "parcelable's size");
	outer_end = wire_enter(wire, size);
	if (!outer_end)
		return;
	value->form = FORM_FIELDS;
	leave_block(wire, outer_end, &value->items, "ParcelableHolder");
}

static void read_contents(struct wire *wire, struct aidl_value *value, const struct aidl_type *type)
{
	switch (type->kind) {
	case AIDL_BOOLEAN:
		set_text(value, FORM_LITERAL,
			 wire_int_within(wire, 0, 1, "boolean") ? "true" : "false");
		return;
	case AIDL_BYTE:
	case AIDL_CHAR:
	case AIDL_INT:
	case AIDL_LONG:
	case AIDL_ENUM:
		return set_integer(value, type, read_integer(wire, aidl_wire_kind(type)));
	case AIDL_FLOAT:
	case AIDL_DOUBLE:
		return read_real(wire, value, type->kind == AIDL_FLOAT);
	case AIDL_STRING:
		return set_text(value, FORM_STRING, wire_string16(wire));
	case AIDL_CHAR_SEQUENCE:
		return read_char_sequence(wire, value);
	case AIDL_BINDER:
		return read_binder(wire, value);
	case AIDL_FD:
		return read_fd(wire, value);
	case AIDL_PARCEL_FD:
		return read_parcel_fd(wire, value);
	case AIDL_ARRAY:
	case AIDL_LIST:
		return read_sequence(wire, value, type);
	case AIDL_MAP:
		return read_map(wire, value, type);
	case AIDL_BUNDLE:
		return read_bundle(wire, value);
	case AIDL_STRUCTURED:
		return read_fields(wire, value, type);
	case AIDL_UNION:
		return read_union(wire, value, type);
	case AIDL_HOLDER:
		return read_holder(wire, value);
	case AIDL_UNSTRUCTURED:
	case AIDL_VOID:
		return wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "%s: layout unknown", type->name);
	case AIDL_UNDEFINED:
		return wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "%s: in no .aidl file", type->name);
	}
}

/* Reads what comes before a value's contents, and gives their type; or NULL if there are none. */
static const struct aidl_type *read_prefix(struct wire *wire, const struct aidl_type *type)
{
	int32_t tag;

	if (type && !aidl_has_null_mark(type))
		return type;
	if (type)
		return wire_int_within(wire, 0, 1, "parcelable's start") ? type : NULL;
	tag = wire_int_within(wire, CBINDER_NULL, INT32_MAX, "type's tag");
	if (tag == CBINDER_NULL)
		return NULL;
	if ((size_t)tag < ARRAY_SIZE(tagged_types) && tagged_types[tag])
		return tagged_types[tag];
	wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "Java's type %d: layout unknown", tag);
	return NULL;
}

struct aidl_value *read_value(struct wire *wire, const struct aidl_type *type)
{
	struct aidl_value *value = new_value(type);

	if (++wire->depth > AIDL_MAX_DEPTH)
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "nested more than %d deep", AIDL_MAX_DEPTH);
	type = read_prefix(wire, type);
	if (type && !wire->outcome)
		read_contents(wire, value, type);
	wire->depth--;
	return finish(wire, value);
}

struct aidl_value *read_length(struct wire *wire, const struct aidl_type *type)
{
	struct aidl_value *value = new_value(type);

	value->number = wire_int_within(wire, -1, INT32_MAX, "length");
	value->form = value->number < 0 ? FORM_NULL : FORM_LENGTH;
	return finish(wire, value);
}
