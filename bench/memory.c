// SPDX-License-Identifier: MIT
/*
 * Kernel memory per object, as the pages that leave the page allocator while
 * many objects are made. That takes in slab, vmalloc, per-CPU memory and page
 * tables, whichever caches the kernel has merged. It needs an idle machine.
 */
#include <err.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bench.h"
#include "ipc.h"

#define OPENS	2000
#define NODES	45000

/* Made first and not counted, to fill the room that slabs have to spare. */
#define FILLER(count)	((count) / 9)

static void poke(const char *path, const char *text)
{
	FILE *file = fopen(path, "we");

	if (!file || fputs(text, file) < 0 || fclose(file))
		err(1, "%s", path);
}

/* The pages that are free, if only on a CPU's own list, or are a program's. */
static long pages_outside_kernel(void)
{
	long sum = 0, pages;
	char line[256];
	FILE *zones;

	sleep(3);	/* for what RCU and work queues have yet to free */
	poke("/proc/sys/vm/stat_refresh", "1");
	zones = fopen("/proc/zoneinfo", "re");
	if (!zones)
		err(1, "/proc/zoneinfo");
	while (fgets(line, sizeof(line), zones))
		if (sscanf(line, " pages free %ld", &pages) == 1 ||
		    sscanf(line, " count: %ld", &pages) == 1 ||
		    sscanf(line, " nr_anon_pages %ld", &pages) == 1)
			sum += pages;
	fclose(zones);
	return sum;
}

static void measure(void (*make)(unsigned int count), unsigned int count)
{
	long before;

	make(FILLER(count));
	before = pages_outside_kernel();
	make(count);
	printf("bytes %.0f\n", (double)(before - pages_outside_kernel()) * getpagesize() / count);
}

static void make_opens(unsigned int count)
{
	while (count--)
		ipc_open(workload.devices[0]);
}

void measure_open_memory(void)
{
	const struct rlimit files = { 2 * OPENS, 2 * OPENS };

	if (setrlimit(RLIMIT_NOFILE, &files))
		err(1, "setrlimit");
	measure(make_opens, OPENS);
}

static void run_server(unsigned int device)
{
	binder_transport.serve(workload.devices[device]);
}

void measure_node_memory(void)
{
	binder_transport.prepare();
	start_child(run_server, 0);
	await_ready();
	binder_transport.connect(workload.devices[0]);
	measure(hand_over_objects, NODES);
	end_children();
}
