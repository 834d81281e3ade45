// SPDX-License-Identifier: MIT
/*
 * usage: reclaim OPENS KIB held|freed|reused
 *
 * Prints how many instructions the machine needs to OOM-kill a hog, while that many
 * opens each have a buffer of that size. The guest's clock counts instructions.
 */
#include <string.h>

#include "hog.h"
#include "service.h"

static __u64 life_of_a_hog(void)
{
	const __u64 start = now_ns();

	hog_start(NULL);
	hog_is_killed(true);
	return now_ns() - start;
}

int main(int argc, char **argv)
{
	size_t size;
	pid_t service;

	expect(argc == 4, "usage: reclaim OPENS KIB held|freed|reused");
	size = parse_number(argv[2]) * KIB;
	spare_from_oom();
	service = service_start(NULL, MIB, NULL);
	write_text("/proc/sys/vm/drop_caches", "3");

	for (__u64 opens = parse_number(argv[1]); opens; opens--) {
		struct device device;

		caller_open(&device, size > default_map_size() ? 4 * MIB : default_map_size());
		if (strcmp(argv[3], "held"))
			expect(is_answered(&device, size, NULL, 0), "a call failed");
		if (strcmp(argv[3], "freed"))
			expect(call_with(&device, size, NULL, 0).code == BR_REPLY, "a call failed");
	}
	printf("%llu\n", life_of_a_hog());
	service_stop(service);
	return 0;
}
