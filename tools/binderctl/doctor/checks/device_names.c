// SPDX-License-Identifier: MIT
/* Names that were spoiled on their way into devices=. */
#include <stddef.h>
#include <string.h>

#include "base/strings.h"
#include "base/terminal.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kernel_log.h"
#include "host/parameters.h"
#include "pasted/typography.h"

/* A space after a comma ends the parameter, and the kernel takes the next name for another. */
static const char *lost_name(void)
{
	static const char *const unknown[] = { MODULE_NAME ": unknown parameter '", NULL };
	const char *value = read_text(MODULE_DIR "/parameters/devices") ?: "", *message;
	unsigned char last = *value ? value[strlen(value) - 1] : '\0';

	if (last != ',' && last != ';' && last != KERNEL_CUT)
		return NULL;
	message = last_in_log(unknown);
	return message ? before(strchr(message, '\'') + 1, "'") : NULL;
}

static const char *odd_name(void)
{
	const char *names = device_names(), *name;

	while ((name = next_word(&names, ","))) {
		if (strstr(name, "binder") && strcmp(names_in(in_ascii(name)), name))
			return name;
	}
	return NULL;
}

void check_device_names(void)
{
	const char *meant = names_in(in_ascii(device_names()));
	const char *odd = odd_name(), *lost = lost_name();

	if (odd)
		report_problem("device", reload_fix(MODULE_NAME, meant),
			       "A device is called %s, which no client asks for.", quoted(odd));
	else if (lost && !list_has(meant, names_in(lost)))
		report_problem("device",
			       FIX("load the module again, with only commas between names"),
			       "devices= ended at a space, so %s and any names before it were lost.",
			       quoted(lost));
}
