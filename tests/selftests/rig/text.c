// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <regex.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "actor.h"
#include "text.h"

char *text(const char *format, ...)
{
	va_list arguments;
	char *result;

	va_start(arguments, format);
	if (vasprintf(&result, format, arguments) < 0)
		fail("out of memory");
	va_end(arguments);
	return result;
}

char *read_fd(int fd)
{
	char chunk[4096], *content;
	size_t size;
	FILE *sink = open_memstream(&content, &size);
	ssize_t got;

	while ((got = read(fd, chunk, sizeof(chunk))) > 0)
		fwrite(chunk, 1, got, sink);
	if (got < 0 && errno != EAGAIN)
		fail("read: %m");
	fclose(sink);
	return content;
}

char *read_file(const char *path)
{
	const int fd = open(path, O_RDONLY);
	char *content;

	if (fd < 0)
		fail("%s: %m", path);
	content = read_fd(fd);
	close(fd);
	return content;
}

int open_kernel_log(void)
{
	const int fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK);

	if (fd < 0 || lseek(fd, 0, SEEK_END) < 0)
		fail("/dev/kmsg: %m");
	return fd;
}

size_t count_logged(int log)
{
	const char *records;

	write_file("/dev/kmsg", "<7>selftest: end of the watch\n");
	records = read_fd(log);
	if (!strstr(records, "end of the watch"))
		fail("the kernel's log cannot be read");
	return count_matches(records, "^.*binder.*$");
}

int write_file(const char *path, const char *content)
{
	const int fd = open(path, O_WRONLY | O_TRUNC);
	int error;

	if (fd < 0)
		return -errno;
	error = write(fd, content, strlen(content)) < 0 ? -errno : 0;
	close(fd);
	return error;
}

char *list_dir(const char *path)
{
	struct dirent **entries;
	const int count = scandir(path, &entries, NULL, alphasort);
	char *list = "";

	if (count < 0)
		fail("%s: %m", path);
	for (int i = 0; i < count; i++) {
		if (entries[i]->d_name[0] != '.')
			list = text("%s%s%s", list, *list ? " " : "", entries[i]->d_name);
	}
	return list;
}

/* Returns where the match ends, or NULL; @group is where its first group begins. */
static const char *search(const char *haystack, const char *pattern, int flags, const char **group)
{
	regmatch_t match[2];
	regex_t regex;
	bool found;

	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE))
		fail("bad pattern: %s", pattern);
	found = !regexec(&regex, haystack, group ? 2 : 1, match, flags);
	regfree(&regex);
	if (!found)
		return NULL;
	if (group)
		*group = haystack + match[1].rm_so;
	return haystack + match[0].rm_eo;
}

size_t count_matches(const char *haystack, const char *pattern)
{
	size_t count = 0;

	while ((haystack = search(haystack, pattern, count ? REG_NOTBOL : 0, NULL)))
		count++;
	return count;
}

bool shows(const char *haystack, const char *pattern)
{
	if (search(haystack, pattern, 0, NULL))
		return true;
	fprintf(stderr, "# nothing like \"%s\" in:\n%.3000s\n", pattern, haystack);
	return false;
}

long number_in(const char *haystack, const char *pattern)
{
	const char *group;

	if (!search(haystack, pattern, 0, &group))
		fail("nothing like \"%s\" in:\n%.3000s", pattern, haystack);
	return strtol(group, NULL, 10);
}
