// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "values/request.h"

#define MAX_BYTES	(64 * 1024 * 1024)

struct value {
	enum { VALUE_I32, VALUE_I64, VALUE_FLOAT, VALUE_DOUBLE, VALUE_TEXT, VALUE_NULL, VALUE_FD,
	       VALUE_ZEROS } type;
	long long number;
	double real;
	const char *text;
};

bool takes_value(const char *type)
{
	return strcmp(type, "null");
}

/* As with an i32, the upper half of the unsigned range stands for the negative numbers. */
static long long parse_i64(const char *word)
{
	int base = strncasecmp(word, "0x", 2) ? 10 : 16;
	unsigned long long bits;
	char *end;

	if (*word == '-')
		return parse_number(word, INT64_MIN, INT64_MAX, "an i64");
	errno = 0;
	bits = strtoull(word, &end, base);
	if (errno || *end || !isdigit((unsigned char)*word))
		errx(STATUS_USAGE, "an i64 must be a number that fits in 64 bits, not '%s'",
		     printable(word));
	return bits;
}

static double parse_real(const char *word, bool single)
{
	double real;
	char *end;

	errno = 0;
	real = single ? strtof(word, &end) : strtod(word, &end);
	if (end == word || *end || (errno && isinf(real)))
		errx(STATUS_USAGE, "a %s must be a number in its range, such as -1.5e3, not '%s'",
		     single ? "float" : "double", printable(word));
	return real;
}

int open_to_send(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		err(STATUS_USAGE, "cannot open %s", printable(path));
	return fd;
}

/* Android's tool uses ashmem, whose place a memfd takes on kernels like ours. */
static int copy_to_memory(const char *path)
{
	int file = open_to_send(path), memory = memfd_create("binderctl", MFD_CLOEXEC);
	char block[16384];
	size_t size = 0;
	ssize_t got;

	while ((got = read(file, block, sizeof(block)))) {
		if (got < 0 || memory < 0 || write(memory, block, got) != got)
			err(STATUS_FAILED, "cannot copy %s", printable(path));
		size += got;
		if (size > MAX_BYTES)
			errx(STATUS_USAGE, "%s is larger than %s", printable(path),
			     size_text(MAX_BYTES));
	}
	lseek(memory, 0, SEEK_SET);
	close(file);
	return memory;
}

/* Each fd of our own is closed on exec, so one that is not was inherited. */
static int duplicate_inherited(const char *word)
{
	int number = parse_number(word, 0, INT_MAX, "an fd");
	int fd = fcntl(number, F_GETFD) ? -1 : fcntl(number, F_DUPFD_CLOEXEC, 0);

	if (fd < 0)
		errx(STATUS_USAGE, "fd %d is not open", number);
	return fd;
}

/* A parcel is the judge of what can travel as UTF-16. */
static const char *check_text(const char *word)
{
	struct cbinder_parcel *trial = cbinder_parcel_new();
	int error = cbinder_write_string(trial, word);

	cbinder_parcel_free(trial);
	if (error)
		errx(STATUS_USAGE, "s16 '%s': %s", printable(word), cbinder_strerror(error));
	return word;
}

static struct value parse_value(const char *type, const char *word)
{
	if (!strcmp(type, "i32"))
		return (struct value) {
			VALUE_I32, parse_number(word, INT32_MIN, UINT32_MAX, "an i32")
		};
	if (!strcmp(type, "i64"))
		return (struct value) { VALUE_I64, parse_i64(word) };
	if (!strcmp(type, "f"))
		return (struct value) { VALUE_FLOAT, .real = parse_real(word, true) };
	if (!strcmp(type, "d"))
		return (struct value) { VALUE_DOUBLE, .real = parse_real(word, false) };
	if (!strcmp(type, "s16"))
		return (struct value) { VALUE_TEXT, .text = check_text(word) };
	if (!strcmp(type, "fd"))
		return (struct value) { VALUE_FD, open_to_send(word) };
	if (!strcmp(type, "nfd"))
		return (struct value) { VALUE_FD, duplicate_inherited(word) };
	if (!strcmp(type, "afd"))
		return (struct value) { VALUE_FD, copy_to_memory(word) };
	if (!strcmp(type, "zeros"))
		return (struct value) { VALUE_ZEROS, parse_number(word, 0, MAX_BYTES, "a size") };
	errx(STATUS_USAGE, "'%s' is not a type of value; 'binderctl --help' lists them",
	     printable(type));
}

struct records parse_values(char **words)
{
	struct records values = { 0 };

	while (*words) {
		struct value *value = add_record(&values, sizeof(*value));
		const char *type = *words++;

		if (!takes_value(type))
			value->type = VALUE_NULL;
		else if (*words)
			*value = parse_value(type, *words++);
		else
			errx(STATUS_USAGE, "'%s' needs a value after it, or a type before it",
			     printable(type));
	}
	return values;
}

static void write_value(struct cbinder_parcel *request, const struct value *value)
{
	void *zeros;

	switch (value->type) {
	case VALUE_I32:
		cbinder_write_i32(request, value->number);
		break;
	case VALUE_I64:
		cbinder_write_i64(request, value->number);
		break;
	case VALUE_FLOAT:
		cbinder_write_float(request, value->real);
		break;
	case VALUE_DOUBLE:
		cbinder_write_double(request, value->real);
		break;
	case VALUE_TEXT:
		cbinder_write_string(request, value->text);
		break;
	case VALUE_NULL:
		cbinder_write_object(request, NULL);
		break;
	case VALUE_FD:
		cbinder_write_fd(request, value->number);
		close(value->number);
		break;
	case VALUE_ZEROS:
		zeros = checked(calloc(1, value->number + 1));
		cbinder_write_bytes(request, zeros, value->number);
		free(zeros);
		break;
	}
}

void write_values(struct cbinder_parcel *request, struct records *values)
{
	const struct value *value;

	for_each_record(value, values)
		write_value(request, value);
	free(values->items);
	*values = (struct records) { 0 };
}
