// SPDX-License-Identifier: MIT
/* Faults in BINDER_WRITE_READ. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "faults.h"

#define COOKIE 0xc00c1e

struct shape {
	__u32 flags;
	size_t bulk;
	bool objects;
};

/* A party, and how often it has read each return. */
struct side {
	struct party party;
	unsigned int counts[32];
	struct binder_transaction_data txn;
};

static __u8 bulk[20000];

static unsigned int seen(const struct side *side, __u32 code)
{
	return side->counts[_IOC_NR(code)];
}

static unsigned int ends(const struct side *side)
{
	return seen(side, BR_REPLY) + seen(side, BR_FAILED_REPLY) + seen(side, BR_DEAD_REPLY);
}

static int write_queued(struct side *side)
{
	const int error = faulty(write_read(&side->party.device, &side->party.out, NULL));

	commands_reset(&side->party.out);
	return error;
}

/* If the very last copy fails, the returns are in the buffer though their size is not known. */
static size_t measure(const struct returns *in)
{
	size_t size = 0;
	__u32 code;

	for (; size < sizeof(in->data); size += sizeof(code) + _IOC_SIZE(code)) {
		memcpy(&code, in->data + size, sizeof(code));
		if (!code)
			break;
	}
	return size;
}

static void drain(struct side *side)
{
	int error;

	do {
		struct returns in = {};
		struct event event;

		error = faulty(write_read(&side->party.device, NULL, &in));
		if (error == -EFAULT && !in.size)
			in.size = measure(&in);
		while (next_event(&in, &event)) {
			side->counts[_IOC_NR(event.code)]++;
			if (event.code == BR_TRANSACTION || event.code == BR_REPLY)
				side->txn = event.txn;
			else if (event.code == BR_FAILED_REPLY || event.code == BR_DEAD_REPLY)
				note_refusal();
		}
	} while (error != -EAGAIN);
}

static void fill(struct payload *payload, const struct shape *shape)
{
	static const int block[4] = { 0, 0, STDIN_FILENO, STDIN_FILENO };
	static binder_uintptr_t address;

	payload_reset(payload);
	payload_bytes(payload, bulk, 64);
	if (shape->bulk)
		payload_block(payload, bulk, shape->bulk);
	if (shape->objects) {
		const size_t parent = payload_block(payload, block, sizeof(block));

		payload_child(payload, bulk, 100, parent, 0);
		payload_fd_array(payload, 2, parent, 2 * sizeof(int));
		payload_fd(payload, STDIN_FILENO);
		payload_binder(payload, BINDER_TYPE_WEAK_BINDER, 0, ++address, 0);
		for (int i = 0; i < 2; i++)
			payload_binder(payload, BINDER_TYPE_BINDER, 0, ++address, 0);
	}
}

static void check_and_free(struct side *side, const struct payload *sent)
{
	const struct binder_transaction_data *txn = &side->txn;

	expect(txn->data_size == sent->size &&
	       !memcmp(to_pointer(txn->data.ptr.buffer), bulk, 64) &&
	       txn->offsets_size == sent->objects * sizeof(binder_size_t), "a payload is damaged");
	for (size_t i = 0; i < sent->objects; i++) {
		const struct binder_object_header *header = transaction_object(txn, i);
		struct binder_buffer_object block;
		struct binder_fd_object file;

		if (header->type == BINDER_TYPE_FD) {
			memcpy(&file, header, sizeof(file));
			expect(file.fd != STDIN_FILENO && !close(file.fd), "an fd is missing");
		} else if (header->type == BINDER_TYPE_PTR) {
			memcpy(&block, header, sizeof(block));
			expect(block.length < 100 ||
			       !memcmp(to_pointer(block.buffer), bulk, block.length),
			       "a block is damaged");
		}
		expect(header->type != BINDER_TYPE_BINDER, "an object was not translated");
	}
	do {
		put_value(&side->party.out, BC_FREE_BUFFER, txn->data.ptr.buffer);
	} while (write_queued(side));
}

static void forget(struct side *side)
{
	memset(side->counts, 0, sizeof(side->counts));
}

/* A write that failed is repeated unless it has had an effect. Gives whether all went well. */
static bool converse(struct side *client, struct side *server, const struct shape *shape)
{
	struct payload payload;
	int error;

	forget(client);
	forget(server);
	fill(&payload, shape);
	do {
		put_call(&client->party.out, 0, 0, shape->flags | TF_ACCEPT_FDS, &payload);
		error = write_queued(client);
		drain(server);
		drain(client);
	} while (error && !seen(server, BR_TRANSACTION) && !ends(client));

	expect(seen(server, BR_TRANSACTION) <= 1, "a call came twice");
	if (seen(server, BR_TRANSACTION))
		check_and_free(server, &payload);
	if (shape->flags & TF_ONE_WAY) {
		expect(seen(server, BR_TRANSACTION) || error_seen(), "a oneway call vanished");
		return seen(server, BR_TRANSACTION);
	}

	fill(&payload, shape);
	while (seen(server, BR_TRANSACTION) && !seen(server, BR_TRANSACTION_COMPLETE) &&
	       !ends(client)) {
		put_reply(&server->party.out, 0, &payload);
		error = write_queued(server);
		drain(server);
		drain(client);
		if (!error)
			break;
	}
	expect(ends(client) <= 1, "a call ended twice");
	expect(ends(client), "the caller was left waiting");
	if (seen(client, BR_REPLY))
		check_and_free(client, &payload);
	return seen(client, BR_REPLY);
}

static unsigned int count_fds(void)
{
	unsigned int count = 0;

	for (int fd = 0; fd < 32; fd++)
		count += fcntl(fd, F_GETFD) >= 0;
	return count;
}

static void open_sides(struct side *client, struct side *server)
{
	party_open_manager(&server->party);
	party_write(&server->party);
	party_open(&client->party);
	/* It is not in the pool, so its first write is what makes the driver meet the thread. */
	commands_reset(&client->party.out);
}

static void call_scenario(const void *argument)
{
	const unsigned int fds = count_fds();
	struct side client = {}, server = {};

	open_sides(&client, &server);
	if (!converse(&client, &server, argument) || error_seen())
		expect(converse(&client, &server, argument), "the next call failed too");
	party_close(&client.party);
	party_close(&server.party);
	expect(count_fds() == fds, "an fd was left behind");
}

static void play_shape(struct shape shape)
{
	for (size_t i = 0; i < sizeof(bulk); i++)
		bulk[i] = i % 251;
	play_all_rounds(call_scenario, &shape);
}

void try_plain_calls(void)
{
	play_shape((struct shape){});
}

void try_large_calls(void)
{
	play_shape((struct shape){ .bulk = sizeof(bulk), .flags = TF_CLEAR_BUF });
}

void try_calls_with_objects(void)
{
	play_shape((struct shape){ .objects = true });
}

void try_oneway_calls(void)
{
	play_shape((struct shape){ .flags = TF_ONE_WAY, .objects = true });
}

/* In order, each command on handle 0 and the return that it has to bring. */
static const struct {
	__u32 command;
	__u32 brings;
} errands[] = {
	{ BC_ENTER_LOOPER, 0 },
	{ BC_INCREFS, 0 },
	{ BC_ACQUIRE, 0 },
	{ BC_REQUEST_DEATH_NOTIFICATION, 0 },
	{ BC_REQUEST_FREEZE_NOTIFICATION, BR_FROZEN_BINDER },
	{ BC_FREEZE_NOTIFICATION_DONE, 0 },
	{ BC_CLEAR_FREEZE_NOTIFICATION, BR_CLEAR_FREEZE_NOTIFICATION_DONE },
	{ BC_CLEAR_DEATH_NOTIFICATION, BR_CLEAR_DEATH_NOTIFICATION_DONE },
	{ BC_DEAD_BINDER_DONE, 0 },
	{ BC_INCREFS_DONE, 0 },
	{ BC_ACQUIRE_DONE, 0 },
	{ BC_RELEASE, 0 },
	{ BC_DECREFS, 0 },
	{ BC_REGISTER_LOOPER, 0 },
	{ BC_EXIT_LOOPER, 0 },
};

static void command_scenario(const void *unused)
{
	struct side client = {}, server = {};
	struct commands *out = &client.party.out;

	open_sides(&client, &server);
	for (size_t i = 0; i < ARRAY_LENGTH(errands) && !error_seen(); i++) {
		const __u32 code = errands[i].command, brings = errands[i].brings;

		if (_IOC_SIZE(code) > sizeof(__u64))
			put_pair(out, code, 0, COOKIE);
		else
			put_value(out, code, _IOC_SIZE(code) == sizeof(__u64) ? COOKIE : 0);
		write_queued(&client);
		drain(&client);
		expect(!brings || seen(&client, brings) == 1 || error_seen(),
		       "%s did nothing, and did not say so", code_name(code));
	}
	if (error_seen())
		expect(converse(&client, &server, &(struct shape){}), "the next call failed too");
	party_close(&client.party);
	party_close(&server.party);
}

void try_commands(void)
{
	play_all_rounds(command_scenario, NULL);
}
