// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/terminal.h"
#include "pasted/input.h"
#include "parcel/unicode.h"

#define MAX_INPUT	((size_t)MAX_INPUT_MIB << 20)
#define FIRST_CAPACITY	65536
#define MAX_TOLD	5
#define SAMPLE_UNITS	64

enum {
	END_OF_TEXT	= 0x1a,
	ESCAPE		= 0x1b,
	NO_BREAK_SPACE	= 0xa0,
	ZERO_WIDTH_SPACE = 0x200b,
	BYTE_ORDER_MARK	= 0xfeff,
};

static void refuse_size(const struct input *input)
{
	errx(STATUS_FAILED, "%s is larger than the limit of %d MiB", input->name, MAX_INPUT_MIB);
}

/* The driver's files and pipes do not know their size. */
static size_t read_bytes(struct input *input, int fd)
{
	size_t size = 0, capacity = FIRST_CAPACITY;
	struct stat status;
	ssize_t got;

	if (!fstat(fd, &status) && S_ISREG(status.st_mode) && status.st_size > (off_t)MAX_INPUT)
		refuse_size(input);
	input->text = checked(malloc(capacity + 1));
	while ((got = read(fd, input->text + size, capacity - size))) {
		if (got < 0)
			err(STATUS_FAILED, "cannot read %s", input->name);
		size += got;
		if (size > MAX_INPUT)
			refuse_size(input);
		if (size < capacity)
			continue;
		capacity = capacity < MAX_INPUT ? 2 * capacity : MAX_INPUT + 1;
		input->text = checked(realloc(input->text, capacity + 1));
	}
	input->text[size] = '\0';
	return size;
}

static void refuse_archive(const struct input *input)
{
	static const char *const magics[] = {
		"\x1f\x8b", "PK\x03\x04", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd", "BZh9", "7z\xbc\xaf",
	};

	for (size_t i = 0; i < ARRAY_SIZE(magics); i++) {
		if (!strncmp(input->text, magics[i], strlen(magics[i])))
			errx(STATUS_FAILED, "%s is compressed; unpack it first", input->name);
	}
}

/*
 * In UTF-16, the offset of each unit's high byte; otherwise -1. With or without a
 * byte-order mark, the text is mostly ASCII, whose high bytes are 0.
 */
static int high_byte_offset(const uint8_t *bytes, size_t size)
{
	size_t units = size / 2 < SAMPLE_UNITS ? size / 2 : SAMPLE_UNITS;

	for (int high = 0; high < 2 && units; high++) {
		size_t ascii = 0;

		for (size_t i = 0; i < units; i++) {
			if (!bytes[2 * i + high] && bytes[2 * i + 1 - high])
				ascii++;
		}
		if (ascii > units / 2 || (bytes[high] == 0xfe && bytes[1 - high] == 0xff))
			return high;
	}
	return -1;
}

static bool is_invisible(int32_t point)
{
	return point == BYTE_ORDER_MARK || point == ZERO_WIDTH_SPACE;
}

/* The driver writes ASCII, so other characters are only in what surrounds its text. */
static size_t narrow_utf16(char *bytes, size_t size, int high)
{
	size_t length = 0;

	for (size_t i = 0; i + 1 < size; i += 2) {
		int32_t point = (uint8_t)bytes[i + high] << 8 | (uint8_t)bytes[i + 1 - high];

		if (point == NO_BREAK_SPACE)
			bytes[length++] = ' ';
		else if (!is_invisible(point))
			bytes[length++] = point < 0x80 ? point : '?';
	}
	bytes[length] = '\0';
	return length;
}

/* Copies one character that is not printable ASCII, in its plainest form. */
static const char *copy_special(const char *from, char **to)
{
	const char *next = from;
	int32_t point = decode_utf8(&next);

	if (point == ESCAPE && *next == '[') {
		next += 1 + strspn(next + 1, "0123456789;?");
		return *next >= '@' && *next <= '~' ? next + 1 : next;
	}
	if (point == '\r') {
		/* A terminal, and adb after it, each put one before a line feed. */
		if (*next != '\r' && *next != '\n')
			*(*to)++ = '\n';
	} else if (!point) {
		*(*to)++ = '?';
	} else if (point == '\t' || point == '\f' || point == END_OF_TEXT ||
		   point == NO_BREAK_SPACE || (uint8_t)*from == NO_BREAK_SPACE) {
		*(*to)++ = ' ';
	} else if (!is_invisible(point)) {
		memmove(*to, from, next - from);
		*to += next - from;
	}
	return next;
}

/* Keeps each line a line, so that warnings can count them. Mail quotes with '>'. */
static void make_plain(char *text, size_t size)
{
	const char *from = text;
	bool in_margin = true;
	char *to = text;

	while (from < text + size) {
		char *copied = to;

		if (*from >= ' ' && *from <= '~')
			*to++ = *from++;
		else
			from = copy_special(from, &to);
		if (to == copied)
			continue;
		if (in_margin && *copied == '>')
			*copied = ' ';
		if (*copied != ' ')
			in_margin = *copied == '\n';
	}
	*to = '\0';
}

void input_read(struct input *input, int fd, const char *name)
{
	size_t size;
	int high;

	*input = (struct input) { .name = copy_of(printable(name)) };
	size = read_bytes(input, fd);
	refuse_archive(input);
	high = high_byte_offset((const uint8_t *)input->text, size);
	if (high >= 0)
		size = narrow_utf16(input->text, size, high);
	make_plain(input->text, size);
}

void input_free(struct input *input)
{
	free(input->name);
	free(input->text);
	*input = (struct input) { 0 };
}

const char *input_end(const struct input *input)
{
	const char *end = strchr(input->text, '\0');

	while (end > input->text && (end[-1] == ' ' || end[-1] == '\n'))
		end--;
	return end;
}

void input_note(const struct input *input, const char *at, const char *what)
{
	size_t line = 1;

	if (input->quiet)
		return;
	for (const char *c = input->text; (c = memchr(c, '\n', at - c)); c++)
		line++;
	warnx("%s:%zu: %s", input->name, line, what);
}

void input_loss(struct input *input, const char *at, const char *format, ...)
{
	va_list arguments;
	char what[160];

	if (++input->losses > MAX_TOLD + 1)
		return;
	va_start(arguments, format);
	vsnprintf(what, sizeof(what), format, arguments);
	va_end(arguments);
	input_note(input, at, input->losses > MAX_TOLD ? "more is damaged from here on" : what);
}
