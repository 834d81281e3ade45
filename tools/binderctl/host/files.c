// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/files.h"

void exit_if_exhausted(int error, const char *what)
{
	if (error == EMFILE || error == ENFILE || error == ENOMEM)
		errx(STATUS_FAILED, "cannot open %s: %s", printable(what), strerror(error));
}

int try_open_at(int directory, const char *path, int flags)
{
	int fd = openat(directory, path, flags | O_CLOEXEC);

	if (fd < 0)
		exit_if_exhausted(errno, path);
	return fd;
}

int try_open(const char *path, int flags)
{
	return try_open_at(AT_FDCWD, path, flags);
}

FILE *try_open_stream(const char *path)
{
	int fd = try_open(path, O_RDONLY);

	return fd < 0 ? NULL : checked(fdopen(fd, "r"));
}

const char *read_stream(FILE *file, const char *what)
{
	const char *result = NULL;
	char *contents = NULL;
	size_t capacity = 0;
	ssize_t size;

	errno = 0;
	size = getdelim(&contents, &capacity, '\0', file);
	if (size > 0)
		result = text("%.*s", (int)size - (contents[size - 1] == '\n'), contents);
	else
		exit_if_exhausted(errno, what);
	free(contents);
	return result;
}

const char *read_text(const char *path)
{
	FILE *file = try_open_stream(path);
	const char *result;

	if (!file)
		return NULL;
	result = read_stream(file, path);
	fclose(file);
	return result;
}

static void add_string(struct records *strings, const char *string)
{
	*(const char **)add_record(strings, sizeof(string)) = text("%s", string);
}

bool list_directory(const char *path, struct records *names)
{
	int fd = try_open(path, O_RDONLY | O_DIRECTORY);
	const struct dirent *entry;
	DIR *directory;

	*names = (struct records) { 0 };
	if (fd < 0)
		return false;
	directory = checked(fdopendir(fd));
	while ((entry = readdir(directory))) {
		if (strcmp(entry->d_name, ".") && strcmp(entry->d_name, ".."))
			add_string(names, entry->d_name);
	}
	closedir(directory);
	return true;
}

static int pass_unreadable(const char *path, int error)
{
	exit_if_exhausted(error, path);
	return 0;
}

struct records find_matches(const char *pattern)
{
	struct records paths = { 0 };
	glob_t found;
	int error = glob(pattern, 0, pass_unreadable, &found);

	if (error == GLOB_NOSPACE)
		exit_if_exhausted(ENOMEM, pattern);
	if (error)
		return paths;
	for (size_t i = 0; i < found.gl_pathc; i++)
		add_string(&paths, found.gl_pathv[i]);
	globfree(&found);
	return paths;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

bool file_has(const char *path, const char *part)
{
	return strstr(read_text(path) ?: "", part);
}

int close_after(int fd, int result)
{
	int saved = errno;

	close(fd);
	errno = saved;
	return result;
}

const char *directory_of(const char *path)
{
	const char *slash = strrchr(path, '/');

	if (!slash)
		return ".";
	return slash == path ? "/" : text("%.*s", (int)(slash - path), path);
}

const char *name_of(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

const char *held_path(int fd)
{
	return text("/proc/self/fd/%d", fd);
}

const char *link_target(const char *path)
{
	char written[PATH_MAX] = "", directory[PATH_MAX];
	const char *target = written;

	if (readlink(path, written, sizeof(written) - 1) < 0)
		return NULL;
	if (*written != '/')
		target = text("%s/%s", directory_of(path), written);
	if (!realpath(directory_of(target), directory))
		return text("%s", target);
	return text("%s/%s", strcmp(directory, "/") ? directory : "", name_of(target));
}

bool is_same_inode(const char *path, const char *other_path)
{
	struct stat one, other;

	return !stat(path, &one) && !stat(other_path, &other) && one.st_dev == other.st_dev &&
	       one.st_ino == other.st_ino;
}
