// SPDX-License-Identifier: MIT
/*
 * The processes of a run. When one of them fails, the whole run ends.
 */
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"

static pid_t children[MAX_DEVICES * (1 + MAX_CLIENTS) + MAX_BYSTANDERS];
static unsigned int nr_children;
static sem_t *ready;

void *shared_alloc(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		err(1, "mmap");
	return memory;
}

sem_t *shared_semaphore(void)
{
	sem_t *semaphore = shared_alloc(sizeof(*semaphore));

	sem_init(semaphore, true, 0);
	return semaphore;
}

pthread_barrier_t *shared_barrier(unsigned int count)
{
	pthread_barrier_t *barrier = shared_alloc(sizeof(*barrier));
	pthread_barrierattr_t shared;

	pthread_barrierattr_init(&shared);
	pthread_barrierattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
	pthread_barrier_init(barrier, &shared, count);
	return barrier;
}

static void child_ended(int signal, siginfo_t *child, void *context)
{
	(void)signal;
	(void)context;
	if (child->si_code != CLD_EXITED || child->si_status)
		_exit(1);
}

void start_child(void (*run)(unsigned int index), unsigned int index)
{
	const pid_t parent = getpid();
	pid_t pid;

	if (!ready) {
		ready = shared_semaphore();
		sigaction(SIGCHLD, &(struct sigaction) {
			.sa_sigaction = child_ended,
			.sa_flags = SA_NOCLDSTOP | SA_RESTART | SA_SIGINFO,
		}, NULL);
	}
	pid = fork();
	if (pid < 0)
		err(1, "fork");
	if (pid) {
		children[nr_children++] = pid;
		return;
	}
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != parent)
		_exit(1);
	run(index);
	for (;;)
		pause();
}

void start_thread(void *(*run)(void *))
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, run, NULL);
	if (errno)
		err(1, "pthread_create");
}

void announce_ready(void)
{
	sem_post(ready);
}

void await_ready(void)
{
	sem_wait(ready);
}

/* bench/profile starts its log at this line. */
void announce_timing(void)
{
	puts("# timing");
	fflush(stdout);
}

static __u64 read_clock(clockid_t clock)
{
	struct timespec time;

	if (clock_gettime(clock, &time))
		err(1, "clock_gettime");
	return time.tv_sec * NSEC_PER_SEC + time.tv_nsec;
}

__u64 now_ns(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

/*
 * Of the first @count children. Exact for those that are asleep; a running
 * one's clock lags by up to a tick.
 */
__u64 children_cpu_ns(unsigned int count)
{
	__u64 sum = 0;
	clockid_t clock;

	for (unsigned int i = 0; i < count; i++) {
		errno = clock_getcpuclockid(children[i], &clock);
		if (errno)
			err(1, "clock_getcpuclockid");
		sum += read_clock(clock);
	}
	return sum;
}

void end_children(void)
{
	signal(SIGCHLD, SIG_DFL);
	while (nr_children) {
		const pid_t pid = children[--nr_children];

		kill(pid, SIGKILL);
		waitpid(pid, NULL, 0);
	}
}
