// SPDX-License-Identifier: MIT
/*
 * Values that carry their type, and Android's Bundle of them. A Bundle is the size of
 * its contents, which is 0 if it is empty. Otherwise a magic word follows, and then the
 * contents: a count, and a key and a value for each entry.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "parcel/compound.h"
#include "parcel/parcel.h"

enum {
	NULL_BUNDLE	= -1,
	/* Java sorts the keys by their hashes. The second word says that nobody has. */
	MAGIC_SORTED	= B_PACK_CHARS('L', 'D', 'N', 'B'),
	MAGIC_UNSORTED	= B_PACK_CHARS('L', 'D', 'N', 'D'),
	MAX_DEPTH	= 32,
};

static int write_value(struct cbinder_parcel *parcel, const struct cbinder_value *value, int depth);
static int read_value(struct cbinder_parcel *parcel, struct cbinder_value *value, int depth);

static int write_entries(struct cbinder_parcel *parcel, const struct cbinder_entry *entries,
			 size_t count, int depth)
{
	size_t size_position = cbinder_parcel_size(parcel), start;
	int32_t size;

	if (!entries || !count)
		return cbinder_write_i32(parcel, entries ? 0 : NULL_BUNDLE);
	if (depth == MAX_DEPTH)
		return cb_write_failed(parcel, -ELOOP);
	cbinder_write_i32(parcel, 0);
	cbinder_write_i32(parcel, MAGIC_UNSORTED);
	start = cbinder_parcel_size(parcel);
	cb_write_count(parcel, entries, count);
	for (size_t i = 0; i < count && !cbinder_parcel_error(parcel); i++) {
		cbinder_write_string(parcel, entries[i].key);
		write_value(parcel, &entries[i].value, depth + 1);
	}
	if (cbinder_parcel_error(parcel))
		return cbinder_parcel_error(parcel);
	size = parcel->size - start;
	memcpy(parcel->data + size_position, &size, sizeof(size));
	return 0;
}

static int write_value(struct cbinder_parcel *parcel, const struct cbinder_value *value, int depth)
{
	cbinder_write_i32(parcel, value->type);
	switch (value->type) {
	case CBINDER_NULL:
		return cbinder_parcel_error(parcel);
	case CBINDER_BOOL:
		return cbinder_write_bool(parcel, value->boolean);
	case CBINDER_BYTE:
	case CBINDER_CHAR:
	case CBINDER_SHORT:
	case CBINDER_I32:
		return cbinder_write_i32(parcel, value->i32);
	case CBINDER_I64:
		return cbinder_write_i64(parcel, value->i64);
	case CBINDER_FLOAT:
		return cbinder_write_float(parcel, value->f32);
	case CBINDER_DOUBLE:
		return cbinder_write_double(parcel, value->f64);
	case CBINDER_STRING:
		return cbinder_write_string(parcel, value->string);
	case CBINDER_BYTES:
		return cbinder_write_bytes(parcel, value->bytes, value->count);
	case CBINDER_BOOL_ARRAY:
		return cbinder_write_bool_array(parcel, value->booleans, value->count);
	case CBINDER_CHAR_ARRAY:
	case CBINDER_SHORT_ARRAY:
	case CBINDER_I32_ARRAY:
		return cbinder_write_i32_array(parcel, value->i32s, value->count);
	case CBINDER_I64_ARRAY:
		return cbinder_write_i64_array(parcel, value->i64s, value->count);
	case CBINDER_FLOAT_ARRAY:
		return cbinder_write_float_array(parcel, value->f32s, value->count);
	case CBINDER_DOUBLE_ARRAY:
		return cbinder_write_double_array(parcel, value->f64s, value->count);
	case CBINDER_STRING_ARRAY:
		return cbinder_write_string_array(parcel, value->strings, value->count);
	case CBINDER_BUNDLE:
	case CBINDER_PERSISTABLE_BUNDLE:
		return write_entries(parcel, value->entries, value->count, depth);
	}
	return cb_write_failed(parcel, -EINVAL);
}

static void *read_contents(struct cbinder_parcel *parcel, size_t size, size_t *count, int depth)
{
	struct cbinder_entry *entries;
	size_t start;
	int32_t magic;

	cbinder_read_i32(parcel, &magic);
	if (magic != MAGIC_SORTED && magic != MAGIC_UNSORTED)
		cb_read_failed(parcel, -EPROTO);
	start = cbinder_parcel_unread(parcel);
	entries = cb_start_array(parcel, count, sizeof(*entries));
	for (size_t i = 0; i < *count && !cbinder_parcel_error(parcel); i++) {
		char *key;

		cbinder_read_string(parcel, &key);
		entries[i].key = key;
		read_value(parcel, &entries[i].value, depth + 1);
	}
	if (!entries || start - cbinder_parcel_unread(parcel) != size)
		cb_read_failed(parcel, -EPROTO);
	return entries;
}

/* After an error the entries are still the caller's to free. */
static void *read_entries(struct cbinder_parcel *parcel, size_t *count, int depth)
{
	struct cbinder_entry *entries;
	int32_t size;

	*count = 0;
	if (cbinder_read_i32(parcel, &size) || size == NULL_BUNDLE)
		return NULL;
	if (size && depth == MAX_DEPTH) {
		cb_read_failed(parcel, -ELOOP);
		return NULL;
	}
	if (size)
		return read_contents(parcel, size, count, depth);
	entries = calloc(1, sizeof(*entries));
	if (!entries)
		cb_read_failed(parcel, -ENOMEM);
	return entries;
}

static void *copy_bytes(struct cbinder_parcel *parcel, size_t *size)
{
	const void *bytes;
	void *copy;

	if (cbinder_read_bytes(parcel, &bytes, size) || !bytes)
		return NULL;
	copy = malloc(*size + 1);
	if (copy)
		return memcpy(copy, bytes, *size);
	cb_read_failed(parcel, -ENOMEM);
	return NULL;
}

/* The members are const for the sake of writers, so they are filled from variables of our own. */
static void read_array(struct cbinder_parcel *parcel, struct cbinder_value *value)
{
	union {
		void *any;
		bool *booleans;
		int32_t *i32s;
		int64_t *i64s;
		float *f32s;
		double *f64s;
		char **strings;
	} array = { 0 };

	switch (value->type) {
	case CBINDER_BYTES:
		array.any = copy_bytes(parcel, &value->count);
		break;
	case CBINDER_BOOL_ARRAY:
		cbinder_read_bool_array(parcel, &array.booleans, &value->count);
		break;
	case CBINDER_CHAR_ARRAY:
	case CBINDER_SHORT_ARRAY:
	case CBINDER_I32_ARRAY:
		cbinder_read_i32_array(parcel, &array.i32s, &value->count);
		break;
	case CBINDER_I64_ARRAY:
		cbinder_read_i64_array(parcel, &array.i64s, &value->count);
		break;
	case CBINDER_FLOAT_ARRAY:
		cbinder_read_float_array(parcel, &array.f32s, &value->count);
		break;
	case CBINDER_DOUBLE_ARRAY:
		cbinder_read_double_array(parcel, &array.f64s, &value->count);
		break;
	case CBINDER_STRING_ARRAY:
		cbinder_read_string_array(parcel, &array.strings, &value->count);
		break;
	default:
		cb_read_failed(parcel, -EPROTO);
	}
	value->bytes = array.any;
}

static int read_value(struct cbinder_parcel *parcel, struct cbinder_value *value, int depth)
{
	int32_t type;
	char *text;

	cbinder_read_i32(parcel, &type);
	*value = (struct cbinder_value) { .type = type };
	switch (value->type) {
	case CBINDER_NULL:
		break;
	case CBINDER_BOOL:
		return cbinder_read_bool(parcel, &value->boolean);
	case CBINDER_BYTE:
	case CBINDER_CHAR:
	case CBINDER_SHORT:
	case CBINDER_I32:
		return cbinder_read_i32(parcel, &value->i32);
	case CBINDER_I64:
		return cbinder_read_i64(parcel, &value->i64);
	case CBINDER_FLOAT:
		return cbinder_read_float(parcel, &value->f32);
	case CBINDER_DOUBLE:
		return cbinder_read_double(parcel, &value->f64);
	case CBINDER_STRING:
		cbinder_read_string(parcel, &text);
		value->string = text;
		break;
	case CBINDER_BUNDLE:
	case CBINDER_PERSISTABLE_BUNDLE:
		value->entries = read_entries(parcel, &value->count, depth);
		break;
	default:
		read_array(parcel, value);
	}
	return cbinder_parcel_error(parcel);
}

void cbinder_value_clear(struct cbinder_value *value)
{
	switch (value->type) {
	case CBINDER_STRING:
	case CBINDER_BYTES:
	case CBINDER_BOOL_ARRAY:
	case CBINDER_CHAR_ARRAY:
	case CBINDER_SHORT_ARRAY:
	case CBINDER_I32_ARRAY:
	case CBINDER_I64_ARRAY:
	case CBINDER_FLOAT_ARRAY:
	case CBINDER_DOUBLE_ARRAY:
		free((void *)value->bytes);
		break;
	case CBINDER_STRING_ARRAY:
		cbinder_string_array_free((char **)value->strings, value->count);
		break;
	case CBINDER_BUNDLE:
	case CBINDER_PERSISTABLE_BUNDLE:
		cbinder_bundle_free((struct cbinder_entry *)value->entries, value->count);
		break;
	default:
		break;
	}
	*value = (struct cbinder_value) { .type = CBINDER_NULL };
}

int cbinder_write_value(struct cbinder_parcel *parcel, const struct cbinder_value *value)
{
	return write_value(parcel, value, 0);
}

int cbinder_read_value(struct cbinder_parcel *parcel, struct cbinder_value *value)
{
	if (read_value(parcel, value, 0))
		cbinder_value_clear(value);
	return cbinder_parcel_error(parcel);
}

int cbinder_write_bundle(struct cbinder_parcel *parcel, const struct cbinder_entry *entries,
			 size_t count)
{
	if (cbinder_write_bool(parcel, entries) || !entries)
		return cbinder_parcel_error(parcel);
	return write_entries(parcel, entries, count, 0);
}

int cbinder_read_bundle(struct cbinder_parcel *parcel, struct cbinder_entry **entries,
			size_t *count)
{
	bool present;

	*entries = NULL;
	*count = 0;
	if (cbinder_read_bool(parcel, &present) || !present)
		return cbinder_parcel_error(parcel);
	*entries = read_entries(parcel, count, 0);
	if (cbinder_parcel_error(parcel)) {
		cbinder_bundle_free(*entries, *count);
		*entries = NULL;
		*count = 0;
	}
	return cbinder_parcel_error(parcel);
}

const struct cbinder_value *cbinder_bundle_find(const struct cbinder_entry *entries, size_t count,
						const char *key, enum cbinder_type type)
{
	for (size_t i = 0; i < count; i++) {
		if (entries[i].key && !strcmp(entries[i].key, key))
			return entries[i].value.type == type ? &entries[i].value : NULL;
	}
	return NULL;
}

void cbinder_bundle_free(struct cbinder_entry *entries, size_t count)
{
	for (size_t i = 0; entries && i < count; i++) {
		free((void *)entries[i].key);
		cbinder_value_clear(&entries[i].value);
	}
	free(entries);
}
