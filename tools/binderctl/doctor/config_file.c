// SPDX-License-Identifier: MIT
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/config_file.h"
#include "doctor/finding.h"
#include "host/files.h"
#include "pasted/encoding.h"

#define MAX_BYTES	(1024 * 1024)

static void take_contents(struct config *config, FILE *file)
{
	char *contents = checked(malloc(MAX_BYTES));
	size_t size = fread(contents, 1, MAX_BYTES - 1, file), kept = 0;

	contents[size] = '\0';
	config->is_wide = decode_if_utf16(&contents, &size);
	/* A zero byte would hide the lines after it. */
	for (size_t i = 0; i < size; i++) {
		if (contents[i])
			contents[kept++] = contents[i];
	}
	contents[kept] = '\0';
	config->rest = text("%s", contents);
	config->has_cr_ends = strchr(contents, '\r') && !strchr(contents, '\n');
	if (config->has_cr_ends)
		config->rest = replaced(config->rest, "\r", "\n");
	free(contents);
}

/* "sed -i" would replace a link, so the path is the file's own. */
bool config_open(struct config *config, const char *path)
{
	char real[PATH_MAX];
	struct stat status;
	FILE *file;

	if (!realpath(path, real) || stat(real, &status) || !S_ISREG(status.st_mode))
		return false;
	file = try_open_stream(real);
	if (!file)
		return false;
	*config = (struct config) { .path = text("%s", real) };
	take_contents(config, file);
	fclose(file);
	return true;
}

static void take_line(struct config *config)
{
	const char *start = config->rest, *line;

	config->first = config->last + 1;
	do {
		line = before(config->rest, "\n");
		config->rest += strlen(line);
		if (*config->rest)
			config->rest++;
		config->last++;
	} while (*config->rest && (has_suffix(line, "\\") || has_suffix(line, "\\\r")));

	line = text("%.*s", (int)(config->rest - start), start);
	config->is_torn = strstr(line, "\\\r\n");
	config->line = before(replaced(replaced(line, "\\\r\n", ""), "\\\n", ""), "\n");
}

bool config_next(struct config *config)
{
	while (*config->rest) {
		const char *start;

		take_line(config);
		start = config->line + strspn(config->line, SPACES);
		if (*start && *start != '#')
			return true;
	}
	return false;
}

const char *config_place(const struct config *config)
{
	return text("%s, line %u", printable(config->path), config->first);
}

static const char *disabling(unsigned int first, unsigned int last)
{
	return first == last ? text("'%us/^/#/'", first) : text("'%u,%us/^/#/'", first, last);
}

static const char *editing(const struct config *config, const char *script)
{
	return text("sed -i %s %s", script, shell_word(config->path));
}

const char *config_convert(const struct config *config)
{
	return config->has_cr_ends ? editing(config, "'s/\\r/\\n/g'") : NULL;
}

const char *config_disable(const struct config *config)
{
	return and_then(config_convert(config),
			editing(config, disabling(config->first, config->last)));
}

const char *config_rewrite(const struct config *config, const char *line)
{
	const char *script = shell_word(text("%uc %s", config->first, line));

	if (config->last > config->first)
		script = text("-e %s -e %s", script, disabling(config->first + 1, config->last));
	return and_then(config_convert(config), editing(config, script));
}

static int compare_names(const void *left, const void *right)
{
	return strcmp(name_of(*(const char *const *)left), name_of(*(const char *const *)right));
}

static void add_config(const char ***paths, size_t *count, const char *path)
{
	for (size_t i = 0; i < *count; i++) {
		if (!compare_names(&(*paths)[i], &path))
			return;
	}
	*paths = grow(*paths, *count, sizeof(**paths));
	(*paths)[(*count)++] = path;
}

size_t find_configs(const char *directory, const char ***paths)
{
	static const char *const roots[] = { "/etc", "/run", "/usr/local/lib", "/usr/lib", "/lib" };
	size_t count = 0;

	*paths = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(roots); i++) {
		struct records found = find_matches(text("%s/%s/*", roots[i], directory));
		const char **path;

		for_each_record(path, &found)
			add_config(paths, &count, *path);
		free(found.items);
	}
	if (count)
		qsort(*paths, count, sizeof(**paths), compare_names);
	return count;
}
