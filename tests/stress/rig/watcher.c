// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "hog.h"
#include "uapi/binder_capture.h"
#include "watcher.h"

#define LARGEST_RING	(16 * BINDER_CAPTURE_MIN_RING)
#define READS		20
#define PAUSE_US	100000

static pid_t watcher;
static sig_atomic_t stopping;
static __u64 seen, lost;

static void note_stop(int signal)
{
	stopping = true;
}

static void check_record(const struct binder_capture_record *record, size_t room,
			 const struct binder_capture_setup *setup,
			 const struct binder_capture_record *last)
{
	expect(record->size <= room && record->header_size == sizeof(*record) &&
	       record->size == sizeof(*record) + ((record->captured + 7) & ~7),
	       "a record is not whole");
	expect(record->event <= BINDER_CAPTURE_FAILED && record->kind <= BINDER_CAPTURE_REPLY &&
	       record->id && record->context && record->from_pid, "a record makes no sense");
	expect(record->time_ns >= last->time_ns && record->lost >= last->lost,
	       "records are out of order");
	if (record->event == BINDER_CAPTURE_FAILED)
		return;
	expect(record->captured <= record->length && record->captured <= setup->max_payload,
	       "a record holds too much");
	expect(!(record->flags & TF_CLEAR_BUF) || !record->captured, "a secret was captured");
}

static void capture_a_while(struct dice *dice)
{
	static __u64 buffer[LARGEST_RING / sizeof(__u64)];
	const int fd = must(open("/dev/" BINDER_CAPTURE_NAME, O_RDONLY | O_NONBLOCK));
	struct binder_capture_setup setup = { .ring_size = LARGEST_RING >> below(dice, 5) };
	struct binder_capture_record last = {};

	setup.max_payload = below(dice, setup.ring_size / 2 + 1);
	while (ioctl(fd, BINDER_CAPTURE_START, &setup))
		expect(errno == ENOMEM, "cannot start a capture");
	for (int i = 0; i < READS && !stopping; i++) {
		ssize_t size;

		usleep(PAUSE_US);
		size = read(fd, buffer, sizeof(buffer));
		expect(size > 0 || errno == EAGAIN, "cannot read a capture");
		for (ssize_t at = 0; at < size; at += last.size, seen++) {
			const struct binder_capture_record *record = (void *)buffer + at;

			check_record(record, size - at, &setup, &last);
			last = *record;
		}
	}
	lost += last.lost;
	close(fd);
}

void watcher_start(__u64 seed)
{
	struct dice dice = { seed };

	fflush(stdout);
	watcher = must(fork());
	if (watcher)
		return;
	must(prctl(PR_SET_PDEATHSIG, SIGKILL));
	signal(SIGTERM, note_stop);
	spare_from_oom();
	while (!stopping)
		capture_a_while(&dice);
	printf("# figure: captured: records=%llu lost=%llu\n", seen, lost);
	expect(seen, "nothing was captured");
	exit(0);
}

void watcher_stop(void)
{
	int status;

	must(kill(watcher, SIGTERM));
	must(waitpid(watcher, &status, 0));
	expect(!status, "the capture's reader failed");
}
