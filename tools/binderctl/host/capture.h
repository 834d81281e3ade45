/* SPDX-License-Identifier: MIT */
/* The driver's capture file. */
#ifndef HOST_CAPTURE_H
#define HOST_CAPTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/records.h"
#include "uapi/binder_capture.h"

struct capture_file {
	int fd;
	uint64_t lost;		/* since the start, as of the last read */
	bool emptied;		/* the last read left room in the buffer */
	uint8_t *buffer;
	size_t capacity, size, at;
};

/* NULL, or why there is no capture to be had. */
const char *capture_open(struct capture_file *file);

/* @devices are dev_t. With none of them, or a @pid of 0, that filter is off. */
void capture_start(struct capture_file *file, const struct records *devices, long long pid,
		   uint32_t max_payload);
void capture_close(struct capture_file *file);

/* Reads many records at once, without waiting. It returns false if there are none. */
bool capture_read(struct capture_file *file);

/* The next of those, or NULL. */
static inline const struct binder_capture_record *capture_next(struct capture_file *file)
{
	const struct binder_capture_record *record = (void *)(file->buffer + file->at);

	if (file->at == file->size)
		return NULL;
	file->at += record->size;
	return record;
}

#endif
