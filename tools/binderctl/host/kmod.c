// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/driver.h"
#include "host/kmod.h"
#include "host/program.h"

/* Only kmod knows how it searches and what it can decompress. A copy of its answer is kept. */
static const char *module_information(void)
{
	static const char *const command[] = { "modinfo", MODULE_NAME, NULL };
	static char *information;

	if (!information)
		information = copy_of(text("\n%s", output_of(command)));
	return information;
}

const char *installed_field(const char *key)
{
	const char *label = text("\n%s:", key), *found = strstr(module_information(), label);

	if (!found)
		return NULL;
	found += strlen(label);
	return before(found + strspn(found, " "), "\n");
}

/* The line is "parm:  NAME:DESCRIPTION (TYPE)". */
const char *parameter_type(const char *name)
{
	const char *rest = module_information(), *line;

	name = text("%s:", replaced(name, "-", "_"));
	while ((line = next_word(&rest, "\n"))) {
		const char *type = strrchr(line, '(');

		line = after(line, "parm:");
		if (line && after(line + strspn(line, " "), name))
			return type ? before(type + 1, ")") : "";
	}
	return NULL;
}

bool is_ours_installed(void)
{
	return parameter_type("lsm_hooks");
}

/* kmod ignores an install line for a module that has a softdep, as ours may. */
bool is_load_replaced(void)
{
	static const char *const command[] = { "modprobe", "--show-depends", MODULE_NAME, NULL };
	const char *rest = output_of(command), *line;

	while ((line = next_word(&rest, "\n"))) {
		bool loads = strstr(line, "insmod") || strstr(line, "modprobe");

		if (loads && strstr(line, MODULE_NAME))
			return false;
	}
	return true;
}
