// SPDX-License-Identifier: MIT
/* AIDL's compound types: arrays, parcelables, unions and ParcelFileDescriptor. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "parcel/compound.h"
#include "parcel/parcel.h"

#define NULL_ARRAY	(-1)

/* Tells the Java side of a reliable pipe that we keep the fd and will report nothing. */
#define PFD_DETACHED	2

int cb_write_count(struct cbinder_parcel *parcel, const void *values, size_t count)
{
	if (!values)
		return cbinder_write_i32(parcel, NULL_ARRAY);
	if (count > CB_PARCEL_MAX / sizeof(int64_t))
		return cb_write_failed(parcel, -EMSGSIZE);
	return cbinder_write_i32(parcel, count);
}

static int read_count_of(struct cbinder_parcel *parcel, int32_t *count, size_t least_size)
{
	cbinder_read_i32(parcel, count);
	if (*count < NULL_ARRAY)
		cb_read_failed(parcel, -EPROTO);
	else if (*count > 0 && (size_t)*count > cbinder_parcel_unread(parcel) / least_size)
		cb_read_failed(parcel, -ENODATA);
	if (cbinder_parcel_error(parcel))
		*count = 0;
	return cbinder_parcel_error(parcel);
}

int cbinder_read_count(struct cbinder_parcel *parcel, int32_t *count)
{
	return read_count_of(parcel, count, sizeof(int32_t));
}

int cbinder_expect_count(struct cbinder_parcel *parcel, size_t count)
{
	int32_t found;

	if (cbinder_read_i32(parcel, &found))
		return cbinder_parcel_error(parcel);
	parcel->position -= sizeof(found);
	return found >= 0 && (size_t)found == count ? 0 : cb_read_failed(parcel, -EPROTO);
}

static int write_numbers(struct cbinder_parcel *parcel, const void *values, size_t count,
			 size_t size)
{
	void *to;

	if (cb_write_count(parcel, values, count) || !values)
		return cbinder_parcel_error(parcel);
	to = cb_parcel_append(parcel, count * size);
	if (to)
		memcpy(to, values, count * size);
	return cbinder_parcel_error(parcel);
}

/* Returns a copy, as the parcel's own numbers are aligned to four bytes only. */
static void *read_numbers(struct cbinder_parcel *parcel, size_t *count, size_t size)
{
	const void *from;
	int32_t length;
	void *values;

	*count = 0;
	if (read_count_of(parcel, &length, size) || length == NULL_ARRAY)
		return NULL;
	from = cb_parcel_take(parcel, length * size);
	if (!from)
		return NULL;
	values = malloc(length * size + 1);
	if (!values) {
		cb_read_failed(parcel, -ENOMEM);
		return NULL;
	}
	*count = length;
	return memcpy(values, from, length * size);
}

int cbinder_write_i32_array(struct cbinder_parcel *parcel, const int32_t *values, size_t count)
{
	return write_numbers(parcel, values, count, sizeof(*values));
}

int cbinder_read_i32_array(struct cbinder_parcel *parcel, int32_t **values, size_t *count)
{
	*values = read_numbers(parcel, count, sizeof(**values));
	return cbinder_parcel_error(parcel);
}

int cbinder_write_i64_array(struct cbinder_parcel *parcel, const int64_t *values, size_t count)
{
	return write_numbers(parcel, values, count, sizeof(*values));
}

int cbinder_read_i64_array(struct cbinder_parcel *parcel, int64_t **values, size_t *count)
{
	*values = read_numbers(parcel, count, sizeof(**values));
	return cbinder_parcel_error(parcel);
}

int cbinder_write_float_array(struct cbinder_parcel *parcel, const float *values, size_t count)
{
	return write_numbers(parcel, values, count, sizeof(*values));
}

int cbinder_read_float_array(struct cbinder_parcel *parcel, float **values, size_t *count)
{
	*values = read_numbers(parcel, count, sizeof(**values));
	return cbinder_parcel_error(parcel);
}

int cbinder_write_double_array(struct cbinder_parcel *parcel, const double *values, size_t count)
{
	return write_numbers(parcel, values, count, sizeof(*values));
}

int cbinder_read_double_array(struct cbinder_parcel *parcel, double **values, size_t *count)
{
	*values = read_numbers(parcel, count, sizeof(**values));
	return cbinder_parcel_error(parcel);
}

int cbinder_write_bool_array(struct cbinder_parcel *parcel, const bool *values, size_t count)
{
	if (cb_write_count(parcel, values, count) || !values)
		return cbinder_parcel_error(parcel);
	for (size_t i = 0; i < count; i++)
		cbinder_write_bool(parcel, values[i]);
	return cbinder_parcel_error(parcel);
}

void *cb_start_array(struct cbinder_parcel *parcel, size_t *count, size_t size)
{
	int32_t length;
	void *values;

	*count = 0;
	if (cbinder_read_count(parcel, &length) || length == NULL_ARRAY)
		return NULL;
	values = calloc(length + 1, size);
	if (values)
		*count = length;
	else
		cb_read_failed(parcel, -ENOMEM);
	return values;
}

int cbinder_read_bool_array(struct cbinder_parcel *parcel, bool **values, size_t *count)
{
	*values = cb_start_array(parcel, count, sizeof(**values));
	for (size_t i = 0; i < *count; i++)
		cbinder_read_bool(parcel, &(*values)[i]);
	if (cbinder_parcel_error(parcel)) {
		free(*values);
		*values = NULL;
		*count = 0;
	}
	return cbinder_parcel_error(parcel);
}

int cbinder_write_string_array(struct cbinder_parcel *parcel, const char *const *texts,
			       size_t count)
{
	if (cb_write_count(parcel, texts, count) || !texts)
		return cbinder_parcel_error(parcel);
	for (size_t i = 0; i < count; i++)
		cbinder_write_string(parcel, texts[i]);
	return cbinder_parcel_error(parcel);
}

int cbinder_read_string_array(struct cbinder_parcel *parcel, char ***texts, size_t *count)
{
	*texts = cb_start_array(parcel, count, sizeof(**texts));
	for (size_t i = 0; i < *count; i++)
		cbinder_read_string(parcel, &(*texts)[i]);
	if (cbinder_parcel_error(parcel)) {
		cbinder_string_array_free(*texts, *count);
		*texts = NULL;
		*count = 0;
	}
	return cbinder_parcel_error(parcel);
}

void cbinder_string_array_free(char **texts, size_t count)
{
	for (size_t i = 0; texts && i < count; i++)
		free(texts[i]);
	free(texts);
}

int cb_read_names(struct cbinder_parcel *parcel, char ***names)
{
	size_t count, present = 0;

	if (cbinder_read_string_array(parcel, names, &count))
		return cbinder_parcel_error(parcel);
	while (*names && (*names)[present])
		present++;
	if (*names && present == count)
		return 0;
	cbinder_string_array_free(*names, count);
	*names = NULL;
	return cb_read_failed(parcel, -EPROTO);
}

/* A parcelable is the word 1, a size that counts itself, and the fields. Null is the word 0. */
int cbinder_write_null_parcelable(struct cbinder_parcel *parcel)
{
	return cbinder_write_bool(parcel, false);
}

int cbinder_write_parcelable_begin(struct cbinder_parcel *parcel, size_t *mark)
{
	cbinder_write_bool(parcel, true);
	*mark = cbinder_parcel_size(parcel);
	return cbinder_write_i32(parcel, 0);
}

int cbinder_write_parcelable_end(struct cbinder_parcel *parcel, size_t mark)
{
	int32_t size;

	if (cbinder_parcel_error(parcel))
		return cbinder_parcel_error(parcel);
	if (parcel->read_only)
		return cb_write_failed(parcel, -EROFS);
	if (mark > parcel->size || parcel->size - mark < sizeof(size))
		return cb_write_failed(parcel, -EINVAL);
	size = parcel->size - mark;
	memcpy(parcel->data + mark, &size, sizeof(size));
	return 0;
}

/* What lies beyond the fields is hidden from reads, and @mark keeps how much was before. */
int cbinder_read_parcelable_begin(struct cbinder_parcel *parcel, size_t *mark, bool *present)
{
	int32_t size = sizeof(size);
	bool found;

	*mark = 0;
	if (present)
		*present = false;
	cbinder_read_bool(parcel, &found);
	if (found)
		cbinder_read_i32(parcel, &size);
	if (cbinder_parcel_error(parcel))
		return cbinder_parcel_error(parcel);
	if ((!found && !present) || size < (int32_t)sizeof(size) || size % sizeof(size))
		return cb_read_failed(parcel, -EPROTO);
	if (size - sizeof(size) > cbinder_parcel_unread(parcel))
		return cb_read_failed(parcel, -ENODATA);

	*mark = parcel->hidden;
	parcel->hidden = parcel->size - parcel->position - (size - sizeof(size));
	if (present)
		*present = found;
	return 0;
}

int cbinder_read_parcelable_end(struct cbinder_parcel *parcel, size_t mark)
{
	if (cbinder_parcel_error(parcel))
		return cbinder_parcel_error(parcel);
	if (mark > parcel->hidden)
		return cb_read_failed(parcel, -EINVAL);
	if (!cb_parcel_skip_rest(parcel))
		parcel->hidden = mark;
	return cbinder_parcel_error(parcel);
}

/* A union has no size: the word 1, the member's place among the members, and its value. */
int cbinder_write_union(struct cbinder_parcel *parcel, int32_t tag)
{
	if (tag == CBINDER_NULL_UNION)
		return cbinder_write_null_parcelable(parcel);
	if (tag < 0)
		return cb_write_failed(parcel, -EINVAL);
	cbinder_write_bool(parcel, true);
	return cbinder_write_i32(parcel, tag);
}

int cbinder_read_union(struct cbinder_parcel *parcel, int32_t *tag)
{
	int32_t found;
	bool present;

	*tag = CBINDER_NULL_UNION;
	if (cbinder_read_bool(parcel, &present) || !present || cbinder_read_i32(parcel, &found))
		return cbinder_parcel_error(parcel);
	if (found < 0)
		return cb_read_failed(parcel, -EPROTO);
	*tag = found;
	return 0;
}

/* It has no size either: the word 1, whether a second fd follows, and the fd. */
int cbinder_write_parcel_fd(struct cbinder_parcel *parcel, int fd)
{
	if (fd == -1)
		return cbinder_write_null_parcelable(parcel);
	cbinder_write_bool(parcel, true);
	cbinder_write_bool(parcel, false);
	return cbinder_write_fd(parcel, fd);
}

static int detach_from_sender(struct cbinder_parcel *parcel)
{
	uint32_t status = htobe32(PFD_DETACHED);
	int channel;

	if (cbinder_read_fd(parcel, &channel))
		return cbinder_parcel_error(parcel);
	send(channel, &status, sizeof(status), MSG_DONTWAIT | MSG_NOSIGNAL);
	close(channel);
	return 0;
}

int cbinder_read_parcel_fd(struct cbinder_parcel *parcel, int *fd)
{
	bool present, has_channel;

	*fd = -1;
	if (cbinder_read_bool(parcel, &present) || !present)
		return cbinder_parcel_error(parcel);
	cbinder_read_bool(parcel, &has_channel);
	if (!cbinder_read_fd(parcel, fd) && has_channel && detach_from_sender(parcel)) {
		close(*fd);
		*fd = -1;
	}
	return cbinder_parcel_error(parcel);
}

void cbinder_names_free(char **names)
{
	for (size_t i = 0; names && names[i]; i++)
		free(names[i]);
	free(names);
}
