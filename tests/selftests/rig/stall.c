// SPDX-License-Identifier: MIT
#include <linux/userfaultfd.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "protocol.h"
#include "stall.h"
#include "text.h"

struct stall stall_new(struct actor *actor)
{
	struct uffdio_register missing = { .mode = UFFDIO_REGISTER_MODE_MISSING };
	struct uffdio_api api = { .api = UFFD_API };
	struct actor *keeper = thread_of(actor);

	missing.range.len = getpagesize();
	missing.range.start = must(map_device(keeper, missing.range.len, PROT_READ | PROT_WRITE,
					      MAP_PRIVATE | MAP_ANONYMOUS));
	keeper->fd = remote(keeper, SYS_userfaultfd, 0);
	need(keeper->fd >= 0, "CONFIG_USERFAULTFD");
	must(ask(keeper, UFFDIO_API, &api));
	must(ask(keeper, UFFDIO_REGISTER, &missing));
	return (struct stall){ missing.range.start, keeper };
}

void stall_await(struct stall stall)
{
	const char *info = text("/proc/%d/fdinfo/%d", stall.keeper->pid, stall.keeper->fd);

	if (!eventually(strstr(read_file(info), "pending:\t1")))
		fail("nothing touched the page");
}

void stall_end(struct stall stall)
{
	struct uffdio_zeropage zeroes = { .range = { stall.page, getpagesize() } };

	must(ask(stall.keeper, UFFDIO_ZEROPAGE, &zeroes));
}
