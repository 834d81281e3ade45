// SPDX-License-Identifier: MIT
/* Whether Waydroid's Android has shared memory: ashmem, or leave to use memfd. */
#include <stdbool.h>
#include <string.h>

#include "base/strings.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/config_file.h"
#include "doctor/finding.h"
#include "host/files.h"
#include "host/program.h"
#include "host/waydroid.h"

#define PROPERTY	"sys.use_memfd"

/* The last line that sets it counts. */
static bool uses_memfd(struct config *properties)
{
	bool uses = false;

	while (config_next(properties)) {
		const char *rest = properties->line, *key = next_word(&rest, SPACES "=");

		if (key && !strcmp(key, PROPERTY))
			uses = list_has("1,y,yes,on,true", next_word(&rest, SPACES "=") ?: "");
	}
	return uses;
}

/* Waydroid loads the module itself, if there is one. */
static bool has_ashmem(void)
{
	static const char *const command[] = { "modinfo", "-n", "ashmem_linux", NULL };

	return exists("/dev/ashmem") || *output_of(command);
}

/* Waydroid chooses between the two when it is set up or upgraded, and not when it starts. */
void check_ashmem(void)
{
	const char *install = "install ashmem-linux-dkms, or run 'make install-ashmem'";
	struct config properties;

	if (!config_open(&properties, WAYDROID_PROPERTIES))
		return;
	if (uses_memfd(&properties))
		report_ok("ashmem", "Waydroid uses memfd.");
	else if (has_ashmem())
		report_ok("ashmem", "Waydroid uses ashmem, which this machine has.");
	else
		report_problem("ashmem",
			       FIX(text("%s. Or, for Android 11 and later, use memfd", install),
				   "sed -i '$a " PROPERTY "=true' " WAYDROID_PROPERTIES),
			       "Waydroid was set up for ashmem, which is gone, and %s is not set. Android cannot boot.",
			       PROPERTY);
}
