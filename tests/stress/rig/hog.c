// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cgroup.h"
#include "hog.h"

static pid_t hog;
/* Open while the console is muted on the OOM killer's account. */
static int kernel_log = -1;

void spare_from_oom(void)
{
	write_text("/proc/self/oom_score_adj", "-1000");
}

void leave_free(unsigned int mebibytes)
{
	const __s64 surplus = read_number("/proc/meminfo", "MemFree:") * 1024 - (mebibytes << 20);

	if (surplus > 0)
		must(fallocate(must(memfd_create("ballast", MFD_CLOEXEC)), 0, 0, surplus));
}

void mute_oom_killer(void)
{
	write_text("/proc/sys/vm/oom_dump_tasks", "0");
	if (read_number("/proc/sys/kernel/printk", "") == 1)
		return;
	kernel_log = must(open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC));
	must(lseek(kernel_log, 0, SEEK_END));
	mute_console(true);
}

void unmute_and_look_for_splats(void)
{
	char line[2048];
	ssize_t size;

	if (kernel_log < 0)
		return;
	while ((size = read(kernel_log, line, sizeof(line) - 1)) > 0) {
		line[size] = '\0';
		if (strstr(line, "BUG:") || strstr(line, "WARNING:") || strstr(line, "UBSAN:"))
			break;
	}
	mute_console(false);
	expect(size < 0 && errno == EAGAIN, "the kernel logged a splat, or too much: %s", line);
	close(kernel_log);
	kernel_log = -1;
}

void hog_start(const char *cgroup)
{
	mute_oom_killer();
	hog = must(fork());
	if (hog)
		return;
	write_text("/proc/self/oom_score_adj", "1000");
	must(setpriority(PRIO_PROCESS, 0, -20));
	cgroup_move(cgroup, 0);
	for (;;)
		mmap(NULL, 1 << 20, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
}

bool hog_is_killed(bool wait)
{
	int status;

	if (!must(waitpid(hog, &status, wait ? 0 : WNOHANG)))
		return false;
	expect(status == SIGKILL, "the hog ended with status %#x", status);
	unmute_and_look_for_splats();
	return true;
}
