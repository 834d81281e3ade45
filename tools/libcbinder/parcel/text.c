// SPDX-License-Identifier: MIT
/* Strings in a parcel, and the exception header that is made of them. */
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "parcel/parcel.h"
#include "parcel/text.h"
#include "parcel/unicode.h"

static char *encode_utf8(char *to, uint32_t point)
{
	static const uint8_t lead[] = { 0, 0xc0, 0xe0, 0xf0 };
	int more = (point >= 0x80) + (point >= 0x800) + (point >= PLANE_1);

	*to++ = lead[more] | point >> 6 * more;
	while (more--)
		*to++ = 0x80 | (point >> 6 * more & 0x3f);
	return to;
}

/* Returns how many units it has stored: one or two. */
static size_t encode_utf16(uint16_t *to, uint32_t point)
{
	if (point < PLANE_1) {
		to[0] = point;
		return 1;
	}
	to[0] = HIGH_SURROGATE + ((point - PLANE_1) >> 10);
	to[1] = LOW_SURROGATE + (point & 0x3ff);
	return 2;
}

/* Most text is all ASCII, interface names above all, and needs no decoding. */
static bool is_ascii(char byte)
{
	return (signed char)byte > 0;
}

/* Returns how many units @text needs, or -1. Stores them too, if there is a @to. */
static ssize_t to_utf16(uint16_t *to, const char *text)
{
	uint16_t unwanted[2];
	ssize_t units = 0;

	while (*text) {
		int32_t point = decode_utf8(&text);

		if (point < 0)
			return -1;
		units += encode_utf16(to ? to + units : unwanted, point);
	}
	return units;
}

/* @from[@units] is 0. A 0 before that is refused: C would see a different string. */
static bool from_utf16(char *to, const uint16_t *from, size_t units)
{
	for (size_t i = 0; i < units; i++) {
		uint32_t point = from[i];

		if (is_surrogate(point)) {
			uint32_t low = from[++i];

			if (point >= LOW_SURROGATE || !is_surrogate(low) || low < LOW_SURROGATE)
				return false;
			point = PLANE_1 + ((point & 0x3ff) << 10 | (low & 0x3ff));
		}
		if (!point)
			return false;
		to = encode_utf8(to, point);
	}
	*to = '\0';
	return true;
}

int cbinder_write_string(struct cbinder_parcel *parcel, const char *text)
{
	size_t ascii = 0;
	ssize_t units;
	uint16_t *to;

	if (!text)
		return cbinder_write_i32(parcel, -1);
	while (is_ascii(text[ascii]))
		ascii++;
	units = to_utf16(NULL, text + ascii);
	if (units < 0)
		return cb_write_failed(parcel, -EILSEQ);
	units += ascii;

	cbinder_write_i32(parcel, units);
	to = cb_parcel_append(parcel, (units + 1) * sizeof(*to));
	if (!to)
		return cbinder_parcel_error(parcel);
	for (size_t i = 0; i < ascii; i++)
		to[i] = text[i];
	to_utf16(to + ascii, text + ascii);
	to[units] = 0;
	return 0;
}

/* Returns a string's units, which end with a 0, or NULL for a null string and after an error. */
static const uint16_t *take_utf16(struct cbinder_parcel *parcel, int32_t *units)
{
	const uint16_t *from = NULL;

	if (cbinder_read_i32(parcel, units) || *units == -1)
		return NULL;
	if (*units >= 0 && (size_t)*units >= cbinder_parcel_unread(parcel) / sizeof(*from))
		cb_read_failed(parcel, -ENODATA);
	else if (*units >= 0)
		from = cb_parcel_take(parcel, (*units + 1) * sizeof(*from));
	if (from && !from[*units])
		return from;
	cb_read_failed(parcel, -EPROTO);
	return NULL;
}

bool cb_read_same_string(struct cbinder_parcel *parcel, const char *text)
{
	int32_t units, matched = 0;
	const uint16_t *from = take_utf16(parcel, &units);

	if (!from)
		return false;
	while (is_ascii(text[matched]) && from[matched] == text[matched])
		matched++;
	text += matched;
	while (*text) {
		int32_t point = decode_utf8(&text);
		uint16_t wanted[2];
		size_t count;

		if (point < 0)
			return false;
		count = encode_utf16(wanted, point);
		/* No unit of @wanted is 0, so this stops at the terminator. */
		for (size_t i = 0; i < count; i++) {
			if (from[matched++] != wanted[i])
				return false;
		}
	}
	return matched == units;
}

int cbinder_read_string(struct cbinder_parcel *parcel, char **text)
{
	int32_t units;
	const uint16_t *from = take_utf16(parcel, &units);

	*text = NULL;
	if (!from)
		return cbinder_parcel_error(parcel);
	*text = malloc(3 * (size_t)units + 1);
	if (!*text)
		return cb_read_failed(parcel, -ENOMEM);
	if (from_utf16(*text, from, units))
		return 0;
	free(*text);
	*text = NULL;
	return cb_read_failed(parcel, -EILSEQ);
}

/* Android does not check that 8-bit text is UTF-8, so it passes as it is. */
int cbinder_write_cstring(struct cbinder_parcel *parcel, const char *text)
{
	if (!text)
		return cb_write_failed(parcel, -EINVAL);
	return cbinder_write_raw(parcel, text, strlen(text) + 1);
}

int cbinder_write_string8(struct cbinder_parcel *parcel, const char *text)
{
	if (!text)
		return cbinder_write_i32(parcel, -1);
	cbinder_write_i32(parcel, strlen(text));
	return cbinder_write_cstring(parcel, text);
}

/* Reads @length bytes and their terminator. */
static int read_8_bit_text(struct cbinder_parcel *parcel, size_t length, char **text)
{
	const char *from = cb_parcel_take(parcel, length + 1);

	if (!from || from[length])
		return cb_read_failed(parcel, -EPROTO);
	if (strlen(from) != length)
		return cb_read_failed(parcel, -EILSEQ);
	*text = strdup(from);
	return *text ? 0 : cb_read_failed(parcel, -ENOMEM);
}

int cbinder_read_cstring(struct cbinder_parcel *parcel, char **text)
{
	size_t unread = cbinder_parcel_unread(parcel);

	*text = NULL;
	if (cbinder_parcel_error(parcel) || !unread)
		return cb_read_failed(parcel, -ENODATA);
	return read_8_bit_text(parcel, strnlen((char *)parcel->data + parcel->position, unread),
			       text);
}

int cbinder_read_string8(struct cbinder_parcel *parcel, char **text)
{
	int32_t length;

	*text = NULL;
	if (cbinder_read_i32(parcel, &length) || length == -1)
		return cbinder_parcel_error(parcel);
	if (length < 0)
		return cb_read_failed(parcel, -EPROTO);
	return read_8_bit_text(parcel, length, text);
}

int cbinder_write_ok(struct cbinder_parcel *parcel)
{
	return cbinder_write_i32(parcel, CBINDER_EX_NONE);
}

int cbinder_write_exception(struct cbinder_parcel *parcel, enum cbinder_exception_code code,
			    int32_t detail, const char *message)
{
	if (code == CBINDER_EX_NONE)
		return cbinder_write_ok(parcel);
	cbinder_write_i32(parcel, code);
	cbinder_write_string(parcel, message ?: "");
	cbinder_write_i32(parcel, 0);	/* the size of a stack trace */
	if (code == CBINDER_EX_SERVICE_SPECIFIC)
		cbinder_write_i32(parcel, detail);
	if (code == CBINDER_EX_PARCELABLE)
		cbinder_write_i32(parcel, 0);	/* the size of a Java exception object */
	return cbinder_parcel_error(parcel);
}

/* A block starts with its size, which counts those four bytes unless it is 0. */
static void skip_block(struct cbinder_parcel *parcel)
{
	int32_t size;

	cbinder_read_i32(parcel, &size);
	if (size >= (int32_t)sizeof(size))
		cb_parcel_take(parcel, size - sizeof(size));
	else if (size)
		cb_read_failed(parcel, -EPROTO);
}

int cbinder_read_exception(struct cbinder_parcel *parcel, struct cbinder_exception *exception)
{
	struct cbinder_exception found = { 0 };

	cbinder_read_i32(parcel, &found.code);
	if (found.code == CBINDER_EX_APP_OPS_HEADER) {
		skip_block(parcel);
		cbinder_read_i32(parcel, &found.code);
	}
	/* This block also means "no exception". */
	if (found.code == CBINDER_EX_STRICT_MODE_HEADER) {
		skip_block(parcel);
		found.code = CBINDER_EX_NONE;
	}
	if (found.code != CBINDER_EX_NONE) {
		/* Java's strings need not be Unicode. The exception counts without its message. */
		if (cbinder_read_string(parcel, &found.message) == -EILSEQ)
			parcel->read_error = 0;
		skip_block(parcel);
		if (found.code == CBINDER_EX_SERVICE_SPECIFIC)
			cbinder_read_i32(parcel, &found.detail);
		if (cb_read_failed(parcel, -EREMOTEIO) == -EREMOTEIO)
			cb_conclude(cb_exception_thrown(found.code));
	}

	if (!exception || cbinder_parcel_error(parcel) != -EREMOTEIO) {
		free(found.message);
		found = (struct cbinder_exception) { 0 };
	}
	if (exception)
		*exception = found;
	return cbinder_parcel_error(parcel);
}
