// SPDX-License-Identifier: MIT
/* What a client can learn from the driver, and make it log. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bounds.h"
#include "tests.h"

#define MOUNT "/tmp/exposure"
#define SECRET 0x5ec2e75ec2e0
#define SECRET_TEXT "5ec2e75ec2e"
/* As much of a mapping as these tests use. */
#define SEARCHED (256 << 10)
#define NOBODY 65534

static struct party client, manager;

static void make_mistakes(void)
{
	static const __u32 takes_value[] = {
		BC_FREE_BUFFER, BC_RELEASE, BC_DECREFS, BC_ACQUIRE, BC_DEAD_BINDER_DONE,
		BC_FREEZE_NOTIFICATION_DONE, BC_REGISTER_LOOPER, BC_ACQUIRE_RESULT,
	};
	struct payload payload;

	for (size_t i = 0; i < ARRAY_LENGTH(takes_value); i++) {
		put_value(&client.out, takes_value[i], 77);
		write_read(&client.device, &client.out, NULL);
		commands_reset(&client.out);
	}
	put_pair(&client.out, BC_ACQUIRE_DONE, 77, 77);
	put_pair(&client.out, BC_CLEAR_DEATH_NOTIFICATION, 77, 77);
	put_reply(&client.out, 0, NULL);
	party_expect(&client, BR_FAILED_REPLY);
	payload_reset(&payload);
	payload_fd(&payload, -1);
	party_post(&client, 0, &payload);
	party_post(&client, 77, NULL);
	device_ioctl(&client.device, BINDER_SET_IDLE_TIMEOUT, NULL);
	device_ioctl(&client.device, BINDER_SET_CONTEXT_MGR, NULL);
	expect(mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, client.device.fd, 0) == MAP_FAILED,
	       "a writable mapping was made");
}

/* The driver allows itself ten lines a minute. */
TEST_APART(a_looping_bad_client_cannot_flood_the_log)
{
	const int log = must(open("/dev/kmsg", O_RDONLY | O_NONBLOCK));
	const __u64 start = now_ns();
	unsigned int lines = 0;
	char line[1024];

	must(lseek(log, 0, SEEK_END));
	open_pair(&client, &manager);
	for (int i = 0; i < 300; i++) {
		make_mistakes();
		party_close(&client);
		party_open(&client);
	}
	while (read(log, line, sizeof(line)) > 0 || errno == EPIPE)
		lines++;
	expect(lines <= 10 * (2 + (now_ns() - start) / 60000000000), "%u lines were logged", lines);
}

/* The mapping's pages that exist, with zeroes for the others. */
static const __u8 *copy_of_mapping(const struct device *device)
{
	static __u8 copy[SEARCHED];
	const size_t page = getpagesize();

	memset(copy, 0, sizeof(copy));
	for (size_t at = 0; at < SEARCHED; at += page) {
		const struct iovec from = { (__u8 *)device->map + at, page };
		const struct iovec to = { copy + at, page };

		process_vm_readv(getpid(), &to, 1, &from, 1, 0);
	}
	return copy;
}

static void soil_free_pages(void)
{
	const size_t size = 16 << 20;
	void *memory = mmap(NULL, size, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	expect(memory != MAP_FAILED, "mmap: %m");
	memset(memory, 0xa5, size);
	munmap(memory, size);
}

/* The sender's data is all zeroes, but for one byte that shows that the copy is real. */
TEST_APART(a_mapping_holds_only_what_was_sent)
{
	static __u8 bulk[40001] = { 1 };
	struct binder_transaction_data_sg sg = transaction_of(0, 0, TF_ONE_WAY, NULL);
	unsigned int others = 0;
	const __u8 *copy;

	open_pair(&client, &manager);
	soil_free_pages();
	sg.transaction_data.data.ptr.buffer = to_address(bulk);
	sg.transaction_data.data_size = sizeof(bulk);
	/* Space that is declared and never written. */
	sg.buffers_size = 100000;
	put(&client.out, BC_TRANSACTION_SG, &sg);
	party_write(&client);
	party_expect(&manager, BR_TRANSACTION);

	copy = copy_of_mapping(&manager.device);
	for (size_t i = 0; i < SEARCHED; i++)
		others += !!copy[i];
	expect(others == 1, "%u bytes are not zero", others);
}

static void add_secrets(struct payload *payload, const void **block)
{
	size_t parent;

	payload_reset(payload);
	payload_binder(payload, BINDER_TYPE_BINDER, 0, SECRET, SECRET);
	payload_binder(payload, BINDER_TYPE_WEAK_BINDER, 0, SECRET + 1, SECRET);
	block[0] = block;
	parent = payload_block(payload, block, sizeof(*block));
	payload_child(payload, "child", 5, parent, 0);
}

static void expect_no_pointers(const void *block)
{
	const __u8 *copy = copy_of_mapping(&manager.device);
	const __u64 secret = SECRET >> 8, address = to_address(block);

	expect(!memmem(copy, SEARCHED, &secret, 5), "an object's address was given away");
	for (size_t at = 0; at < SEARCHED; at += sizeof(__u32)) {
		__u64 word = 0;

		memcpy(&word, copy + at, at + sizeof(word) <= SEARCHED ? sizeof(word) : 0);
		expect(word != address, "a block's address was given away, at %zu", at);
	}
}

TEST_APART(a_senders_pointers_never_reach_the_receiver)
{
	static const void *block[1];
	struct payload payload;

	open_pair(&client, &manager);
	add_secrets(&payload, block);
	expect(party_post(&client, 0, &payload) == BR_TRANSACTION_COMPLETE, "the call failed");
	party_expect(&manager, BR_TRANSACTION);
	expect_no_pointers(block);
}

/* The receiver can read its whole mapping, and so what a refused call left there. */
TEST_APART(a_refused_call_leaves_no_pointers_behind)
{
	static const void *block[1];
	struct payload payload;

	open_pair(&client, &manager);
	/* A page that only the refused call had used would be gone. */
	party_ping(&client, &manager);
	add_secrets(&payload, block);
	payload_fd(&payload, -1);
	payload_binder(&payload, BINDER_TYPE_BINDER, 0, SECRET + 2, SECRET);
	expect(party_post(&client, 0, &payload) == BR_FAILED_REPLY, "the call succeeded");
	expect_no_pointers(block);
}

/* Gives how many of the files show the secret. */
static unsigned int search_state_files(pid_t owner)
{
	static const char *const files[] = {
		"state", "stats", "transactions", "transaction_log", "failed_transaction_log",
		"snapshot", "failures", NULL,
	};
	unsigned int found = 0;
	char path[128];

	for (size_t i = 0; i < ARRAY_LENGTH(files); i++) {
		char *text;

		if (files[i])
			snprintf(path, sizeof(path), MOUNT "/binder_logs/%s", files[i]);
		else
			snprintf(path, sizeof(path), MOUNT "/binder_logs/proc/%d", owner);
		text = read_text(AT_FDCWD, path);
		expect(!strstr(text, "ffff"), "%s shows a kernel address:\n%s", path, text);
		found += !!strstr(text, SECRET_TEXT);
		free(text);
	}
	return found;
}

TEST_APART(state_files_show_no_address_to_a_stranger)
{
	static const void *block[1];
	struct payload payload;
	int status;

	must(binderfs_mount(MOUNT, "stats=global"));
	party_device = MOUNT "/binder";
	open_pair(&client, &manager);
	add_secrets(&payload, block);
	party_post(&client, 0, &payload);
	put_pair(&manager.out, BC_REQUEST_DEATH_NOTIFICATION, party_collect(&manager), SECRET);
	put_value(&manager.out, BC_FREE_BUFFER, SECRET);
	party_write(&manager);
	party_post(&client, 0, &payload);
	party_post(&client, 77, &payload);

	expect(search_state_files(getpid()), "the owner cannot see its own addresses");
	if (!must(fork())) {
		must(setresuid(NOBODY, NOBODY, NOBODY));
		exit(search_state_files(getppid()));
	}
	must(wait(&status));
	expect(!status, "a stranger can see a process's addresses");
}

int main(int argc, char **argv)
{
	return run_tests(argc, argv);
}
