// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "values/received.h"
#include "values/reply.h"

/* A value as it is shown. */
struct shown {
	const char *text;	/* NULL for null */
	bool is_string;		/* otherwise JSON takes @text as it is */
};

static struct shown read_i32(struct cbinder_parcel *reply)
{
	int32_t value;

	cbinder_read_i32(reply, &value);
	return (struct shown) { text("%d", value) };
}

static struct shown read_i64(struct cbinder_parcel *reply)
{
	int64_t value;

	cbinder_read_i64(reply, &value);
	return (struct shown) { text("%lld", (long long)value) };
}

static struct shown read_bool(struct cbinder_parcel *reply)
{
	bool value;

	cbinder_read_bool(reply, &value);
	return (struct shown) { value ? "true" : "false" };
}

/* JSON has no number for nan or inf. */
static struct shown show_real(double value, bool single)
{
	return (struct shown) { real_text(value, single), !isfinite(value) };
}

static struct shown read_float(struct cbinder_parcel *reply)
{
	float value;

	cbinder_read_float(reply, &value);
	return show_real(value, true);
}

static struct shown read_double(struct cbinder_parcel *reply)
{
	double value;

	cbinder_read_double(reply, &value);
	return show_real(value, false);
}

static struct shown read_string(struct cbinder_parcel *reply)
{
	struct shown shown = { .is_string = true };
	char *string;

	cbinder_read_string(reply, &string);
	if (string)
		shown.text = text("%s", string);
	free(string);
	return shown;
}

static struct shown read_bytes(struct cbinder_parcel *reply)
{
	const void *bytes;
	size_t size;

	cbinder_read_bytes(reply, &bytes, &size);
	return (struct shown) { bytes ? hex_text(bytes, size) : NULL, true };
}

static struct shown read_object(struct cbinder_parcel *reply)
{
	struct shown shown = { .is_string = true };
	struct cbinder_object *object;
	uint32_t handle;

	cbinder_read_object(reply, &object);
	if (!cbinder_object_handle(object, &handle))
		shown.text = text("handle %u", handle);
	cbinder_put(object);
	return shown;
}

static struct shown read_fd(struct cbinder_parcel *reply)
{
	const char *target;
	int fd;

	if (cbinder_read_fd(reply, &fd))
		return (struct shown) { NULL };
	target = fd_target(fd);
	close(fd);
	return (struct shown) { target, true };
}

static const struct reader {
	const char *name;
	struct shown (*read)(struct cbinder_parcel *reply);
} readers[] = {
	{ "i32", read_i32 }, { "i64", read_i64 }, { "f", read_float }, { "d", read_double },
	{ "bool", read_bool }, { "s16", read_string }, { "bytes", read_bytes },
	{ "object", read_object }, { "fd", read_fd },
};

struct type {
	const struct reader *reader;
	bool is_array;
};

static struct type parse_type(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		bool is_array = !strcmp(word, text("%s[]", readers[i].name));

		if (is_array || !strcmp(word, readers[i].name))
			return (struct type) { &readers[i], is_array };
	}
	errx(STATUS_USAGE, "'%s' is not a type for --reply; 'binderctl --help' lists them",
	     printable(word));
}

struct layout parse_layout(const char *list)
{
	char *copy = copy_of(list), *rest, *word = strtok_r(copy, ", ", &rest);
	struct layout layout = { .raw = word && !strcmp(word, "raw") };

	if (layout.raw)
		word = strtok_r(NULL, ", ", &rest);
	for (; word; word = strtok_r(NULL, ", ", &rest))
		*(struct type *)add_record(&layout.types, sizeof(struct type)) = parse_type(word);
	free(copy);
	return layout;
}

/* Strings get quotes, so that none can pass for null or for two. */
static const char *shown_text(struct shown shown)
{
	if (!shown.text)
		return "null";
	return shown.is_string ? quoted(shown.text) : shown.text;
}

static void shown_json(struct shown shown)
{
	if (shown.is_string || !shown.text)
		json_text(NULL, shown.text);
	else
		json_literal(NULL, shown.text);
}

static void print_value(struct shown shown)
{
	if (options.json)
		shown_json(shown);
	else
		puts(shown_text(shown));
}

static void print_array(const struct records *elements)
{
	const struct shown *shown;

	if (options.json) {
		json_array(NULL);
		for_each_record(shown, elements)
			shown_json(*shown);
		json_end();
		return;
	}
	putchar('[');
	for_each_record(shown, elements)
		printf("%s%s", shown == elements->items ? "" : ", ", shown_text(*shown));
	puts("]");
}

static int decode_array(struct cbinder_parcel *reply, const struct reader *reader)
{
	struct records elements = { 0 };
	int32_t count;
	int error = cbinder_read_i32(reply, &count);

	if (!error && count < -1)
		error = -EPROTO;
	for (int32_t i = 0; i < count && !error; i++) {
		*(struct shown *)add_record(&elements, sizeof(struct shown)) = reader->read(reply);
		error = cbinder_parcel_error(reply);
	}
	if (!error && count == -1)
		print_value((struct shown) { NULL });
	else if (!error)
		print_array(&elements);
	free(elements.items);
	return error;
}

static int decode_value(struct cbinder_parcel *reply, const struct type *type)
{
	struct shown shown;

	if (type->is_array)
		return decode_array(reply, type->reader);
	shown = type->reader->read(reply);
	if (!cbinder_parcel_error(reply))
		print_value(shown);
	return cbinder_parcel_error(reply);
}

const char *decode_reply(struct cbinder_parcel *reply, const struct layout *layout)
{
	const struct type *type;
	size_t number = 0;

	for_each_record(type, &layout->types) {
		int error = decode_value(reply, type);

		number++;
		if (error)
			return text("value %zu of the reply is no %s%s: %s", number,
				    type->reader->name, type->is_array ? "[]" : "",
				    cbinder_strerror(error));
	}
	return NULL;
}
