// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/text.h"
#include "host/files.h"
#include "host/waydroid.h"

/* LXC adds a number to the name if an earlier start has left its cgroup behind. */
#define PAYLOAD	"lxc.payload.waydroid*"

static bool any_file_has(const char *pattern, const char *part)
{
	struct records paths = find_matches(pattern);
	const char **path;

	for_each_record(path, &paths) {
		if (file_has(*path, part))
			break;
	}
	free(paths.items);
	return path;
}

enum waydroid_state waydroid_state(void)
{
	static const struct {
		const char *file, *frozen, *running;
	} hierarchies[] = {
		{ PAYLOAD "/cgroup.events", "populated 1\nfrozen 1", "populated 1" },
		{ "freezer/" PAYLOAD "/freezer.state", "FROZEN", "THAWED" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(hierarchies); i++) {
		const char *pattern = text("/sys/fs/cgroup/%s", hierarchies[i].file);

		if (any_file_has(pattern, hierarchies[i].frozen))
			return WAYDROID_IDLE;
		if (any_file_has(pattern, hierarchies[i].running))
			return WAYDROID_RUNNING;
	}
	return WAYDROID_STOPPED;
}
