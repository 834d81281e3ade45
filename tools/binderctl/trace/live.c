// SPDX-License-Identifier: MIT
#include <err.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "host/capture.h"
#include "host/processes.h"
#include "source/device_choice.h"
#include "trace/live.h"
#include "trace/naming.h"
#include "trace/tracepoints.h"

#define PAUSE_MS	20
#define IDLE_MS		100
/* Signals are noticed between rounds. */
#define MAX_ROUND	4096

struct live {
	struct capture_file file;
	struct tracepoints *tracepoints;	/* NULL if @file is in use */
	char *shortfall;
	struct naming *naming;
	pid_t own_pid;				/* as events have it; -1 if that is unknown */
	int signals;

	size_t round_size;
	uint64_t round_ns, epoch_offset_ns, horizon_ns;
	uint64_t stop_ns;			/* 0 until a signal has come */
};

static uint64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

/* The signals that end a trace arrive through an fd, so that we get to finish. */
static int catch_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
	if (fd < 0)
		err(STATUS_FAILED, "cannot catch signals");
	return fd;
}

static void start_capture(struct live *live, long long pid, uint32_t max_payload)
{
	struct records devices = chosen_numbers();

	capture_start(&live->file, &devices, pid, max_payload);
	free(devices.items);
}

static void start_tracepoints(struct live *live, long long pid, const char *shortfall)
{
	live->shortfall = copy_of(shortfall);
	live->tracepoints = tracepoints_start(pid);
	if (options.device)
		errx(STATUS_UNREACHABLE, "cannot trace by device, because %s; give a PID instead",
		     shortfall);
}

struct live *live_start(long long pid, uint32_t max_payload)
{
	struct live *live = checked(calloc(1, sizeof(*live)));
	const char *shortfall;

	live->signals = catch_signals();
	live->own_pid = is_in_initial_pid_namespace() ? getpid() : -1;
	/* The first naming can take seconds, in which nobody would read the events. */
	live->naming = naming_new();
	shortfall = capture_open(&live->file);
	if (shortfall)
		start_tracepoints(live, pid, shortfall);
	else
		start_capture(live, pid, max_payload);
	return live;
}

void live_stop(struct live *live)
{
	if (live->tracepoints)
		tracepoints_free(live->tracepoints);
	else
		capture_close(&live->file);
	naming_free(live->naming);
	close(live->signals);
	free(live->shortfall);
	free(live);
}

const char *live_shortfall(const struct live *live)
{
	return live->shortfall;
}

uint64_t live_lost(const struct live *live)
{
	return live->tracepoints ? tracepoints_lost(live->tracepoints) : live->file.lost;
}

uint64_t live_horizon_ns(const struct live *live)
{
	return live->horizon_ns;
}

/* Only after an empty round may a caller wake us, so that a lone call shows at once. */
static void pause_for_events(const struct live *live)
{
	struct pollfd sources[] = { { live->signals, POLLIN }, { live->file.fd, POLLIN } };

	if (live->round_size || live->tracepoints)
		poll(sources, 1, PAUSE_MS);
	else
		poll(sources, ARRAY_SIZE(sources), IDLE_MS);
}

bool live_wait(struct live *live)
{
	bool is_behind = live->round_size == MAX_ROUND, signalled;
	struct signalfd_siginfo signal;

	if (!is_behind && live->stop_ns)
		return false;
	if (!is_behind)
		pause_for_events(live);
	signalled = read(live->signals, &signal, sizeof(signal)) > 0;
	if (signalled && live->stop_ns)
		return false;

	live->round_size = 0;
	live->round_ns = clock_ns(CLOCK_MONOTONIC);
	live->epoch_offset_ns = clock_ns(CLOCK_REALTIME) - live->round_ns;
	live->file.emptied = false;
	if (signalled)
		live->stop_ns = live->round_ns;
	return true;
}

static bool next_captured(struct live *live, struct event *event)
{
	const struct binder_capture_record *record = capture_next(&live->file);

	if (!record) {
		/* To read again at once would be to chase the callers, a record at a time. */
		if ((live->file.emptied && !live->stop_ns) || !capture_read(&live->file))
			return false;
		record = capture_next(&live->file);
	}
	event->record = *record;
	event->bytes = (const uint8_t *)record + record->header_size;
	event->source = FROM_CAPTURE_FILE;
	return true;
}

static bool next_unnamed(struct live *live, struct event *event)
{
	if (!live->tracepoints)
		return next_captured(live, event);
	event->source = FROM_TRACEPOINTS;
	return tracepoints_next(live->tracepoints, event);
}

bool live_next(struct live *live, struct event *event)
{
	const struct binder_capture_record *record = &event->record;

	while (live->round_size < MAX_ROUND) {
		if (!next_unnamed(live, event)) {
			live->horizon_ns = live->round_ns;
			return false;
		}
		if (live->stop_ns && record->time_ns > live->stop_ns)
			return false;
		live->round_size++;
		/* Our own calls are those that find the names. */
		if (record->from_pid == live->own_pid || record->to_pid == live->own_pid ||
		    !is_known_record(record))
			continue;
		event->epoch_ns = record->time_ns + live->epoch_offset_ns;
		name_event(live->naming, event);
		return true;
	}
	return false;
}
