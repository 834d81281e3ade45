// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/driver.h"
#include "host/kmod.h"

/* Only kmod knows how it searches and what it can decompress, so it is asked. */
static const char *ask_kmod(const char *command)
{
	const char *line = text("PATH=/usr/sbin:/sbin:$PATH; exec %s 2>/dev/null", command);
	const char *answer = "\n";
	char *output = NULL;
	size_t capacity = 0;
	FILE *pipe;

	fflush(stdout);
	pipe = popen(line, "re");
	if (!pipe)
		return answer;
	if (getdelim(&output, &capacity, '\0', pipe) > 0)
		answer = text("\n%s", output);
	free(output);
	pclose(pipe);
	return answer;
}

/* It is asked once, and a copy is kept. */
static const char *module_information(void)
{
	static char *information;

	if (!information)
		information = copy_of(ask_kmod("modinfo " MODULE_NAME));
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
	const char *rest = ask_kmod("modprobe --show-depends " MODULE_NAME), *line;

	while ((line = next_word(&rest, "\n"))) {
		bool loads = strstr(line, "insmod") || strstr(line, "modprobe");

		if (loads && strstr(line, MODULE_NAME))
			return false;
	}
	return true;
}
