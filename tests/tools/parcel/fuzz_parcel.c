// SPDX-License-Identifier: MIT
/* Any series of reads on any parcel stays in bounds, leaks nothing and invents no object. */
#include <assert.h>
#include <unistd.h>

#include "forge.h"

/* Text that was accepted has one encoding, so writing it gives the same units back. */
static void read_string(struct cbinder_parcel *parcel)
{
	const uint8_t *start = parcel->data + parcel->position;
	struct cbinder_parcel again = { 0 };
	int32_t units;
	char *text;

	if (cbinder_read_string(parcel, &text) || !text)
		return;
	assert(!cbinder_write_string(&again, text) && !cbinder_read_i32(&again, &units));
	assert(!memcmp(again.data, start, sizeof(units) + 2 * units));
	cb_parcel_clear(&again);
	free(text);
}

static void read_bytes(struct cbinder_parcel *parcel)
{
	const void *bytes;
	size_t size, start;

	if (cbinder_read_bytes(parcel, &bytes, &size) || !size)
		return;
	start = (const uint8_t *)bytes - parcel->data;
	assert(start + size <= parcel->size);
	for (size_t i = 0; i < parcel->objects; i++)
		assert(parcel->offsets[i] >= start + size ||
		       parcel->offsets[i] + sizeof(struct flat_binder_object) <= start);
}

static void read_object(struct cbinder_parcel *parcel)
{
	struct cbinder_object *object;

	cbinder_read_object(parcel, &object);
	assert(!object || object->kind || (object->handle && object->handle <= FORGED_HANDLES));
	cbinder_put(object);
}

static void read_fd(struct cbinder_parcel *parcel)
{
	int fd;

	if (!cbinder_read_fd(parcel, &fd))
		assert(parcel->objects && !close(fd));
}

static void read_exception(struct cbinder_parcel *parcel)
{
	struct cbinder_exception exception;

	cbinder_read_exception(parcel, &exception);
	free(exception.message);
}

static void read_token(struct cbinder_parcel *parcel)
{
	cbinder_read_token(parcel, "a");
}

static void read_i32(struct cbinder_parcel *parcel)
{
	cbinder_read_i32(parcel, &(int32_t) { 0 });
}

static void read_i64(struct cbinder_parcel *parcel)
{
	cbinder_read_i64(parcel, &(int64_t) { 0 });
}

static void read_arrays(struct cbinder_parcel *parcel)
{
	int64_t *numbers;
	size_t count;
	bool *flags;

	cbinder_read_i64_array(parcel, &numbers, &count);
	assert(count <= parcel->size / sizeof(*numbers));
	cbinder_read_bool_array(parcel, &flags, &count);
	free(numbers);
	free(flags);
}

static void read_strings(struct cbinder_parcel *parcel)
{
	size_t count;
	char **texts;

	cbinder_read_string_array(parcel, &texts, &count);
	cbinder_string_array_free(texts, count);
}

static void read_parcel_fd(struct cbinder_parcel *parcel)
{
	int fd;

	cbinder_read_parcel_fd(parcel, &fd);
	if (fd != -1)
		assert(parcel->objects && !close(fd));
}

static void read_8_bit_texts(struct cbinder_parcel *parcel)
{
	char *text;

	cbinder_read_string8(parcel, &text);
	free(text);
	cbinder_read_cstring(parcel, &text);
	free(text);
}

static void read_objects(struct cbinder_parcel *parcel)
{
	struct cbinder_object **objects;
	size_t count;

	cbinder_read_object_array(parcel, &objects, &count);
	cbinder_object_array_free(objects, count);
}

static void read_heads(struct cbinder_parcel *parcel)
{
	cbinder_read_union(parcel, &(int32_t) { 0 });
	cbinder_expect_count(parcel, 1);
}

/* Whatever can be read can be written again. */
static void read_value(struct cbinder_parcel *parcel)
{
	struct cbinder_parcel again = { 0 };
	struct cbinder_value value;

	cbinder_read_value(parcel, &value);
	assert(!cbinder_write_value(&again, &value));
	cbinder_value_clear(&value);
	cb_parcel_clear(&again);
}

static void read_bundle(struct cbinder_parcel *parcel)
{
	struct cbinder_entry *entries;
	size_t count;

	cbinder_read_bundle(parcel, &entries, &count);
	cbinder_bundle_free(entries, count);
}

static size_t mark;

static void begin_parcelable(struct cbinder_parcel *parcel)
{
	cbinder_read_parcelable_begin(parcel, &mark, &(bool) { false });
}

static void end_parcelable(struct cbinder_parcel *parcel)
{
	cbinder_read_parcelable_end(parcel, mark);
}

int fuzz_one(const uint8_t *data, size_t size)
{
	static void (*const steps[])(struct cbinder_parcel *parcel) = {
		read_string, read_bytes, read_object, read_fd, read_exception, read_token, read_i32,
		read_i64, read_arrays, read_strings, read_parcel_fd, begin_parcelable,
		end_parcelable, cbinder_parcel_rewind, read_8_bit_texts, read_objects, read_heads,
		read_value, read_bundle,
	};
	static const struct cbinder_class plain;
	struct cbinder_parcel sent = { 0 }, parcel;
	struct input input = { data, size };
	struct cbinder_object *own;
	struct cbinder *binder;

	assert(!cbinder_open(NULL, &binder));
	own = cbinder_object_new(binder, &plain, NULL);
	forge(&sent, &input, own);
	receive_cut(&parcel, &sent, &input);
	mark = 0;
	while (input.size) {
		steps[next_byte(&input) % (sizeof(steps) / sizeof(*steps))](&parcel);
		assert(parcel.position + parcel.hidden <= parcel.size);
	}
	discard(&parcel);
	cb_parcel_clear(&sent);
	cbinder_put(own);
	assert(!handles_held);
	cbinder_close(binder);
	return 0;
}
