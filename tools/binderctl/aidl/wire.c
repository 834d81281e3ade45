// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/wire.h"
#include "parcel/unicode.h"

#define OBJECT_SIZE	sizeof(struct flat_binder_object)
#define REPLACEMENT	0xfffd

struct wire wire_start(const struct aidl_payload *payload, enum aidl_dialect dialect)
{
	return (struct wire) { .payload = payload, .dialect = dialect, .end = payload->size };
}

void wire_stop(struct wire *wire, enum aidl_outcome outcome, const char *format, ...)
{
	va_list arguments;

	if (wire->outcome)
		return;
	va_start(arguments, format);
	wire->why = vtext(format, arguments);
	va_end(arguments);
	wire->outcome = outcome;
}

size_t wire_left(const struct wire *wire)
{
	return wire->end - wire->position;
}

static bool has_room(struct wire *wire, size_t size)
{
	if (wire->doubt)
		wire_stop(wire, AIDL_UNKNOWN_LAYOUT, "%s", wire->doubt);
	if (size > (wire_left(wire) & -WIRE_WORD))
		wire_stop(wire, AIDL_DAMAGED, "%zu bytes are needed at byte %zu, and %zu are left",
			  size, wire->position, wire_left(wire));
	return !wire->outcome;
}

void wire_skip(struct wire *wire, size_t size)
{
	if (has_room(wire, size))
		wire->position += (size + WIRE_WORD - 1) & -WIRE_WORD;
}

/* Where the first object begins that does not end by the position; or UINT64_MAX. */
static uint64_t next_object(struct wire *wire)
{
	const struct aidl_payload *payload = wire->payload;
	uint64_t offset;

	for (; payload->offsets && wire->next_object < payload->objects; wire->next_object++) {
		memcpy(&offset, (const char *)payload->offsets + wire->next_object * sizeof(offset),
		       sizeof(offset));
		if (offset >= wire->position || wire->position - offset < OBJECT_SIZE)
			return offset;
	}
	return UINT64_MAX;
}

/* Lowers *@size to what was captured. Unless @is_object, the bytes may be no object's. */
static const uint8_t *take(struct wire *wire, size_t *size, bool is_object)
{
	size_t start = wire->position, captured = wire->payload->captured;

	if (has_room(wire, *size) && !is_object && next_object(wire) < start + *size)
		wire_stop(wire, AIDL_DAMAGED, "an object lies in the data at byte %zu", start);
	wire_skip(wire, *size);
	if (!wire->outcome && start + *size > captured)
		wire_stop(wire, AIDL_CUT_SHORT, "only %zu of %zu bytes were captured", captured,
			  wire->payload->size);
	if (wire->position == start || start >= captured) {
		*size = 0;
		return NULL;
	}
	if (*size > captured - start)
		*size = captured - start;
	return (const uint8_t *)wire->payload->data + start;
}

const uint8_t *wire_bytes(struct wire *wire, size_t *size)
{
	return take(wire, size, false);
}

void wire_read(struct wire *wire, void *to, size_t size)
{
	size_t got = size;
	const uint8_t *from = wire_bytes(wire, &got);

	if (got == size)
		memcpy(to, from, size);
	else
		memset(to, 0, size);
}

int32_t wire_int(struct wire *wire)
{
	int32_t number;

	wire_read(wire, &number, sizeof(number));
	return number;
}

int32_t wire_int_within(struct wire *wire, int32_t least, int32_t most, const char *what)
{
	int32_t number = wire_int(wire);

	if (number < least || number > most)
		wire_stop(wire, AIDL_DAMAGED, "%d at byte %zu is no %s", number,
			  wire->position - WIRE_WORD, what);
	return wire->outcome ? 0 : number;
}

int32_t wire_count(struct wire *wire, size_t item_size)
{
	int32_t count = wire_int_within(wire, -1, INT32_MAX, "length");

	if (count > 0 && (size_t)count > wire_left(wire) / item_size)
		wire_stop(wire, AIDL_DAMAGED, "the length %d at byte %zu goes past the end", count,
			  wire->position - WIRE_WORD);
	return wire->outcome ? 0 : count;
}

/* A NUL would hide what follows it, and half of a pair is no character. */
static char *put_character(char *to, uint32_t point)
{
	int more;

	if (!point || is_surrogate(point))
		point = REPLACEMENT;
	more = (point >= 0x80) + (point >= 0x800) + (point >= PLANE_1);
	*to++ = more ? 0xff80 >> more | point >> 6 * more : point;
	while (more--)
		*to++ = 0x80 | (point >> 6 * more & 0x3f);
	return to;
}

static uint16_t unit_at(const uint8_t *units, size_t index, size_t unit_size)
{
	uint16_t unit = units[index];

	if (unit_size == sizeof(unit))
		memcpy(&unit, units + index * sizeof(unit), sizeof(unit));
	return unit;
}

static const char *to_utf8(const uint8_t *units, size_t count, size_t unit_size)
{
	char *result = text_adopt(calloc(count + 1, 3)), *to = result;

	for (size_t i = 0; i < count; i++) {
		uint32_t point = unit_at(units, i, unit_size);
		uint32_t next = i + 1 < count ? unit_at(units, i + 1, unit_size) : 0;

		if (point >> 10 == HIGH_SURROGATE >> 10 && next >> 10 == LOW_SURROGATE >> 10) {
			point = PLANE_1 + ((point - HIGH_SURROGATE) << 10) + next - LOW_SURROGATE;
			i++;
		}
		if (unit_size == 1 && point)
			*to++ = point;
		else
			to = put_character(to, point);
	}
	return result;
}

static const char *read_string(struct wire *wire, size_t unit_size)
{
	int32_t length = wire_count(wire, unit_size);
	size_t size = ((size_t)length + 1) * unit_size;
	const uint8_t *units = length < 0 ? NULL : wire_bytes(wire, &size);

	if (!units)
		return NULL;
	if (wire->outcome)
		return to_utf8(units, size / unit_size, unit_size);
	if (!unit_at(units, length, unit_size))
		return to_utf8(units, length, unit_size);
	wire_stop(wire, AIDL_DAMAGED, "the string before byte %zu has no end", wire->position);
	return NULL;
}

const char *wire_string16(struct wire *wire)
{
	return read_string(wire, sizeof(uint16_t));
}

const char *wire_string8(struct wire *wire)
{
	return read_string(wire, 1);
}

/* The driver vouches only for the objects that are listed. A null binder need not be. */
struct flat_binder_object wire_object(struct wire *wire)
{
	bool list_is_known = wire->payload->offsets || !wire->payload->objects;
	size_t start = wire->position, size = OBJECT_SIZE;
	bool listed = next_object(wire) == start;
	const uint8_t *from = take(wire, &size, listed);
	struct flat_binder_object object = { 0 };

	if (wire->outcome)
		return object;
	memcpy(&object, from, sizeof(object));
	if (list_is_known && !listed && (object.hdr.type != BINDER_TYPE_BINDER || object.binder))
		wire_stop(wire, AIDL_DAMAGED, "there is no object at byte %zu", start);
	return object;
}

size_t wire_enter(struct wire *wire, size_t size)
{
	size_t outer_end = wire->end;

	if (size % WIRE_WORD)
		wire_stop(wire, AIDL_DAMAGED, "the size before byte %zu is not that of whole words",
			  wire->position);
	if (has_room(wire, size))
		wire->end = wire->position + size;
	return wire->outcome ? 0 : outer_end;
}

void wire_leave(struct wire *wire, size_t outer_end)
{
	if (wire->outcome == AIDL_UNKNOWN_LAYOUT) {
		wire->skipped = wire->skipped ?: wire->why;
		wire->outcome = AIDL_COMPLETE;
		wire->why = NULL;
		wire->marked = false;
	}
	wire->doubt = NULL;
	wire->position = wire->end;
	wire->end = outer_end;
}
