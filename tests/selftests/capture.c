// SPDX-License-Identifier: GPL-2.0
/* The capture file, which mainline's driver lacks. */
#include <linux/capability.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/sysmacros.h>

#include "selftest.h"
#include "uapi/binder_capture.h"

#define CAPTURE		"/dev/" BINDER_CAPTURE_NAME
#define SECURITYFS	"/sys/kernel/security"
#define ROOMY		(256 * KIB)
#define HEADER		sizeof(struct binder_capture_record)

struct records {
	size_t count;
	const struct binder_capture_record *at[256];
};

static void need_capture(void)
{
	skip_unless(ours(), "mainline has no capture file");
}

static int open_capture(void)
{
	int fd;

	need_capture();
	fd = open(CAPTURE, O_RDONLY | O_NONBLOCK);
	if (fd < 0)
		fail("cannot open " CAPTURE);
	return fd;
}

static int try_start(int fd, struct binder_capture_setup setup)
{
	return ioctl(fd, BINDER_CAPTURE_START, &setup) ? -errno : 0;
}

static __u32 number_of(const char *device)
{
	struct stat status;

	must(stat(device, &status));
	return status.st_rdev;
}

/* A field of DEVICE's line in the snapshot, as the group of @pattern matches it. */
static long context_field(const char *pattern)
{
	const dev_t device = number_of(DEVICE);

	return number_in(read_file(DEBUGFS "/snapshot"),
			 text("^context .* dev=%u:%u .*%s", major(device), minor(device), pattern));
}

/* The machine's other devices may be in use. */
static int start_with(struct binder_capture_setup setup)
{
	const int fd = open_capture();

	if (!setup.nr_devices && !setup.nr_pids)
		setup.devices[setup.nr_devices++] = number_of(DEVICE);
	must(try_start(fd, setup));
	return fd;
}

#define SETUP(...)		((struct binder_capture_setup) { .ring_size = __VA_ARGS__ })
#define START(...)		start_with(SETUP(__VA_ARGS__))
#define TRY_START(fd, ...)	try_start(fd, SETUP(__VA_ARGS__))

static struct records take_records(int fd)
{
	__u8 *bytes = malloc(ROOMY);
	const ssize_t size = read(fd, bytes, ROOMY);
	struct records records = {};

	if (size < 0 && errno != EAGAIN)
		fail("cannot read the capture");
	for (ssize_t at = 0; at < size; at += records.at[records.count++]->size) {
		const struct binder_capture_record *record = (void *)(bytes + at);

		if (record->size != record->header_size + ((record->captured + 7) & ~7) ||
		    at + record->size > size || records.count == ARRAY_LENGTH(records.at))
			fail("a record is not whole");
		records.at[records.count] = record;
	}
	return records;
}

static const void *payload_of(const struct binder_capture_record *record)
{
	return (const __u8 *)record + record->header_size;
}

static const char *reason_of(const struct binder_capture_record *record)
{
	return text("%.*s", record->captured, (const char *)payload_of(record));
}

static __u64 lost_by(int fd)
{
	__u64 lost;

	must(ioctl(fd, BINDER_CAPTURE_GET_LOST, &lost));
	return lost;
}

static void call_and_answer(size_t size)
{
	call_sized(client, 0, size);
	if (!reads(server, CODES(BR_TRANSACTION)))
		fail("the call did not arrive");
	finish_call(server, client);
}

TEST_F(pair, a_call_and_its_reply_are_captured_with_their_payloads)
{
	const int fd = START(ROOMY, 4 * KIB);
	const struct binder_capture_record *asked, *answer;
	struct records records;

	call_sized(client, TF_ACCEPT_FDS, 40);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_bytes("an answer..", 12));
	records = take_records(fd);
	ASSERT_EQ(2, records.count);
	asked = records.at[0];
	answer = records.at[1];

	EXPECT_EQ(BINDER_CAPTURE_SENT, asked->event);
	EXPECT_EQ(BINDER_CAPTURE_CALL, asked->kind);
	EXPECT_EQ(client->pid, asked->from_pid);
	EXPECT_EQ(client->tid, asked->from_tid);
	EXPECT_EQ(server->pid, asked->to_pid);
	EXPECT_EQ(CODE, asked->code);
	EXPECT_EQ(TF_ACCEPT_FDS, asked->flags);
	EXPECT_EQ(40, asked->data_size);
	EXPECT_EQ(0, memcmp(payload_of(asked), pattern(40), 40));
	EXPECT_STREQ(read_file(text("/proc/%d/comm", client->pid)), text("%s\n", asked->from_comm));
	EXPECT_TRUE(shows(read_file(DEBUGFS "/snapshot"),
			  text("^context id=%u name=binder .* manager=%u ", asked->context,
			       asked->node)));

	EXPECT_EQ(BINDER_CAPTURE_REPLY, answer->kind);
	EXPECT_EQ(asked->id, answer->call_id);
	EXPECT_EQ(client->tid, answer->to_tid);
	EXPECT_LE(asked->time_ns, answer->time_ns);
	EXPECT_STREQ("an answer..", payload_of(answer));
	EXPECT_EQ(0, lost_by(fd));
}

TEST_F(pair, a_reply_to_an_earlier_call_names_its_code_and_its_object)
{
	struct records records;
	int fd;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	fd = START(ROOMY);
	finish_call(server, client);
	records = take_records(fd);
	ASSERT_EQ(1, records.count);
	EXPECT_EQ(CODE, records.at[0]->code);
	EXPECT_EQ(context_field(" manager=([0-9]+)"), records.at[0]->node);
}

TEST_F(pair, each_reader_chooses_how_much_of_a_payload_it_gets)
{
	static const __u32 lengths[] = { 0, 13, 9000, 20000 };
	int fds[ARRAY_LENGTH(lengths)];

	for (size_t i = 0; i < ARRAY_LENGTH(lengths); i++)
		fds[i] = START(ROOMY, lengths[i]);
	/* So that the buffer starts in the middle of a page. */
	call_sized(client, TF_ONE_WAY, 1000);
	READS(client, BR_TRANSACTION_COMPLETE);
	call_sized(client, TF_ONE_WAY, 10000);
	for (size_t i = 0; i < ARRAY_LENGTH(lengths); i++) {
		const struct records records = take_records(fds[i]);

		ASSERT_EQ(2, records.count);
		EXPECT_EQ(10000, records.at[1]->length);
		ASSERT_EQ(lengths[i] < 10000 ? lengths[i] : 10000, records.at[1]->captured);
		EXPECT_EQ(0, memcmp(payload_of(records.at[1]), pattern(10000),
				    records.at[1]->captured));
	}
}

TEST_F(pair, objects_are_captured_as_the_receiver_sees_them)
{
	const int fd = START(ROOMY, KIB);
	struct records records;

	call(client, 0, 0, with_binder(OBJECT, 0));
	READS(server, BR_TRANSACTION);
	records = take_records(fd);
	ASSERT_EQ(1, records.count);
	ASSERT_EQ(server->txn.data_size + sizeof(binder_size_t), records.at[0]->captured);
	EXPECT_EQ(0, memcmp(payload_of(records.at[0]),
			    peek(server, server->txn.data.ptr.buffer, records.at[0]->captured),
			    records.at[0]->captured));
}

TEST_F(pair, a_oneway_call_is_captured_again_when_it_is_read)
{
	const int fd = START(ROOMY, KIB);
	struct records sent, taken;

	call_sized(client, TF_ONE_WAY, 16);
	sent = take_records(fd);
	READS(server, BR_TRANSACTION);
	taken = take_records(fd);
	ASSERT_EQ(1, sent.count);
	ASSERT_EQ(1, taken.count);
	EXPECT_EQ(BINDER_CAPTURE_ONEWAY, sent.at[0]->kind);
	EXPECT_EQ(BINDER_CAPTURE_TAKEN, taken.at[0]->event);
	EXPECT_EQ(sent.at[0]->id, taken.at[0]->id);
	EXPECT_EQ(server->tid, taken.at[0]->to_tid);
	EXPECT_EQ(0, taken.at[0]->captured);
}

TEST_F(pair, a_failure_is_captured_with_its_reason)
{
	const int fd = START(ROOMY);
	struct records records;

	call(client, NO_HANDLE, 0, NULL);
	READS(client, BR_FAILED_REPLY);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_handle(NO_HANDLE));
	records = take_records(fd);
	ASSERT_EQ(3, records.count);
	EXPECT_EQ(BINDER_CAPTURE_FAILED, records.at[0]->event);
	EXPECT_EQ(BR_FAILED_REPLY, records.at[0]->result);
	EXPECT_EQ(NO_HANDLE, records.at[0]->handle);
	EXPECT_STREQ("bad_handle", reason_of(records.at[0]));
	EXPECT_EQ(BINDER_CAPTURE_FAILED, records.at[2]->event);
	EXPECT_EQ(records.at[1]->id, records.at[2]->call_id);
}

TEST_F(pair, a_call_whose_server_dies_is_captured_as_failed)
{
	const int fd = START(ROOMY);
	struct records records;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	bury(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	records = take_records(fd);
	ASSERT_EQ(2, records.count);
	EXPECT_EQ(records.at[0]->id, records.at[1]->id);
	EXPECT_EQ(BR_DEAD_REPLY, records.at[1]->result);
	EXPECT_EQ(client->pid, records.at[1]->from_pid);
}

TEST_F(pair, a_oneway_call_that_dies_unread_is_captured_as_failed)
{
	const int fd = START(ROOMY);
	struct records records;

	call(client, 0, TF_ONE_WAY, NULL);
	bury(server);
	records = take_records(fd);
	ASSERT_EQ(2, records.count);
	EXPECT_EQ(records.at[0]->id, records.at[1]->id);
	EXPECT_STREQ("target_died", reason_of(records.at[1]));
}

TEST_F(pair, a_capture_is_filtered_by_process)
{
	struct actor *other = process();
	const int of_other = START(ROOMY, .nr_pids = 2, .pids = { getpid(), other->pid });
	const int of_server = START(ROOMY, .nr_pids = 1, .pids = { server->pid });
	struct records records;

	round_trip(client, 0, server);
	round_trip(other, 0, server);
	records = take_records(of_other);
	ASSERT_EQ(2, records.count);
	EXPECT_EQ(other->pid, records.at[0]->from_pid);
	EXPECT_EQ(other->pid, records.at[1]->to_pid);
	EXPECT_EQ(4, take_records(of_server).count);
}

TEST_F(pair, a_capture_is_filtered_by_device)
{
	const __u32 used = number_of(DEVICE), unused = number_of("/dev/null");
	const int quiet = START(ROOMY, .nr_devices = 2, .devices = { unused, 0 });
	const int busy = START(ROOMY, .nr_devices = 2, .devices = { unused, used });

	round_trip(client, 0, server);
	EXPECT_EQ(0, take_records(quiet).count);
	EXPECT_EQ(2, take_records(busy).count);
}

TEST_F(pair, a_static_device_may_be_named_by_its_number_in_binderfs)
{
	__u32 alias;
	int fd;

	need_capture();
	skip_unless(!context_field("binderfs=([01])"), "this device is not a static one");
	alias = makedev(context_field(" alias=([0-9]+)"), context_field(" alias=[0-9]+:([0-9]+)"));
	fd = START(ROOMY, .nr_devices = 1, .devices = { alias });
	round_trip(client, 0, server);
	EXPECT_EQ(2, take_records(fd).count);
}

TEST_F(pair, a_slow_reader_loses_records_and_is_told_how_many)
{
	const int fd = START(BINDER_CAPTURE_MIN_RING, 64);
	struct records records;
	__u64 lost;

	for (int i = 0; i < 50; i++)
		call_and_answer(64);
	lost = lost_by(fd);
	records = take_records(fd);
	EXPECT_GT(lost, 0);
	EXPECT_EQ(100, records.count + lost);

	call_and_answer(64);
	records = take_records(fd);
	ASSERT_EQ(2, records.count);
	EXPECT_EQ(lost, records.at[0]->lost);
}

TEST_F(pair, records_stay_whole_as_the_ring_wraps)
{
	const int fd = START(BINDER_CAPTURE_MIN_RING, 2 * KIB);

	for (size_t size = 4; size <= 2 * KIB; size += 52) {
		struct records records;

		call_and_answer(size);
		records = take_records(fd);
		ASSERT_EQ(2, records.count);
		ASSERT_EQ(0, memcmp(payload_of(records.at[0]), pattern(size), size));
	}
	EXPECT_EQ(0, lost_by(fd));
}

TEST_F(pair, a_bad_read_loses_no_record)
{
	const int fd = START(ROOMY);
	void *forbidden = mmap(NULL, KIB, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	__u8 bytes[2 * HEADER];

	round_trip(client, 0, server);
	EXPECT_EQ(-1, read(fd, bytes, HEADER - 1));
	EXPECT_EQ(EMSGSIZE, errno);
	EXPECT_EQ(-1, read(fd, forbidden, KIB));
	EXPECT_EQ(EFAULT, errno);
	EXPECT_EQ(HEADER, read(fd, bytes, 2 * HEADER - 1));
	EXPECT_EQ(1, take_records(fd).count);
}

TEST_F(pair, a_record_wakes_a_reader_and_a_poller)
{
	const struct binder_capture_setup setup = SETUP(ROOMY, 0, 0, 1, .pids = { client->pid });
	struct pollfd readable = { .fd = START(ROOMY), .events = POLLIN };
	struct actor *reader = spawn(0);
	const int fd = open_file(reader, CAPTURE, O_RDONLY);

	ASSERT_EQ(0, remote(reader, SYS_ioctl, fd, BINDER_CAPTURE_START,
			    to_address(share(&setup, sizeof(setup)))));
	EXPECT_EQ(0, poll(&readable, 1, 0));
	post(reader, ORDER_SYSCALL, ARGUMENTS(SYS_read, fd, to_address(shared(KIB)), KIB));
	await_sleep(reader);
	call(client, 0, 0, NULL);
	EXPECT_EQ(HEADER, collect(reader));
	EXPECT_EQ(1, poll(&readable, 1, 0));
}

TEST_F(stage, a_bad_setup_is_refused_and_a_good_one_works_once)
{
	const int fd = open_capture();
	__u8 bytes[HEADER];

	EXPECT_EQ(-1, read(fd, bytes, sizeof(bytes)));
	EXPECT_EQ(EINVAL, errno);
	EXPECT_EQ(-1, ioctl(fd, BINDER_CAPTURE_START, UNMAPPED));
	EXPECT_EQ(EFAULT, errno);
	EXPECT_EQ(-1, ioctl(fd, BINDER_VERSION, bytes));
	EXPECT_EQ(ENOTTY, errno);
	EXPECT_EQ(-EINVAL, TRY_START(fd, ROOMY + 8));
	EXPECT_EQ(-EINVAL, TRY_START(fd, BINDER_CAPTURE_MIN_RING / 2));
	EXPECT_EQ(-EINVAL, TRY_START(fd, BINDER_CAPTURE_MAX_RING * 2));
	EXPECT_EQ(-EINVAL, TRY_START(fd, ROOMY, ROOMY / 2 + 1));
	EXPECT_EQ(-EINVAL, TRY_START(fd, BINDER_CAPTURE_MAX_RING, BINDER_CAPTURE_MAX_PAYLOAD + 1));
	EXPECT_EQ(-EINVAL, TRY_START(fd, ROOMY, .nr_devices = BINDER_CAPTURE_MAX_FILTERS + 1));
	EXPECT_EQ(-EINVAL, TRY_START(fd, ROOMY, .nr_pids = BINDER_CAPTURE_MAX_FILTERS + 1));
	EXPECT_EQ(0, TRY_START(fd, ROOMY, ROOMY / 2));
	EXPECT_EQ(-EBUSY, TRY_START(fd, ROOMY));
}

TEST_F(pair, a_clear_buf_payload_is_withheld_and_so_is_its_reply)
{
	const int fd = START(ROOMY, KIB);
	struct records records;

	call_sized(client, TF_CLEAR_BUF, 64);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_bytes("secret.", 8));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	call_sized(client, 0, 64);
	READS(server, BR_TRANSACTION);
	reply(server, TF_CLEAR_BUF, with_bytes("secret.", 8));
	records = take_records(fd);
	ASSERT_EQ(4, records.count);
	for (int i = 0; i < 4; i++) {
		EXPECT_EQ(i != 2, records.at[i]->withheld);
		EXPECT_EQ(i != 2 ? 0 : 64, records.at[i]->captured);
	}
}

/* A reply is not wiped for its call's TF_CLEAR_BUF, so it stays in the caller's mapping. */
TEST_F(pair, no_record_shows_what_an_earlier_buffer_held)
{
	struct payload *secret = new_payload();
	struct payload *gappy[] = { with_bytes("odd", 4), with_block(shared(3), 3) };
	const int fd = START(ROOMY, KIB);

	secret->size = 512;
	memset(secret->data, 0xa5, secret->size);
	gappy[1]->blocks_size += 256;
	for (size_t i = 0; i < 2 * ARRAY_LENGTH(gappy); i++) {
		struct records records;

		call(client, 0, i % 2 ? 0 : TF_CLEAR_BUF, NULL);
		READS(server, BR_TRANSACTION);
		reply(server, 0, i % 2 ? gappy[i / 2] : secret);
		READS(server, BR_TRANSACTION_COMPLETE);
		READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
		free_received(client);
		records = take_records(fd);
		ASSERT_EQ(2, records.count);
		EXPECT_EQ(i % 2, records.at[1]->captured > 0);
		EXPECT_FALSE(memmem(payload_of(records.at[1]), records.at[1]->captured,
				    secret->data, 4));
	}
}

/* Each may override the file's mode, so that only the driver stands in its way. */
TEST_F(stage, only_the_hosts_administrator_can_capture)
{
	struct actor *user = spawn(0), *rootless = spawn(0), *privileged;

	need_capture();
	need(!access("/proc/self/ns/user", F_OK), "CONFIG_USER_NS");
	need(!access("/proc/self/ns/pid", F_OK), "CONFIG_PID_NS");
	become_user_with(user, USER, CAP_DAC_OVERRIDE);
	EXPECT_EQ(-EPERM, open_file(user, CAPTURE, O_RDONLY));
	ASSERT_EQ(0, remote(rootless, SYS_unshare, CLONE_NEWUSER));
	EXPECT_EQ(-EPERM, open_file(rootless, CAPTURE, O_RDONLY));
	privileged = spawn(CLONE_NEWPID);
	EXPECT_EQ(-EPERM, open_file(privileged, CAPTURE, O_RDONLY));
}

/* Lockdown lasts until the machine is restarted, so this runs only where it is asked for. */
TEST_F(pair, confidentiality_lockdown_ends_capturing_and_integrity_does_not)
{
	__u8 bytes[HEADER];
	int fd;

	need_capture();
	skip_unless(getenv("LOCK_DOWN"), "it would lock this kernel down");
	must(mount("securityfs", SECURITYFS, "securityfs", 0, NULL));
	must(write_file(SECURITYFS "/lockdown", "integrity"));
	fd = START(ROOMY);
	round_trip(client, 0, server);
	EXPECT_EQ(HEADER, read(fd, bytes, sizeof(bytes)));

	must(write_file(SECURITYFS "/lockdown", "confidentiality"));
	EXPECT_EQ(-1, read(fd, bytes, sizeof(bytes)));
	EXPECT_EQ(EPERM, errno);
	EXPECT_EQ(-1, open(CAPTURE, O_RDONLY));
	EXPECT_EQ(EPERM, errno);
}
