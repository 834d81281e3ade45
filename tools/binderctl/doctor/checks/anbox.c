// SPDX-License-Identifier: MIT
/* What anbox-modules and its forks leave behind. Their ashmem is no concern of ours. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/config_file.h"
#include "doctor/finding.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/program.h"

/* The text of packaging/refuse-rivals, which is not installed if a rival has kept it out. */
static const char rivals_script[] = {
#include "refuse-rivals.inc"
};

/* "NAME/VERSION", with which the path of a package's directory ends. */
static const char *package_at(const char *directory)
{
	return text("%s/%s", name_of(directory_of(directory)), name_of(directory));
}

/* DKMS cannot remove a package whose source has been deleted. */
static void report_sourceless(const char *directory)
{
	report_problem("anbox", FIX("delete its entry", text("rm -r %s", shell_word(directory))),
		       "DKMS still lists %s, whose source is gone.",
		       printable(package_at(directory)));
}

static void report_rival(const char *directory, bool builds_ashmem)
{
	const char *package = package_at(directory), *words = "remove it";

	if (builds_ashmem)
		words = "install ashmem on its own if your Android needs it, and remove this";
	words = text("%s. That may delete this project's module too, so run this again", words);
	report_problem("anbox", FIX(words, text("dkms remove %s --all", shell_word(package))),
		       "DKMS has %s, which builds another %s.", printable(package), MODULE_NAME);
}

/* Only a shell can read a dkms.conf, and DKMS does not work without bash either. */
static bool check_packages(void)
{
	static const char *const command[] = {
		"bash", "-c", rivals_script, "refuse-rivals", "list", NULL
	};
	const char *rest = output_of(command), *line;
	bool found = *rest;

	while ((line = next_word(&rest, "\n"))) {
		const char *directory = after(strchrnul(line, ' '), " ") ?: "";

		if (after(line, "sourceless ") || after(line, "leftover "))
			report_sourceless(directory);
		else
			report_rival(directory, after(line, "with-ashmem "));
	}
	return found;
}

static bool check_rules(const char *path)
{
	struct config config;
	bool found = false;

	if (!config_open(&config, path))
		return false;
	while (config_next(&config)) {
		if (!strstr(config.line, "binder") || !strstr(config.line, "666"))
			continue;
		report_problem("anbox", FIX("take that line out", config_disable(&config)),
			       "The rule in %s, opens the binder devices to everyone.",
			       config_place(&config));
		found = true;
	}
	return found;
}

void check_anbox(void)
{
	bool found = check_packages();
	const char **paths;
	size_t count = find_configs("udev/rules.d", &paths);

	for (size_t i = 0; i < count; i++) {
		if (strstr(name_of(paths[i]), "anbox") && has_suffix(paths[i], ".rules") &&
		    check_rules(paths[i]))
			found = true;
	}
	free(paths);
	if (!found)
		report_ok("anbox", "Nothing of anbox-modules is in the way.");
}
