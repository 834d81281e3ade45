// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/terminal.h"
#include "pasted/encoding.h"
#include "pasted/input.h"
#include "pasted/plain.h"

#define MAX_INPUT	((size_t)MAX_INPUT_MIB << 20)
#define FIRST_CAPACITY	65536
#define MAX_TOLD	5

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

void input_read(struct input *input, int fd, const char *name)
{
	size_t size;

	*input = (struct input) { .name = copy_of(printable(name)) };
	size = read_bytes(input, fd);
	refuse_archive(input);
	decode_if_utf16(&input->text, &size);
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
