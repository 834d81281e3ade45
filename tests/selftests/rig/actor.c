// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "actor.h"
#include "text.h"

static struct actor cast[256];
static size_t cast_size;
static size_t arena_used;
static int arena_fd;

void cast_begin(void)
{
	arena_fd = memfd_create("arena", 0);
	if (arena_fd < 0 || ftruncate(arena_fd, ARENA_SIZE) || !arena_map(arena_fd))
		fail("no arena: %m");
	atexit(cast_end);
}

/* A pid that has been reaped may be another's by now, so each is asked after first. */
static bool is_our_child(pid_t pid)
{
	siginfo_t info;

	return pid > 0 && !waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT);
}

void kill_process(struct actor *actor)
{
	if (!is_our_child(actor->pid))
		return;
	kill(actor->pid, SIGKILL);
	waitpid(actor->pid, NULL, 0);
}

/* Reaping a thread can spin until another has ended, so none may be able to starve another. */
void cast_end(void)
{
	const struct sched_param ordinary = {};

	sched_setscheduler(0, SCHED_OTHER, &ordinary);
	for (size_t i = 0; i < cast_size; i++) {
		if (is_our_child(cast[i].pid))
			sched_setscheduler(cast[i].tid, SCHED_OTHER, &ordinary);
	}
	while (cast_size)
		kill_process(&cast[--cast_size]);
}

void *shared(size_t size)
{
	void *memory = to_pointer(ARENA_ADDRESS + arena_used);

	arena_used += (size + 15) & ~15;
	if (arena_used > ARENA_SIZE)
		fail("the arena is full");
	return memory;
}

void *share(const void *bytes, size_t size)
{
	return memcpy(shared(size), bytes, size);
}

binder_uintptr_t share_text(const char *text)
{
	return to_address(share(text, strlen(text) + 1));
}

static struct actor *enlist(void)
{
	if (cast_size == ARRAY_LENGTH(cast))
		fail("too many actors");
	cast[cast_size] = (struct actor){ .box = shared(sizeof(struct mailbox)), .fd = -1 };
	return &cast[cast_size++];
}

static struct actor *await_birth(struct actor *actor)
{
	if (!mailbox_await(actor->box, MAILBOX_IDLE, PATIENCE_SECONDS))
		fail("an actor did not start");
	actor->pid = actor->box->pid;
	actor->tid = actor->box->tid;
	return actor;
}

struct actor *spawn(int clone_flags)
{
	struct actor *actor = enlist();
	const long pid = syscall(SYS_clone, clone_flags | SIGCHLD, 0L, 0L, 0L, 0L);

	need(pid >= 0 || !clone_flags, "user and pid namespaces");
	must(pid);
	if (pid == 0)
		puppet_process(actor->box);
	return await_birth(actor);
}

struct actor *spawn_foreigner(const char *path)
{
	struct actor *actor = enlist();

	if (fork() == 0) {
		execl(path, path, text("%d", arena_fd), text("%llu", to_address(actor->box)), NULL);
		perror(path);
		_exit(EXIT_FAILURE);
	}
	return await_birth(actor);
}

static struct actor *offspring(struct actor *parent, enum order order)
{
	struct actor *actor = enlist();

	must(carry_out(parent, order, ARGUMENTS(to_address(actor->box))));
	actor->fd = parent->fd;
	actor->map = parent->map;
	actor->map_size = parent->map_size;
	return await_birth(actor);
}

struct actor *thread_of(struct actor *actor)
{
	return offspring(actor, ORDER_THREAD);
}

struct actor *fork_of(struct actor *actor)
{
	return offspring(actor, ORDER_FORK);
}

bool is_busy(const struct actor *actor)
{
	return mailbox_state(actor->box) != MAILBOX_IDLE;
}

void post(struct actor *actor, enum order order, const __s64 *arguments)
{
	if (is_busy(actor))
		fail("thread %d is still busy", actor->tid);
	actor->box->order = order;
	memcpy(actor->box->arguments, arguments, sizeof(actor->box->arguments));
	mailbox_set(actor->box, MAILBOX_POSTED);
}

__s64 collect(struct actor *actor)
{
	return mailbox_await(actor->box, MAILBOX_IDLE, PATIENCE_SECONDS) ?
	       actor->box->result : -ETIMEDOUT;
}

static int open_task_file(const struct actor *actor, const char *name)
{
	const int fd = open(text("/proc/%d/task/%d/%s", actor->pid, actor->tid, name), O_RDONLY);

	if (fd < 0)
		fail("the %s of thread %d: %m", name, actor->tid);
	return fd;
}

/* The start of a file of /proc as it is now, until the next call. */
static const char *glance_at(int fd)
{
	static char start[64];
	const ssize_t size = pread(fd, start, sizeof(start) - 1, 0);

	if (size < 0)
		fail("a thread's file in /proc: %m");
	start[size] = '\0';
	return start;
}

static char state_in(int stat)
{
	return strrchr(glance_at(stat), ')')[2];
}

char run_state(const struct actor *actor)
{
	const int stat = open_task_file(actor, "stat");
	const char state = state_in(stat);

	close(stat);
	return state;
}

struct vigil vigil_begin(struct actor *actor)
{
	return (struct vigil){
		actor, open_task_file(actor, "stat"), open_task_file(actor, "syscall"),
	};
}

void vigil_end(const struct vigil *vigil)
{
	close(vigil->stat);
	close(vigil->syscall);
}

/* A thread shows as asleep while it takes a last look for work, but "syscall" waits that out. */
static bool is_asleep(const struct vigil *vigil)
{
	return mailbox_state(vigil->actor->box) == MAILBOX_BUSY && state_in(vigil->stat) == 'S' &&
	       strcmp(glance_at(vigil->syscall), "running\n");
}

bool vigil_sees_sleep(const struct vigil *vigil)
{
	if (!eventually(!is_busy(vigil->actor) || is_asleep(vigil)))
		fail("thread %d does not fall asleep", vigil->actor->tid);
	return is_busy(vigil->actor);
}

void await_sleep(struct actor *actor)
{
	const struct vigil vigil = vigil_begin(actor);

	if (!vigil_sees_sleep(&vigil))
		fail("thread %d should sleep, but returned %lld", actor->tid, actor->box->result);
	vigil_end(&vigil);
}

int open_file(struct actor *actor, const char *path, int flags)
{
	return carry_out(actor, ORDER_OPEN, ARGUMENTS(share_text(path), flags));
}

__s64 map_device(struct actor *actor, size_t size, int protection, int flags)
{
	const __s64 address = carry_out(actor, ORDER_MAP,
					ARGUMENTS(size, protection, flags, actor->fd));

	if (address >= 0) {
		actor->map = address;
		actor->map_size = size;
	}
	return address;
}

void open_device(struct actor *actor, const char *path, size_t map_size)
{
	actor->fd = open_file(actor, path, O_RDWR | O_CLOEXEC);
	need(actor->fd != -ENOENT, path);
	expect(actor->fd >= 0, "%s: %s", path, strerror(-actor->fd));
	if (map_size)
		must(map_device(actor, map_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE));
}

void *peek(struct actor *actor, binder_uintptr_t address, size_t size)
{
	void *copy = shared(size);
	const int result = carry_out(actor, ORDER_COPY, ARGUMENTS(to_address(copy), address, size));

	if (result)
		fail("process %d got signal %d at %#llx", actor->pid, -result, address);
	return copy;
}

int fault_at(struct actor *actor, binder_uintptr_t address)
{
	return -carry_out(actor, ORDER_COPY, ARGUMENTS(to_address(shared(1)), address, 1));
}

int new_file(struct actor *actor)
{
	return must(open_file(actor, "/tmp", O_TMPFILE | O_RDWR));
}

static bool stat_fd(const struct actor *actor, int fd, struct stat *status)
{
	return !stat(text("/proc/%d/fd/%d", actor->pid, fd), status);
}

bool same_file(const struct actor *actor, int fd, const struct actor *other, int other_fd)
{
	struct stat a, b;

	return stat_fd(actor, fd, &a) && stat_fd(other, other_fd, &b) &&
	       a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

size_t count_fds(const struct actor *actor)
{
	return count_matches(list_dir(text("/proc/%d/fd", actor->pid)), "[0-9]+");
}

void become_user(struct actor *actor, uid_t uid)
{
	must(remote(actor, SYS_setresuid, uid, uid, uid));
}

void become_user_with(struct actor *actor, uid_t uid, int capability)
{
	struct __user_cap_header_struct *header = shared(sizeof(*header));
	struct __user_cap_data_struct *sets = shared(_LINUX_CAPABILITY_U32S_3 * sizeof(*sets));

	header->version = _LINUX_CAPABILITY_VERSION_3;
	sets[CAP_TO_INDEX(capability)].permitted = CAP_TO_MASK(capability);
	sets[CAP_TO_INDEX(capability)].effective = CAP_TO_MASK(capability);
	must(remote(actor, SYS_prctl, PR_SET_KEEPCAPS, 1));
	become_user(actor, uid);
	must(remote(actor, SYS_capset, to_address(header), to_address(sets)));
}

void run_on_cpu_0(pid_t tid, int priority)
{
	cpu_set_t cpus = {};

	CPU_SET(0, &cpus);
	if (sched_setaffinity(tid, sizeof(cpus), &cpus) ||
	    sched_setscheduler(tid, SCHED_FIFO, &(struct sched_param){ priority }))
		fail("cannot make thread %d real-time: %m", tid);
}

void set_label(struct actor *actor, const char *label)
{
	const int fd = must(open_file(actor, "/proc/self/attr/current", O_WRONLY));

	must(remote(actor, SYS_write, fd, share_text(label), strlen(label)));
}
