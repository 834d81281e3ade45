// SPDX-License-Identifier: MIT
#include <limits.h>
#include <unistd.h>

#include "base/text.h"
#include "host/files.h"
#include "parcel/parcel.h"
#include "values/received.h"

const char *fd_target(int fd)
{
	char target[PATH_MAX];
	ssize_t length = readlink(held_path(fd), target, sizeof(target));

	return length > 0 ? text("%.*s", (int)length, target) : "?";
}

struct aidl_payload payload_of(const struct cbinder_parcel *parcel)
{
	return (struct aidl_payload) {
		.data = parcel->data,
		.captured = parcel->size,
		.size = parcel->size,
		.offsets = parcel->offsets,
		.objects = parcel->objects,
		.describe_fd = fd_target,
	};
}
