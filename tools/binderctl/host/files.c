// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "host/files.h"

const char *read_text(const char *path)
{
	FILE *file = fopen(path, "re");
	const char *result = NULL;
	char *contents = NULL;
	size_t capacity = 0;
	ssize_t size;

	if (!file)
		return NULL;
	size = getdelim(&contents, &capacity, '\0', file);
	if (size > 0)
		result = text("%.*s", (int)size - (contents[size - 1] == '\n'), contents);
	free(contents);
	fclose(file);
	return result;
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

const char *folder_of(const char *path)
{
	const char *slash = strrchr(path, '/');

	if (!slash)
		return ".";
	return slash == path ? "/" : text("%.*s", (int)(slash - path), path);
}

const char *link_target(const char *path)
{
	char written[PATH_MAX] = "", folder[PATH_MAX];
	const char *target = written;

	if (readlink(path, written, sizeof(written) - 1) < 0)
		return NULL;
	if (*written != '/')
		target = text("%s/%s", folder_of(path), written);
	if (!realpath(folder_of(target), folder))
		return text("%s", target);
	return text("%s/%s", strcmp(folder, "/") ? folder : "", basename(target));
}

bool is_same_inode(const char *path, const char *other_path)
{
	struct stat one, other;

	return !stat(path, &one) && !stat(other_path, &other) && one.st_dev == other.st_dev &&
	       one.st_ino == other.st_ino;
}
