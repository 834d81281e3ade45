// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/devices.h"
#include "host/files.h"
#include "host/purposes.h"
#include "source/container_devices.h"
#include "source/device_choice.h"
#include "source/source.h"
#include "state/state.h"

struct choice {
	enum { BY_PATH, BY_LABEL, BY_PROCESS } kind;
	long long pid;
	const char *name;	/* after the pid, or NULL */
};

static struct choice parse_choice(void)
{
	const char *word = options.device;
	size_t digits = strspn(word, "0123456789");
	struct stat status;

	if (strchr(word, '/') || (!stat(word, &status) && S_ISCHR(status.st_mode)))
		return (struct choice) { BY_PATH };
	/* PID:NAME is never a label, since a name with a colon is always shown with "#ID". */
	if (!digits || (word[digits] && word[digits] != ':') || strchr(word, '#'))
		return (struct choice) { BY_LABEL };
	return (struct choice) {
		.kind = BY_PROCESS,
		.pid = parse_number(text("%.*s", (int)digits, word), 1, INT_MAX, "the pid"),
		.name = word[digits] ? word + digits + 1 : NULL,
	};
}

static struct context *find_by_label(const struct state *state, const char *label)
{
	const char *mark = strrchr(label, '#');
	struct context *context = mark ? find_context(state, atoll(mark + 1)) : NULL;

	/* NAME#ID is right even for a device that is shown without its id. */
	if (context && !strcmp(label, text("%s#%lld", context->name, context->id)))
		return context;
	for_each_record(context, &state->contexts) {
		if (!strcmp(context->label, label) || !strcmp(context->shown, label))
			return context;
	}
	return NULL;
}

static void refuse_label(const struct state *state)
{
	errx(STATUS_UNREACHABLE, "no device is called '%s'%s", printable(options.device),
	     state->live ? "; 'binderctl device list' shows their names" : " in this state");
}

/* Mainline's files have only the name that a device was made with. */
static struct context *find_by_path(const struct state *state, const char *path)
{
	char real[PATH_MAX];
	struct stat status;

	if (state->mainline)
		return find_by_label(state, name_of(realpath(path, real) ?: path));
	if (stat(path, &status) || !S_ISCHR(status.st_mode))
		return NULL;
	return find_context_at(state, status.st_rdev);
}

/* Mainline does not list a device that nobody has used, so there any name may be right. */
static void choose_named(struct state *state, struct choice choice)
{
	const char *word = options.device;
	struct context *context;

	context = choice.kind == BY_PATH ? find_by_path(state, word) : find_by_label(state, word);
	if (context)
		context->chosen = true;
	else if (state->mainline)
		warnx("nothing in this state is on a device called '%s'", printable(word));
	else if (choice.kind == BY_LABEL)
		refuse_label(state);
	else if (!state->live)
		errx(STATUS_UNREACHABLE, "%s is not in this state; give the device's name instead",
		     printable(word));
	else if (!exists(word))
		err(STATUS_UNREACHABLE, "%s", printable(word));
	else
		errx(STATUS_UNREACHABLE, "%s is not a binder device", printable(word));
}

static bool choose_in_root(struct state *state, long long pid, const char *name)
{
	int fd = hold_device_of(pid, name);
	struct context *context;

	if (fd < 0)
		return false;
	context = find_by_path(state, held_path(fd));
	close(fd);
	if (context)
		context->chosen = true;
	return context;
}

/* A container's first process has no device open, but it has the container's /dev. */
static void choose_of_process(struct state *state, struct choice choice)
{
	const char *usual = DEFAULT_DEVICES, *name;
	struct context *context;
	bool found = false;

	for_each_record(context, &state->contexts) {
		if (!find_proc_of(state, choice.pid, context->id) ||
		    (choice.name && strcmp(choice.name, context->name)))
			continue;
		context->chosen = true;
		found = true;
	}
	if (state->live && choice.name)
		found |= choose_in_root(state, choice.pid, choice.name);
	while (state->live && !choice.name && (name = next_word(&usual, ",")))
		found |= choose_in_root(state, choice.pid, name);
	if (!found)
		errx(STATUS_UNREACHABLE, "no process %lld has a device%s in this state", choice.pid,
		     choice.name ? text(" called '%s'", printable(choice.name)) : "");
}

void choose_devices(struct state *state)
{
	struct context *context;
	struct choice choice;

	if (!options.device)
		return;
	choice = parse_choice();
	for_each_record(context, &state->contexts)
		context->chosen = false;
	if (choice.kind == BY_PROCESS)
		choose_of_process(state, choice);
	else
		choose_named(state, choice);
}

static const char *path_by_label(void)
{
	const struct context *context;
	struct device *devices;
	struct state state;
	size_t count;
	int fd = -1;

	if (!has_live_snapshot())
		return text("/dev/%s", options.device);
	state_read(&state, PART_SNAPSHOT, 0);
	context = find_by_label(&state, options.device);
	if (!context)
		refuse_label(&state);
	count = find_all_devices(&state, &devices);
	for (size_t i = 0; i < count && fd < 0; i++) {
		if (find_context_at(&state, devices[i].status.st_rdev) == context)
			fd = hold_device(&devices[i]);
	}
	if (fd < 0)
		errx(STATUS_UNREACHABLE, "no path leads to %s from here\n%s", context->shown,
		     "Run this as root, outside any container.");
	free(devices);
	state_free(&state);
	return held_path(fd);
}

static const char *path_by_process(struct choice choice)
{
	const char *name = choice.name ?: "binder";
	int fd = hold_device_of(choice.pid, name);
	const char *why = errno == ENOTTY ? "it is not a binder device" : strerror(errno);

	if (fd < 0)
		errx(STATUS_UNREACHABLE, "cannot reach /dev/%s of process %lld: %s",
		     printable(name), choice.pid, why);
	return held_path(fd);
}

const char *chosen_path(void)
{
	struct choice choice;

	if (!options.device)
		return cbinder_default_device();
	choice = parse_choice();
	if (choice.kind == BY_PATH)
		return options.device;
	return choice.kind == BY_LABEL ? path_by_label() : path_by_process(choice);
}
