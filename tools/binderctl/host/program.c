// SPDX-License-Identifier: MIT
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/text.h"
#include "host/files.h"
#include "host/program.h"

/* A shell moves the fds that it saves to 10 and above. */
#define SPARE_FDS	16

/* A program that runs short of fds may just print less, so none is started with few. */
static void require_spare_fds(const char *name)
{
	int fds[SPARE_FDS];

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		fds[i] = open("/", O_PATH | O_CLOEXEC);
		if (fds[i] < 0)
			err(STATUS_FAILED, "cannot run %s", name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		close(fds[i]);
}

/* A user's PATH may lack the directories of kmod's programs. */
static void become(const char *const *arguments, int output)
{
	int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);

	dup2(output, STDOUT_FILENO);
	dup2(nothing, STDIN_FILENO);
	dup2(nothing, STDERR_FILENO);
	setenv("PATH", text("/usr/sbin:/sbin:%s", getenv("PATH") ?: "/usr/bin:/bin"), true);
	execvp(arguments[0], (char *const *)arguments);
	_exit(STATUS_FAILED);
}

const char *output_of(const char *const *arguments)
{
	const char *output;
	int ends[2];
	FILE *stream;
	pid_t child;

	require_spare_fds(arguments[0]);
	child = pipe2(ends, O_CLOEXEC) ? -1 : fork();
	if (child < 0)
		err(STATUS_FAILED, "cannot run %s", arguments[0]);
	if (!child)
		become(arguments, ends[1]);
	close(ends[1]);
	stream = checked(fdopen(ends[0], "r"));
	output = read_stream(stream, arguments[0]);
	fclose(stream);
	waitpid(child, NULL, 0);
	return output ?: "";
}
