// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statfs.h>
#include <unistd.h>

#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "formats/mainline.h"
#include "formats/own_format.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "pasted/input.h"
#include "source/source.h"
#include "state/state.h"
#include "state/titles.h"

/* The state is in a directory, or in one file. That may be a pipe, so it is read only once. */
static int logs = -1;
static struct input single;

static bool has_read, has_losses;

static bool has_file(int directory, const char *name)
{
	return !faccessat(directory, name, R_OK, 0);
}

static bool try_directory(int base, const char *path)
{
	int directory = try_open_at(base, path, O_PATH | O_DIRECTORY);

	if (directory >= 0 && (has_file(directory, "snapshot") || has_file(directory, "state")))
		logs = directory;
	else if (directory >= 0)
		close(directory);
	return logs >= 0;
}

/* The logs of a mount in a user namespace may show devices that no other logs do. */
static bool try_beside_device(void)
{
	char *path = options.device ? realpath(options.device, NULL) : NULL;

	if (!path)
		return false;
	*strrchr(path, '/') = '\0';
	try_directory(AT_FDCWD, text("%s/binder_logs", path));
	free(path);
	return logs >= 0;
}

static bool try_mounts(void)
{
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);

	for (size_t i = 0; i < count && logs < 0; i++)
		try_directory(AT_FDCWD, text("%s/binder_logs", mounts[i].path));
	free(mounts);
	return logs >= 0;
}

/* Every new mount comes with devices, which would show in the state that we read. */
static void remove_devices(int root)
{
	struct device *devices = NULL;
	size_t count = 0;

	find_mounted_devices(&devices, &count, held_path(root));
	for (size_t i = 0; i < count; i++)
		unlink(devices[i].path);
	free(devices);
}

/* Mounting binderfs while no driver is loaded would load one, which a reader must not do. */
static bool try_private_mount(void)
{
	int root = has_binderfs() ? mount_privately("binder", "stats", "global") : -1;

	if (root < 0)
		return false;
	if (try_directory(root, "binder_logs"))
		remove_devices(root);
	else
		close(root);
	return logs >= 0;
}

static bool is_drivers_own(int fd)
{
	struct statfs filesystem;

	return (!fstatfs(fd, &filesystem) && filesystem.f_type == DEBUGFS_MAGIC) ||
	       is_in_binderfs(held_path(fd));
}

/* Closes @fd. */
static void read_input(struct input *input, int fd, const char *name)
{
	const char *saved, *appendix;

	input_read(input, fd, name);
	input->live = is_drivers_own(fd);
	close(fd);
	saved = input->live ? NULL : find_header(input->text, part_name(PART_SAVED));
	appendix = saved ? find_header(saved, APPENDIX) : NULL;
	if (appendix)
		input->text[appendix - input->text] = '\0';
}

static bool open_named(void)
{
	bool is_stdin = !strcmp(options.logs, "-");
	int fd;

	logs = is_stdin ? -1 : try_open(options.logs, O_PATH | O_DIRECTORY);
	if (logs >= 0)
		return true;
	fd = is_stdin ? dup(STDIN_FILENO) : try_open(options.logs, O_RDONLY | O_NOCTTY);
	if (fd >= 0)
		read_input(&single, fd, is_stdin ? "standard input" : options.logs);
	return fd >= 0;
}

bool state_available(void)
{
	if (logs >= 0 || single.text)
		return true;
	if (options.logs)
		return open_named();
	return try_beside_device() || try_directory(AT_FDCWD, DEBUGFS_LOGS) || try_mounts() ||
	       try_private_mount();
}

bool has_live_snapshot(void)
{
	return state_available() && logs >= 0 && is_drivers_own(logs) && has_file(logs, "snapshot");
}

static void require_state(void)
{
	if (state_available())
		return;
	if (options.logs)
		err(STATUS_UNREACHABLE, "cannot open %s", printable(options.logs));
	if (running_driver())
		errx(STATUS_UNREACHABLE, "the driver's state is out of reach\nRun this as root%s.",
		     has_binderfs() ? ", or have root mount binderfs with -o stats=global" :
				      ", with debugfs mounted on /sys/kernel/debug");
	errx(STATUS_UNREACHABLE, "no binder driver is loaded\n%s",
	     "Load it with 'modprobe binder_linux'.");
}

static const char *mainline_name(enum part part)
{
	return part == PART_SNAPSHOT ? "state" : "failed_transaction_log";
}

/* Our driver has mainline's files too, but they tell less. */
static const char *file_for(enum part part)
{
	if (!faccessat(logs, "snapshot", F_OK, 0) || !faccessat(logs, "failures", F_OK, 0))
		return part_name(part);
	return mainline_name(part);
}

bool has_state_file(enum part part)
{
	return state_available() && logs >= 0 && has_file(logs, file_for(part));
}

bool read_state_file(struct input *input, enum part part)
{
	const char *file, *name;
	int fd;

	require_state();
	file = file_for(part);
	name = options.logs ? text("%s/%s", options.logs, file) : text("the driver's %s", file);
	fd = try_open_at(logs, file, O_RDONLY | O_NOCTTY);
	if (fd < 0 && errno == ENOENT && part == PART_FAILURES && is_drivers_own(logs))
		errx(STATUS_UNREACHABLE, "this driver keeps no file of failures\n%s",
		     "Try 'dmesg | binderctl --logs - failures'.");
	if (fd < 0 && errno == ENOENT && options.logs)
		errx(STATUS_UNREACHABLE, "%s has no file '%s', nor mainline's '%s'\n%s",
		     printable(options.logs), part_name(part), mainline_name(part),
		     "If yours has another name, give that file to --logs.");
	if (fd < 0)
		err(STATUS_UNREACHABLE, "cannot open %s", printable(name));
	read_input(input, fd, name);
	return !strcmp(file, part_name(part));
}

static bool parse_either(struct state *state, struct input *input, enum part part)
{
	bool found;

	if (!state->mainline && parse_part(state, input, part))
		return true;
	/* The two drivers' records do not mix. */
	if (!state->mainline && (state->contexts.count || state->failures.count))
		return false;
	if (part == PART_SNAPSHOT) {
		found = parse_mainline_state(state, input);
	} else {
		found = parse_mainline_log(state, input);
		state->from_dmesg = !found && parse_mainline_dmesg(state, input);
		found |= state->from_dmesg;
	}
	if (found)
		state->mainline = true;
	return found;
}

static void refuse_contents(const struct input *input, enum part part)
{
	if (input_end(input) == input->text)
		errx(STATUS_FAILED, "%s is empty", input->name);
	if (find_header(input->text, part_name(PART_SAVED)))
		errx(STATUS_FAILED, "%s has no %s: it is cut off, or there was no state to save",
		     input->name, part_name(part));
	errx(STATUS_FAILED,
	     "%s has neither a line '%s version=1' nor the text of mainline's %s\n%s",
	     input->name, part_name(part), mainline_name(part),
	     part == PART_SNAPSHOT ? "If it is the kernel's log, give it to 'binderctl failures'." :
				     "Nor has it a line of the kernel's log on a failed call.");
}

static void read_saved_parts(struct state *state, struct input *input)
{
	if (find_header(input->text, part_name(PART_SAVED)))
		parse_part(state, input, PART_SAVED);
	if (!state->promises_names && !find_header(input->text, part_name(PART_NAMES)))
		return;
	if (!parse_part(state, input, PART_NAMES))
		input_loss(input, input_end(input), "the file is cut off here, before its names");
}

/* Only the first reading warns, since later ones would say the same. */
static void read_part(struct state *state, enum part part, bool required)
{
	struct input file = { 0 }, *input = logs < 0 ? &single : &file;
	bool may_be_empty = false;

	if (logs >= 0 && !required && !has_state_file(part))
		return;
	if (logs >= 0)
		may_be_empty = !read_state_file(&file, part) && part == PART_FAILURES;
	input->quiet = has_read || !required;
	input->losses = 0;

	if (may_be_empty && input_end(input) == input->text)
		state->mainline = true;
	else if (!parse_either(state, input, part) && required)
		refuse_contents(input, part);
	if (required && !input->live)
		read_saved_parts(state, input);
	if (required) {
		state->live = input->live;
		if (input->losses)
			has_losses = true;
	}
	input_free(&file);
}

void state_read(struct state *state, enum part part, unsigned int extra)
{
	*state = (struct state) { 0 };
	require_state();
	read_part(state, part, true);
	if (extra & PART_SNAPSHOT)
		read_part(state, PART_SNAPSHOT, false);
	if (extra & PART_FAILURES)
		read_part(state, PART_FAILURES, false);
	state_link(state);
	link_names(state);
	has_read = true;
}

void state_read_ours(struct state *state)
{
	state_read(state, PART_SNAPSHOT, 0);
	if (!state->mainline)
		return;
	errx(STATUS_UNREACHABLE, "this state is mainline's, and tells too little for this\n%s",
	     "'binderctl waits' and 'binderctl failures' can read it.");
}

enum status state_status(void)
{
	return has_losses ? STATUS_FAILED : STATUS_OK;
}
