// SPDX-License-Identifier: MIT
/* Each limit is exact, names its reason, and is met within 256 MiB. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bounds.h"
#include "tests.h"

#define MAX_OBJECTS	262144
#define MAX_THREADS	4096
#define MAX_DEPTH	256
#define MAX_FDS		16384
#define MAX_UNREAD	65536
#define MAX_DEVICES	1024

#define MOUNT "/tmp/limits"

static struct party client, manager;
static const char *cgroup;

/* With no allowance, the cgroup shows all that a limit lets a process take. */
static void begin(const char *name)
{
	set_allowance(0);
	cgroup = name;
	enter_cgroup(name);
	open_pair(&client, &manager);
}

static void expect_bystander_unharmed(void)
{
	const pid_t child = must(fork());
	int status;

	if (!child) {
		cgroup_move(NULL, 0);
		party_device = "/dev/hwbinder";
		open_pair(&client, &manager);
		hand_over(&client, &manager, 100);
		party_ping(&client, &manager);
		exit(0);
	}
	must(waitpid(child, &status, 0));
	expect(!status, "a bystander came to harm");
}

static void expect_limit(const char *reason)
{
	expect_reason(reason);
	expect(!cgroup_number(cgroup, "memory.events", "oom "), "the cgroup ran out of memory");
	printf("# figure: limits: %s at %llu MiB\n", reason,
	       cgroup_number(cgroup, "memory.current", "") >> 20);
	expect_bystander_unharmed();
}

static void expect_refused(struct party *sender, __u32 handle, const struct payload *payload,
			   int errno_value)
{
	struct binder_extended_error error;

	expect(party_post(sender, handle, payload) == BR_FAILED_REPLY, "a call was let through");
	must(device_ioctl(&sender->device, BINDER_GET_EXTENDED_ERROR, &error));
	expect(error.param == -errno_value, "the extended error is %s", strerror(-error.param));
}

TEST_APART(nodes_handles_and_notifications_are_limited)
{
	struct payload payload;
	struct party other;

	begin("objects");
	hand_over(&client, &manager, MAX_OBJECTS);
	payload_reset(&payload);
	payload_binder(&payload, BINDER_TYPE_BINDER, 0, 1, 0);
	expect_refused(&client, 0, &payload, EDQUOT);
	expect_limit("too_many_nodes");

	party_open(&other);
	expect_refused(&other, 0, &payload, EDQUOT);
	expect_limit("too_many_handles");

	watch_handles(&manager, BC_REQUEST_DEATH_NOTIFICATION, MAX_OBJECTS);
	put_pair(&manager.out, BC_REQUEST_FREEZE_NOTIFICATION, 1, 1);
	expect(write_read(&manager.device, &manager.out, NULL) == -EDQUOT, "it was not refused");
	commands_reset(&manager.out);
	expect_limit("too_many_notices");

	put_value(&manager.out, BC_RELEASE, 1);
	party_write(&manager);
	expect(party_introduce(&other, &manager, 1) == 1, "room that was made is not used");
}

static sem_t turn, visited, leave;
static int visit_error;

static void *visit(void *unused)
{
	struct commands out = {};

	must(sem_wait(&turn));
	put_value(&out, BC_ENTER_LOOPER, 0);
	visit_error = write_read(&client.device, &out, NULL);
	must(sem_post(&visited));
	must(sem_wait(&leave));
	return NULL;
}

static int next_visit(void)
{
	must(sem_post(&turn));
	must(sem_wait(&visited));
	return visit_error;
}

/* The threads are started outside the cgroup: their stacks are not the driver's doing. */
TEST_APART(threads_are_limited)
{
	struct patience patience = {};
	pthread_attr_t attributes;
	pthread_t thread;

	/* With CONFIG_BASE_SMALL, a kernel starts with fewer pids than this takes. */
	write_text("/proc/sys/kernel/pid_max", "32768");
	sem_init(&turn, 0, 0);
	sem_init(&visited, 0, 0);
	sem_init(&leave, 0, 0);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 64 << 10);
	pthread_attr_setguardsize(&attributes, 0);
	for (int i = 0; i <= MAX_THREADS; i++)
		must(-pthread_create(&thread, &attributes, visit, NULL));

	begin("threads");
	party_write(&client);
	for (int i = 1; i < MAX_THREADS; i++)
		must(next_visit());
	expect(next_visit() == -EDQUOT, "one thread too many got error %d", visit_error);
	expect_limit("too_many_threads");
	party_ping(&client, &manager);

	/* Threads that end without BINDER_THREAD_EXIT, as libgbinder's do, make room too. */
	must(sem_post(&leave));
	must(sem_post(&leave));
	while (read_number("/proc/self/status", "Threads:") > MAX_THREADS)
		be_patient(&patience, "two threads to end");
	must(next_visit());
}

TEST_APART(nesting_is_limited)
{
	struct party *const parties[] = { &client, &manager };
	unsigned int depth;
	__u32 handles[2] = {};

	begin("nesting");
	handles[1] = party_introduce(&client, &manager, 1);
	for (depth = 0; depth <= MAX_DEPTH; depth++) {
		put_call(&parties[depth % 2]->out, handles[depth % 2], 0, 0, NULL);
		party_write(parties[depth % 2]);
		if (depth < MAX_DEPTH)
			party_collect(parties[!(depth % 2)]);
	}
	party_expect(parties[MAX_DEPTH % 2], BR_FAILED_REPLY);
	expect_limit("too_deep");

	for (depth = MAX_DEPTH; depth; depth--) {
		put_reply(&parties[depth % 2]->out, 0, NULL);
		party_write(parties[depth % 2]);
		party_expect(parties[!(depth % 2)], BR_REPLY);
	}
}

TEST_APART(fds_in_flight_are_limited)
{
	struct payload payload;

	begin("fds");
	payload_reset(&payload);
	while (payload.objects < PAYLOAD_OBJECTS)
		payload_fd(&payload, STDIN_FILENO);
	for (size_t sent = 0; sent < MAX_FDS; sent += payload.objects)
		expect(party_post(&client, 0, &payload) == BR_TRANSACTION_COMPLETE,
		       "fds were refused after %zu", sent);
	payload_reset(&payload);
	payload_fd(&payload, STDIN_FILENO);
	expect_refused(&client, 0, &payload, ETOOMANYREFS);
	expect_limit("too_many_fds");

	party_collect(&manager);
	expect(party_post(&client, 0, &payload) == BR_TRANSACTION_COMPLETE,
	       "room that was made is not used");
}

TEST_APART(unread_results_are_limited)
{
	unsigned int completes = 0;
	struct event event;

	begin("unread");
	/* With none, the limit on buffers would come first. */
	set_allowance(1 << 30);
	flood(&client, MAX_UNREAD + 1);
	expect_limit("too_many_unread");
	while ((event = party_next(&client)).code == BR_TRANSACTION_COMPLETE)
		completes++;
	expect(completes == MAX_UNREAD && event.code == BR_FAILED_REPLY, "%s after %u results",
	       code_name(event.code), completes);
	expect(party_post(&client, 0, NULL) == BR_TRANSACTION_COMPLETE,
	       "room that was made is not used");
}

TEST_APART(devices_are_limited)
{
	/* Each mount starts with the three of the module's parameter. */
	unsigned int count = 3;
	char name[16];
	int error;

	begin("devices");
	must(binderfs_mount(MOUNT, NULL));
	do {
		snprintf(name, sizeof(name), "%u", count);
		error = binderfs_add(MOUNT, name);
	} while (!error && ++count <= MAX_DEVICES);
	expect(error == -ENOSPC && count == MAX_DEVICES, "error %d after %u devices", error, count);
	expect_bystander_unharmed();
	must(unlink(MOUNT "/3"));
	must(binderfs_add(MOUNT, name));
	must(umount(MOUNT));
}

[[gnu::noreturn]] static void take_all(void)
{
	static const __u8 bulk[LARGEST_MAP / 4];
	struct payload payload;

	write_text("/proc/self/oom_score_adj", "0");
	enter_cgroup("hog");
	open_pair(&client, &manager);
	payload_reset(&payload);
	payload_block(&payload, bulk, sizeof(bulk));
	for (int mebibytes = 0; mebibytes < 512; mebibytes++) {
		must(device_open(&client.device, party_device, O_NONBLOCK, LARGEST_MAP));
		if (party_post(&manager, party_introduce(&client, &manager, 1), &payload) ==
		    BR_FAILED_REPLY) {
			expect_reason("no_memory");
			exit(0);
		}
	}
	fail("the cgroup did not stop the hog");
}

/* The limits are per open, so it is the cgroup that has to stop one who opens many. */
TEST_APART(a_hog_harms_only_its_cgroup)
{
	pid_t child;
	int status;

	/* If the machine as a whole ran out of memory, this process would be the first to go. */
	write_text("/proc/self/oom_score_adj", "1000");
	/* The OOM killer prints a backtrace. */
	mute_console(true);
	child = must(fork());
	if (!child)
		take_all();
	must(waitpid(child, &status, 0));
	mute_console(false);

	expect(!status || status == SIGKILL, "the hog ended with status %#x", status);
	expect(cgroup_number("hog", "memory.events", "max "), "the hog stayed below its limit");
	expect_bystander_unharmed();
}

static void expect_fd_sent(struct party *sender, __u32 handle, int fd)
{
	struct payload payload;

	payload_reset(&payload);
	payload_fd(&payload, fd);
	expect(party_post(sender, handle, &payload) == BR_TRANSACTION_COMPLETE,
	       "an fd was refused");
}

/* Each of these leaves a cycle behind, and run_tests() checks that no object outlives it. */

TEST_APART(a_binder_fd_does_not_pin_its_own_queue)
{
	open_pair(&client, &manager);
	expect_fd_sent(&client, 0, manager.device.fd);
}

TEST_APART(binder_fds_do_not_pin_each_others_queues)
{
	open_pair(&client, &manager);
	expect_fd_sent(&manager, party_introduce(&client, &manager, 1), manager.device.fd);
	expect_fd_sent(&client, 0, client.device.fd);
}

TEST_APART(a_binder_fd_in_a_reply_does_not_pin_its_own_queue)
{
	struct payload payload;

	open_pair(&client, &manager);
	put_call(&client.out, 0, 0, TF_ACCEPT_FDS, NULL);
	party_write(&client);
	party_collect(&manager);
	payload_reset(&payload);
	payload_fd(&payload, client.device.fd);
	put_reply(&manager.out, 0, &payload);
	party_expect(&manager, 0);
}

TEST_APART(a_binder_fd_behind_a_oneway_call_does_not_pin_its_own_queue)
{
	open_pair(&client, &manager);
	party_post(&client, 0, NULL);
	party_expect(&manager, BR_TRANSACTION);
	expect_fd_sent(&client, 0, manager.device.fd);
}

/* The queue holds the socket, and the socket the binder file, where the driver cannot see it. */
TEST_APART(a_binder_fd_in_a_socket_does_not_pin_its_own_queue)
{
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(sizeof(int))];
	} rights = { .header = { CMSG_LEN(sizeof(int)), SOL_SOCKET, SCM_RIGHTS } };
	const struct msghdr message = { .msg_control = &rights, .msg_controllen = sizeof(rights) };
	int sockets[2];

	open_pair(&client, &manager);
	must(socketpair(AF_UNIX, SOCK_DGRAM, 0, sockets));
	expect_fd_sent(&client, 0, sockets[0]);
	memcpy(CMSG_DATA(&rights.header), &manager.device.fd, sizeof(int));
	must(sendmsg(sockets[1], &message, 0));
}

int main(int argc, char **argv)
{
	return run_tests(argc, argv);
}
