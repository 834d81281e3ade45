// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "aidl/tree.h"
#include "base/memory.h"
#include "base/status.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/files.h"

#define MAX_FILE_MIB	1
#define MAX_FILE	(MAX_FILE_MIB << 20)
#define MAX_LEVELS	64
#define MAX_ENTRIES	2000000

struct walk {
	const char *top;
	size_t entries;
	struct records files;
};

static void walk_directory(struct walk *walk, const char *path, int level);

static bool is_directory(const char *path, const struct dirent *entry)
{
	struct stat status;

	if (entry->d_type != DT_UNKNOWN)
		return entry->d_type == DT_DIR;
	return !lstat(path, &status) && S_ISDIR(status.st_mode);
}

/* Opening a pipe could wait for ever, and opening a device could set it to work. */
static void add_file(struct walk *walk, const char *path)
{
	struct stat status;

	if (stat(path, &status))
		warn("cannot read %s", printable(path));
	else if (!S_ISREG(status.st_mode))
		warnx("%s is no regular file, so it is left out", printable(path));
	else
		*(char **)add_record(&walk->files, sizeof(char *)) = copy_of(path);
}

static void visit(struct walk *walk, const char *directory, const struct dirent *entry, int level)
{
	char *path;

	if (++walk->entries > MAX_ENTRIES)
		errx(STATUS_FAILED, "%s has more than %d entries; give --aidl a part of it",
		     printable(walk->top), MAX_ENTRIES);
	if (*entry->d_name == '.')
		return;
	if (asprintf(&path, "%s%s%s", directory, has_suffix(directory, "/") ? "" : "/",
		     entry->d_name) < 0)
		path = NULL;
	if (is_directory(checked(path), entry))
		walk_directory(walk, path, level + 1);
	else if (has_suffix(path, ".aidl"))
		add_file(walk, path);
	free(path);
}

static void walk_directory(struct walk *walk, const char *path, int level)
{
	const struct dirent *entry;
	DIR *directory;

	if (level > MAX_LEVELS) {
		warnx("%s is more than %d directories deep, so it is left out", printable(path),
		      MAX_LEVELS);
		return;
	}
	directory = opendir(path);
	if (!directory) {
		exit_if_exhausted(errno, path);
		warn("cannot read %s", printable(path));
		return;
	}
	while ((entry = readdir(directory)))
		visit(walk, path, entry, level);
	closedir(directory);
}

struct records aidl_list_files(const char *path)
{
	struct walk walk = { path };
	struct stat status;

	if (stat(path, &status))
		err(STATUS_USAGE, "cannot read %s", printable(path));
	if (S_ISDIR(status.st_mode))
		walk_directory(&walk, path, 0);
	else
		*(char **)add_record(&walk.files, sizeof(char *)) = copy_of(path);
	if (!walk.files.count)
		errx(STATUS_USAGE, "there is no .aidl file below %s", printable(path));
	sort_strings(&walk.files);
	return walk.files;
}

char *aidl_read_file(const char *path, size_t *size)
{
	FILE *file = try_open_stream(path);
	char *bytes = checked(malloc(MAX_FILE + 1));

	*size = file ? fread(bytes, 1, MAX_FILE + 1, file) : 0;
	if (!file || ferror(file) || *size > MAX_FILE) {
		warnx("cannot read %s: %s", printable(path), *size <= MAX_FILE ? strerror(errno) :
		      text("it is larger than the limit of %d MiB", MAX_FILE_MIB));
		free(bytes);
		bytes = NULL;
	} else {
		bytes[*size] = '\0';
	}
	if (file)
		fclose(file);
	return bytes;
}
