// SPDX-License-Identifier: MIT
/* What anbox-modules and its forks leave behind. Their ashmem is no concern of ours. */
#include <glob.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/config_file.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/driver.h"
#include "host/files.h"

#define DKMS_TREE	"/var/lib/dkms/"

static bool dkms_builds(const char *package, const char *module)
{
	struct config config;

	if (!config_open(&config, text(DKMS_TREE "%s/source/dkms.conf", package)))
		return false;
	while (config_next(&config)) {
		if (strcasestr(config.line, "BUILT_MODULE_NAME") && strstr(config.line, module))
			return true;
	}
	return false;
}

/* DKMS cannot remove a package whose source has been deleted. */
static void report_sourceless(const char *package)
{
	const char *entry = shell_word(text(DKMS_TREE "%s", package));

	report_problem("anbox", FIX("delete its entry", text("rm -r %s", entry)),
		       "DKMS still lists %s, whose source is gone.", printable(package));
}

static void report_rival(const char *package)
{
	const char *words = "remove it";

	if (dkms_builds(package, "ashmem"))
		words = "install ashmem on its own if your Android needs it, and remove this";
	words = text("%s. That may delete this project's module too, so run this again", words);
	report_problem("anbox", FIX(words, text("dkms remove %s --all", shell_word(package))),
		       "DKMS has %s, which builds another %s.", printable(package), MODULE_NAME);
}

/* @package is "NAME/VERSION". */
static bool check_package(const char *package)
{
	if (after(package, "anbox-binder/") && !exists(text(DKMS_TREE "%s/source", package)))
		report_sourceless(package);
	else if (!after(package, DKMS_NAME "/") && dkms_builds(package, MODULE_NAME))
		report_rival(package);
	else
		return false;
	return true;
}

/* Beside the folders of its versions, a package has a link for each kernel. */
static bool check_packages(void)
{
	bool found = false;
	struct stat status;
	glob_t entries;

	if (glob(DKMS_TREE "*/*", 0, NULL, &entries))
		return false;
	for (size_t i = 0; i < entries.gl_pathc; i++) {
		const char *path = entries.gl_pathv[i];

		if (!lstat(path, &status) && S_ISDIR(status.st_mode) &&
		    strcmp(basename(path), "original_module") &&
		    check_package(after(path, DKMS_TREE)))
			found = true;
	}
	globfree(&entries);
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
		if (strstr(basename(paths[i]), "anbox") && has_suffix(paths[i], ".rules") &&
		    check_rules(paths[i]))
			found = true;
	}
	free(paths);
	if (!found)
		report_ok("anbox", "Nothing of anbox-modules is in the way.");
}
