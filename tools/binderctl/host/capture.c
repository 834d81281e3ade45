// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/types.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/text.h"
#include "host/capture.h"
#include "host/files.h"

#define CAPTURE_PATH	"/dev/" BINDER_CAPTURE_NAME
#define RING_SIZE	(32 * 1024 * 1024)
#define READ_SIZE	(1024 * 1024)
/* Room for the header of the largest record, however a later driver extends it. */
#define MAX_HEADER_SIZE	UINT16_MAX

const char *capture_open(struct capture_file *file)
{
	int error;

	*file = (struct capture_file) { .fd = try_open(CAPTURE_PATH, O_RDONLY | O_NONBLOCK) };
	if (file->fd >= 0)
		return NULL;
	error = errno;
	if (error == EPERM || error == EACCES)
		return "only the host's root may open " CAPTURE_PATH ", and not under lockdown";
	if (error == ENOENT && !exists("/sys/class/misc/" BINDER_CAPTURE_NAME))
		return "this driver has no capture file";
	return text("%s cannot be opened: %s", CAPTURE_PATH, strerror(error));
}

void capture_start(struct capture_file *file, const struct records *devices, long long pid,
		   uint32_t max_payload)
{
	struct binder_capture_setup setup = {
		.ring_size = RING_SIZE,
		.max_payload = max_payload,
		.nr_pids = !!pid,
		.pids = { pid },
	};
	const dev_t *device;

	if (devices->count > BINDER_CAPTURE_MAX_FILTERS)
		errx(STATUS_USAGE, "--device names %zu devices, and a trace can choose %d at most",
		     devices->count, BINDER_CAPTURE_MAX_FILTERS);
	for_each_record(device, devices)
		setup.devices[setup.nr_devices++] = *device;
	file->capacity = READ_SIZE + MAX_HEADER_SIZE + max_payload;
	file->buffer = checked(malloc(file->capacity));
	if (ioctl(file->fd, BINDER_CAPTURE_START, &setup))
		err(STATUS_FAILED, "cannot start the capture");
}

bool capture_read(struct capture_file *file)
{
	ssize_t got = read(file->fd, file->buffer, file->capacity);

	if (got < 0 && errno != EAGAIN)
		err(STATUS_FAILED, "cannot read %s", CAPTURE_PATH);
	if (ioctl(file->fd, BINDER_CAPTURE_GET_LOST, &file->lost))
		err(STATUS_FAILED, "cannot ask how many records were lost");
	file->at = 0;
	file->size = got < 0 ? 0 : got;
	file->emptied = file->size < READ_SIZE;
	return file->size;
}

void capture_close(struct capture_file *file)
{
	close(file->fd);
	free(file->buffer);
}
