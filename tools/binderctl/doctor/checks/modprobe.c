// SPDX-License-Identifier: MIT
/* What modprobe.d, modules-load.d and the kernel's command line say about the module. */
#include <fnmatch.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/config_file.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "doctor/module_options.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kmod.h"
#include "host/parameters.h"
#include "pasted/typography.h"

#define NARROWING	"LC_ALL=C sed -i 's/[\\x00\\xfe\\xff\\r]//g'"

struct survey {
	bool found_fault;
	const char *names;	/* of all devices= so far, or NULL */
	const char *last_names;	/* of the last one, which is the one that counts */
	struct config last;	/* its line */
	const char *last_others;
	bool last_is_mended;
	struct config softdep;	/* the first line of that kind */
};

/* While the module is loaded, none of this is in the way until the next load. */
static enum level fault_level(struct survey *survey)
{
	survey->found_fault = true;
	return has_our_driver() ? LEVEL_NOTE : LEVEL_PROBLEM;
}

#define report_fault(survey, ...)	report(fault_level(survey), "modprobe", __VA_ARGS__)

static bool names_module(const char *word)
{
	return word && !strcmp(replaced(word, "-", "_"), MODULE_NAME);
}

/* What follows "@keyword binder_linux" in @line as kmod splits it, or NULL. */
static const char *directive(const char *line, const char *keyword)
{
	const char *first = next_word(&line, " \t"), *module = next_word(&line, " \t");

	return first && !strcmp(first, keyword) && names_module(module) ? line : NULL;
}

/* The parameters of a line that was meant as our options, even if it is a pasted command. */
static const char *meant_as_options(const char *line)
{
	const char *rest = in_ascii(line), *word = next_word(&rest, SPACES);

	while (word && list_has("options,option,Options,OPTIONS,sudo,modprobe,$", word))
		word = next_word(&rest, SPACES);
	return names_module(word) && !consists_of(rest, SPACES) ? rest : NULL;
}

static const char *options_line(const char *names, const char *others)
{
	return text("options " MODULE_NAME "%s%s%s", *names ? " devices=" : "", names, others);
}

static struct fix mend_options(const struct config *config, const char *names, const char *others)
{
	if (!*names && !*others)
		return FIX("take the line out", config_disable(config));
	return FIX("correct the line", config_rewrite(config, options_line(names, others)));
}

/* The names of the last devices= in @parameters, or NULL. */
static const char *names_in_force(const char *parameters)
{
	const char *names = NULL, *option;

	while ((option = next_parameter(&parameters))) {
		if (after(option, "devices="))
			names = names_in(after(option, "devices="));
	}
	return names;
}

static void check_options(struct survey *survey, const struct config *config, const char *meant)
{
	const char *read = directive(config->line, "options"), *names = "", *fault;
	const char *others = meant_options(meant, &names);

	if (!read)
		fault = text("modprobe cannot read %s", quoted(before(config->line, "\r")));
	else if (config->has_cr_ends)
		fault = "lines end with a CR alone, which modprobe does not know";
	else if (config->is_torn)
		fault = "it ends with CRLF, so modprobe does not join the next line to it";
	else
		fault = fault_in_options(read);
	if (fault)
		report_fault(survey, mend_options(config, names, others), "In %s, %s.",
			     config_place(config), fault);
	if (fault ? !*names : !names_in_force(read))
		return;
	survey->names = list_with(survey->names ?: "", names);
	survey->last_names = fault ? names : names_in_force(read);
	survey->last = *config;
	survey->last_others = others;
	survey->last_is_mended = fault;
}

/* Only the first softdep counts, and the installed one makes the links in /dev. */
static void check_softdep(struct survey *survey, const struct config *config)
{
	const char *links = MODULE_NAME "_links";

	if (!survey->softdep.line)
		survey->softdep = *config;
	else if (strstr(config->line, links) && !strstr(survey->softdep.line, links))
		report_fault(survey, FIX("take the line out", config_disable(&survey->softdep)),
			     "The softdep in %s, keeps modprobe from making the links in /dev.",
			     config_place(&survey->softdep));
}

static void check_line(struct survey *survey, const struct config *config)
{
	const char *parameters = meant_as_options(config->line);
	const char *place = config_place(config);

	if (parameters)
		check_options(survey, config, parameters);
	else if (directive(config->line, "softdep"))
		check_softdep(survey, config);
	else if (directive(config->line, "blacklist"))
		report_fault(survey, FIX("take the line out", config_disable(config)),
			     "The module is blacklisted in %s, so a mount or a boot does not load it.",
			     place);
	else if (directive(config->line, "install") && is_load_replaced())
		report_fault(survey, FIX("take the line out", config_disable(config)),
			     "In %s, modprobe is told to run a command in place of loading the module.",
			     place);
}

/* Other endings, such as .bak, are how people put a file aside. */
static bool lacks_its_ending(const char *path)
{
	return !strchr(name_of(path), '.') || has_suffix(path, ".txt");
}

/* Opens @path if it names the module. Reports it instead if modprobe or systemd cannot read it. */
static bool open_relevant(struct survey *survey, struct config *config, const char *path)
{
	const char *word = shell_word(path);

	if (!config_open(config, path) || fnmatch("*binder[-_]linux*", config->rest, 0))
		return false;
	if (lacks_its_ending(path))
		report_fault(survey,
			     FIX("rename it",
				 text("mv -n %s %s", word, shell_word(text("%s.conf", path)))),
			     "%s is not read, since its name lacks .conf.", printable(path));
	else if (has_suffix(path, ".conf") && config->is_wide)
		report_fault(survey,
			     FIX("convert it", text(NARROWING " %s", shell_word(config->path))),
			     "%s is UTF-16, so it cannot be read.", printable(path));
	return has_suffix(path, ".conf") && !config->is_wide;
}

/* systemd takes the whole line for a module's name. */
static void check_boot_line(struct survey *survey, const struct config *config)
{
	const char *parameters = meant_as_options(config->line), *rest = config->line;
	const char *names = "", *others, *command = config_rewrite(config, MODULE_NAME);
	const char *ascii = in_ascii(config->line);

	if (!parameters &&
	    (!names_module(next_word(&ascii, SPACES)) || names_module(next_word(&rest, SPACES))))
		return;
	others = meant_options(parameters ?: "", &names);
	if (*names || *others)
		command = and_then(command, text("echo %s >>/etc/modprobe.d/binder.conf",
						 shell_word(options_line(names, others))));
	report_fault(survey,
		     FIX("keep only the name there, and any parameters in modprobe.d", command),
		     "In %s, there is more than the module's name, so a boot does not load it.",
		     config_place(config));
}

static void check_directory(struct survey *survey, const char *directory,
			    void (*check)(struct survey *survey, const struct config *config))
{
	struct config config;
	const char **paths;
	size_t count = find_configs(directory, &paths);

	for (size_t i = 0; i < count; i++) {
		if (!open_relevant(survey, &config, paths[i]))
			continue;
		while (config_next(&config))
			check(survey, &config);
	}
	free(paths);
}

static const char *first_missing(const char *wanted, const char *list)
{
	const char *name;

	while ((name = next_word(&wanted, ",")) && list_has(list, name))
		;
	return name;
}

static void check_configured_names(struct survey *survey)
{
	const char *overridden = first_missing(survey->names, survey->last_names);
	const char *unloaded = first_missing(survey->last_names, device_names());
	const char *place = config_place(&survey->last);

	if (overridden) {
		report_fault(survey,
			     mend_options(&survey->last, survey->names, survey->last_others),
			     "devices= is given more than once, and only the last counts, in %s. It lacks %s.",
			     place, quoted(overridden));
	} else if (unloaded && has_our_driver() && !survey->last_is_mended) {
		report_fault(survey, reload_fix(MODULE_NAME, NULL),
			     "The module was loaded without %s, which is asked for in %s.",
			     quoted(unloaded), place);
	}
}

static void check_boot_arguments(struct survey *survey)
{
	static const char *const keys[] = { "module_blacklist", "modprobe.blacklist" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (list_has(boot_argument(keys[i]), MODULE_NAME))
			report_fault(survey,
				     FIX("take it out in your boot loader's settings, and reboot"),
				     "The kernel's command line has the module in %s=.", keys[i]);
	}
}

/*
 * The known parameters are those of the installed module. If that is not ours, check_driver()
 * says so, and options are not judged.
 */
void check_modprobe(void)
{
	struct survey survey = { 0 };

	if (!is_ours_installed())
		return;
	check_directory(&survey, "modprobe.d", check_line);
	if (survey.names)
		check_configured_names(&survey);
	check_directory(&survey, "modules-load.d", check_boot_line);
	check_boot_arguments(&survey);
	if (!survey.found_fault)
		report_ok("modprobe", "Nothing in its configuration is in the way.");
}
