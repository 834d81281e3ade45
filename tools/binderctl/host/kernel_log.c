// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/strings.h"
#include "host/files.h"
#include "host/kernel_log.h"

const char *last_in_log(const char *const *parts)
{
	int log = try_open("/dev/kmsg", O_RDONLY | O_NONBLOCK);
	const char *found = NULL;
	char record[8192];

	if (log < 0)
		return NULL;
	for (;;) {
		ssize_t size = read(log, record, sizeof(record) - 1);

		if (size < 0 && errno == EPIPE)
			continue;
		if (size <= 0)
			break;
		record[size] = '\0';
		for (const char *const *part = parts; *part; part++) {
			if (strstr(record, *part) && strchr(record, ';'))
				found = before(strchr(record, ';') + 1, "\n");
		}
	}
	close(log);
	return found;
}
