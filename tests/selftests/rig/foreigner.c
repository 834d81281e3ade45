// SPDX-License-Identifier: MIT
/* usage: foreigner ARENA-FD MAILBOX. A puppet for a test that was built with another word size. */
#include <stdlib.h>

#include "puppet.h"

int main(int argc, char **argv)
{
	if (argc != 3 || !arena_map(atoi(argv[1])))
		return EXIT_FAILURE;
	puppet_process(to_pointer(atoi(argv[2])));
}
