// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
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
#include "source/container_choice.h"
#include "source/container_devices.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"
#include "state/titles.h"

struct choice {
	enum { BY_PATH, BY_LABEL, BY_PROCESS, BY_CONTAINER } kind;
	long long pid;		/* of a container, its first process; 0 in a saved state */
	const char *container;
	const char *name;	/* after the pid or the container, or NULL */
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
		if (is_spelt(context->label, label))
			return context;
	}
	return NULL;
}

static void refuse_label(const struct state *state)
{
	errx(STATUS_UNREACHABLE, "no device is called '%s'%s, nor any container%s",
	     printable(options.device), state->live ? "" : " in this state",
	     state->live ? "\nAs root, 'binderctl device list' shows their names." : "");
}

/* A container can call a device what it likes, but that must not draw another's calls to it. */
static void refuse_if_posing(struct state *state, const struct context *context)
{
	const char *word = options.device;

	if (!state->live || !is_runtimes_name(word))
		return;
	name_devices(state);
	if (*context->container && strcmp(context->container, word))
		errx(STATUS_USAGE, "'%s' is a container, and a device of %s; choose %s: or %s#%lld",
		     printable(word), printable(context->container), printable(word),
		     printable(context->name), context->id);
}

/* A word that is no device's label may be a container's. @state is NULL if there is none. */
static struct choice consider_container(struct state *state)
{
	const char *word = options.device, *colon = strchr(word, ':');
	const struct context *context = state ? find_by_label(state, word) : NULL;
	struct chosen_container container;

	if (context)
		refuse_if_posing(state, context);
	if (context || !find_container(state, before(word, ":"), &container))
		return (struct choice) { BY_LABEL };
	return (struct choice) {
		.kind = BY_CONTAINER,
		.pid = container.init,
		.container = container.label,
		.name = colon && colon[1] ? colon + 1 : NULL,
	};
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

static bool is_meant(const struct state *state, const struct proc *proc, struct choice choice)
{
	if (choice.name && !is_spelt(proc->device->name, choice.name))
		return false;
	if (choice.kind == BY_PROCESS)
		return proc->pid == choice.pid;
	return !strcmp(name_of_proc(state, proc).container, choice.container);
}

static const char *whose(struct choice choice)
{
	if (choice.kind == BY_PROCESS)
		return text("process %lld", choice.pid);
	return text("container %s", printable(choice.container));
}

/* A container's first process has no device open, but it has the container's /dev. */
static void choose_of_processes(struct state *state, struct choice choice)
{
	const char *usual = DEFAULT_DEVICES, *name;
	const struct proc *proc;
	bool found = false;

	if (choice.kind == BY_CONTAINER)
		name_processes(state);
	for_each_record(proc, &state->procs) {
		if (!is_meant(state, proc, choice))
			continue;
		find_context(state, proc->context)->chosen = true;
		found = true;
	}
	if (state->live && choice.name)
		found |= choose_in_root(state, choice.pid, choice.name);
	while (state->live && !choice.name && (name = next_word(&usual, ",")))
		found |= choose_in_root(state, choice.pid, name);
	if (!found)
		errx(STATUS_UNREACHABLE, "no %s has a device%s in this state", whose(choice),
		     choice.name ? text(" called '%s'", printable(choice.name)) : "");
}

void choose_devices(struct state *state)
{
	struct context *context;
	struct choice choice;

	if (!options.device)
		return;
	choice = parse_choice();
	if (choice.kind == BY_LABEL)
		choice = consider_container(state);
	for_each_record(context, &state->contexts)
		context->chosen = false;
	if (choice.kind == BY_PROCESS || choice.kind == BY_CONTAINER)
		choose_of_processes(state, choice);
	else
		choose_named(state, choice);
}

struct records chosen_numbers(void)
{
	struct records numbers = { 0 };
	const struct context *context;
	unsigned int major, minor;
	struct state state;

	if (!options.device)
		return numbers;
	state_read_ours(&state);
	choose_devices(&state);
	for_each_record(context, &state.contexts) {
		if (context->chosen && sscanf(context->dev, "%u:%u", &major, &minor) == 2)
			*(dev_t *)add_record(&numbers, sizeof(dev_t)) = makedev(major, minor);
	}
	state_free(&state);
	return numbers;
}

static const char *path_to(const struct state *state, const struct context *context)
{
	struct device *devices;
	size_t count = find_all_devices(state, &devices);
	int fd = -1;

	for (size_t i = 0; i < count && fd < 0; i++) {
		if (find_context_at(state, devices[i].status.st_rdev) == context)
			fd = hold_device(&devices[i]);
	}
	if (fd < 0)
		errx(STATUS_UNREACHABLE, "no path leads to %s from here\n%s", context->shown,
		     "Run this as root, outside any container.");
	free(devices);
	return held_path(fd);
}

static const char *path_in_root(struct choice choice)
{
	const char *name = choice.name ?: "binder";
	int fd = hold_device_of(choice.pid, name);
	const char *why = errno == ENOTTY ? "it is not a binder device" : strerror(errno);

	if (fd < 0)
		errx(STATUS_UNREACHABLE, "cannot reach /dev/%s of %s: %s", printable(name),
		     whose(choice), why);
	return held_path(fd);
}

/* A title has the name that the device was made with, which the container's /dev may lack. */
static const struct context *find_by_title(struct state *state, struct choice choice)
{
	const char *title = text("%s:%s", printable(choice.container), choice.name ?: "");
	const struct context *context;

	name_devices(state);
	for_each_record(context, &state->contexts) {
		if (context->title != context->label && is_spelt(context->title, title))
			break;
	}
	return context;
}

static const char *path_without_state(void)
{
	const char *path = text("/dev/%s", options.device);
	struct choice choice;

	if (exists(path))
		return path;
	choice = consider_container(NULL);
	return choice.kind == BY_CONTAINER ? path_in_root(choice) : path;
}

static const char *path_by_name(void)
{
	const struct context *context;
	struct choice choice;
	struct state state;
	const char *path;

	if (!has_live_snapshot())
		return path_without_state();
	state_read(&state, PART_SNAPSHOT, 0);
	choice = consider_container(&state);
	context = choice.kind == BY_LABEL ? find_by_label(&state, options.device) :
					    find_by_title(&state, choice);
	if (!context && choice.kind == BY_LABEL)
		refuse_label(&state);
	path = context ? path_to(&state, context) : path_in_root(choice);
	state_free(&state);
	return path;
}

const char *chosen_path(void)
{
	struct choice choice;

	if (!options.device)
		return cbinder_default_device();
	choice = parse_choice();
	if (choice.kind == BY_PATH)
		return options.device;
	return choice.kind == BY_LABEL ? path_by_name() : path_in_root(choice);
}
