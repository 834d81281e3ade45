// SPDX-License-Identifier: MIT
/*
 * A binder server and client on plain ioctls, with no library. The manual's page
 * first-program.md walks through it.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <linux/android/binder.h>

#define MAP_SIZE (128 * 1024)
#define NAME_LIMIT 100

enum method { GREET = 1 };

static int binder;

static void open_device(const char *path)
{
	struct binder_version version;

	binder = open(path, O_RDWR | O_CLOEXEC);
	if (binder < 0)
		err(1, "cannot open %s", path);
	if (ioctl(binder, BINDER_VERSION, &version) < 0 ||
	    version.protocol_version != BINDER_CURRENT_PROTOCOL_VERSION)
		errx(1, "%s is no binder device of this protocol", path);
	if (mmap(NULL, MAP_SIZE, PROT_READ, MAP_PRIVATE, binder, 0) == MAP_FAILED)
		err(1, "cannot map %s", path);
}

/* The struct counts what has been done, so a retry repeats nothing. */
static void write_read(struct binder_write_read *io)
{
	while (ioctl(binder, BINDER_WRITE_READ, io) < 0) {
		if (errno != EINTR)
			err(1, "BINDER_WRITE_READ");
	}
}

/* A code holds the size of its argument, which follows it with no padding. */
static void write_command(uint32_t code, const void *argument)
{
	uint8_t stream[sizeof(code) + sizeof(struct binder_transaction_data)];
	struct binder_write_read io = {
		.write_buffer = (uintptr_t)stream,
		.write_size = sizeof(code) + _IOC_SIZE(code),
	};

	memcpy(stream, &code, sizeof(code));
	if (argument)
		memcpy(stream + sizeof(code), argument, _IOC_SIZE(code));
	write_read(&io);
}

/* Waits for the next return, and gives its code. A call or a reply is put in @received. */
static uint32_t read_return(struct binder_transaction_data *received)
{
	static uint8_t stream[256];
	static size_t next, end;
	uint32_t code;

	while (next == end) {
		struct binder_write_read io = {
			.read_buffer = (uintptr_t)stream,
			.read_size = sizeof(stream),
		};

		write_read(&io);
		next = 0;
		end = io.read_consumed;
	}
	memcpy(&code, stream + next, sizeof(code));
	if (code == BR_TRANSACTION || code == BR_REPLY)
		memcpy(received, stream + next + sizeof(code), sizeof(*received));
	next += sizeof(code) + _IOC_SIZE(code);
	return code;
}

static void send_text(uint32_t command, enum method method, const char *text)
{
	struct binder_transaction_data transaction = {
		.target.handle = 0,
		.code = method,
		.data_size = strlen(text),
		.data.ptr.buffer = (uintptr_t)text,
	};

	write_command(command, &transaction);
}

/* It lies in our mapping, and has no NUL at its end. */
static const char *text_of(const struct binder_transaction_data *received)
{
	return (const char *)(uintptr_t)received->data.ptr.buffer;
}

static void answer(const struct binder_transaction_data *call)
{
	char greeting[NAME_LIMIT + 32];
	const char *reply = greeting;

	if (call->code != GREET)
		reply = "There is no such method";
	else if (call->data_size > NAME_LIMIT)
		reply = "That name is too long";
	else
		snprintf(greeting, sizeof(greeting), "Hello, %.*s (uid %u)", (int)call->data_size,
			 text_of(call), call->sender_euid);

	write_command(BC_FREE_BUFFER, &call->data.ptr.buffer);
	if (!(call->flags & TF_ONE_WAY))
		send_text(BC_REPLY, GREET, reply);
}

static void serve(void)
{
	struct binder_transaction_data call;

	if (ioctl(binder, BINDER_SET_CONTEXT_MGR, 0) < 0)
		err(1, "cannot take handle 0");
	write_command(BC_ENTER_LOOPER, NULL);
	while (true) {
		if (read_return(&call) == BR_TRANSACTION)
			answer(&call);
	}
}

static void greet(const char *name)
{
	struct binder_transaction_data reply;
	uint32_t code;

	send_text(BC_TRANSACTION, GREET, name);
	do {
		code = read_return(&reply);
	} while (code == BR_NOOP || code == BR_TRANSACTION_COMPLETE);

	if (code == BR_DEAD_REPLY)
		errx(1, "no server is running");
	if (code != BR_REPLY)
		errx(1, "the call failed; 'binderctl failures' says why");
	printf("%.*s\n", (int)reply.data_size, text_of(&reply));
	write_command(BC_FREE_BUFFER, &reply.data.ptr.buffer);
}

int main(int argc, char **argv)
{
	bool is_server = argc == 3 && !strcmp(argv[2], "serve");

	if (!is_server && (argc != 4 || strcmp(argv[2], "greet")))
		errx(2, "usage: raw DEVICE serve | raw DEVICE greet NAME");
	open_device(argv[1]);
	if (is_server)
		serve();
	else
		greet(argv[3]);
	return 0;
}
