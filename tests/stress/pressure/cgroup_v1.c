// SPDX-License-Identifier: MIT
/* The allowance under the first form of the memory controller, which needs a guest to itself. */
#include <sys/mount.h>
#include <sys/stat.h>

#include "service.h"
#include "tests.h"

#define BOX "/mnt/box"

TEST_APART(cgroup_v1_is_charged_only_beyond_the_allowance)
{
	struct device device;
	pid_t service;

	must(mount("cgroup", "/mnt", "cgroup", 0, "memory"));
	must(mkdir(BOX, 0755));
	service = service_start(NULL, 4 * MIB, NULL);
	write_number(BOX "/cgroup.procs", service);
	write_number(BOX "/memory.limit_in_bytes", MIB);
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, zeroes, 2 * MIB), "a call within the allowance failed");

	set_allowance(0);
	expect(!is_answered(&device, 0, zeroes, 4 * MIB), "the limit did not hold");
	expect(is_answered(&device, 0, NULL, 0), "the next call failed");
	service_stop(service);
}

int main(int argc, char **argv)
{
	return run_tests(argc, argv);
}
