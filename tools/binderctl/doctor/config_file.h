/* SPDX-License-Identifier: MIT */
/* The lines of the host's configuration files, and commands that mend one. */
#ifndef DOCTOR_CONFIG_FILE_H
#define DOCTOR_CONFIG_FILE_H

#include <stdbool.h>
#include <stddef.h>

struct config {
	const char *path;
	bool is_wide;		/* UTF-16, which we read and the host's programs do not */
	bool has_cr_ends;	/* its lines end with a CR alone */

	/* The current line, with those that continue it. */
	const char *line;
	unsigned int first, last;
	bool is_torn;		/* a CR after a backslash keeps the host from joining them */

	const char *rest;
};

/* False if @path is no regular file that we can read. */
bool config_open(struct config *config, const char *path);

/* Steps to the next line that is no comment. */
bool config_next(struct config *config);

/* "/etc/x.conf, line 3", printable. */
const char *config_place(const struct config *config);

/* Gives the file the line ends that sed and kmod know. NULL if it has them. */
const char *config_convert(const struct config *config);

/* These commands keep the numbers of all lines, so that several can be run in any order. */
const char *config_disable(const struct config *config);
const char *config_rewrite(const struct config *config, const char *line);

/*
 * The files of @directory under /etc, /run and the libraries' directories, in the order in which
 * kmod, systemd and udev read them: by name, and only the first of each. The caller frees it.
 */
size_t find_configs(const char *directory, const char ***paths);

#endif
