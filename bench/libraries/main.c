// SPDX-License-Identifier: MIT
/*
 * Times calls between two processes that use the library that this is linked with.
 * It starts binder-servicemanager, so the device must have no context manager.
 */
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "bench/bench.h"
#include "library.h"

#define CALLS	2000

static void run_manager(unsigned int index)
{
	(void)index;
	dup2(STDERR_FILENO, STDOUT_FILENO);
	execlp("binder-servicemanager", "binder-servicemanager", NULL);
	err(1, "binder-servicemanager");
}

static void run_server(unsigned int index)
{
	(void)index;
	library_serve(announce_ready);
	errx(1, "the server has stopped");
}

static void make_calls(int count)
{
	for (int i = 0; i < count; i++)
		if (library_add(i, count) != i + count)
			errx(1, "call %d has the wrong sum", i);
}

int main(void)
{
	__u64 start, time;

	start_child(run_manager, 0);
	start_child(run_server, 0);
	await_ready();
	library_connect();
	make_calls(CALLS / 4);

	announce_timing();
	start = now_ns();
	make_calls(CALLS);
	time = now_ns() - start;
	end_children();
	printf("time %llu\n", time / CALLS);
	return 0;
}
