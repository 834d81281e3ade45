// SPDX-License-Identifier: GPL-2.0
/* BINDER_WRITE_READ itself: what is consumed, what is written back, and how returns are cut. */
#include <sys/mman.h>

#include "selftest.h"

#define WORD sizeof(__u32)

static struct binder_write_read io_of(const struct commands *commands, size_t read_size)
{
	return (struct binder_write_read){
		.write_buffer = commands ? to_address(share(commands->data, commands->size)) : 0,
		.write_size = commands ? commands->size : 0,
		.read_buffer = to_address(memset(shared(read_size + WORD), 0xee, read_size + WORD)),
		.read_size = read_size,
	};
}

static __u32 word_at(const struct binder_write_read *io, size_t offset)
{
	return *(const __u32 *)to_pointer(io->read_buffer + offset);
}

TEST_F(pair, an_empty_request_does_nothing)
{
	struct binder_write_read io = {};

	EXPECT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(0, io.write_consumed);
	EXPECT_EQ(0, io.read_consumed);
}

TEST_F(pair, an_unknown_command_is_einval_with_the_count_at_it)
{
	static const __u32 codes[] = {
		0, _IO('c', 22), _IO('c', 255), _IO('c', 0), _IO('x', 12), _IOW('c', 12, __u32),
		BR_NOOP, BC_ACQUIRE_RESULT, BC_ATTEMPT_ACQUIRE,
	};

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		struct commands commands = {};
		struct binder_write_read io;

		put_value(&commands, BC_INCREFS, 0);
		put_value(&commands, codes[i], 0);
		put_call(&commands, 0, CODE, TF_ONE_WAY, NULL);
		io = io_of(&commands, 256);
		io.read_consumed = WORD;
		EXPECT_EQ(-EINVAL, ask(client, BINDER_WRITE_READ, &io));
		EXPECT_EQ(2 * WORD, io.write_consumed);
		EXPECT_EQ(0, io.read_consumed);
	}
	READS_NOTHING(server);
}

/* Mainline takes the rest of the command from beyond the end of the stream. */
TEST_F(pair, a_command_that_is_cut_off_is_refused)
{
	struct commands commands = {};
	struct binder_write_read io;

	put_value(&commands, BC_INCREFS, 0);
	put_value(&commands, BC_ACQUIRE, 0);
	io = io_of(&commands, 0);
	io.write_size -= WORD;
	EXPECT_EQ(ours() ? -EINVAL : 0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(ours() ? 2 * WORD : 4 * WORD, io.write_consumed);
}

TEST_F(pair, a_failed_call_is_consumed_and_stops_the_stream)
{
	struct commands commands = {};
	size_t first;

	put_call(&commands, NO_HANDLE, CODE, 0, NULL);
	first = commands.size;
	put_call(&commands, 0, CODE, TF_ONE_WAY, NULL);
	EXPECT_EQ(0, try_write(client, &commands));
	EXPECT_EQ(first, commands.consumed);
	READS(client, BR_FAILED_REPLY);
	READS_NOTHING(server);
}

TEST_F(pair, nothing_is_consumed_until_an_error_has_been_read)
{
	struct commands commands = {};

	call(client, NO_HANDLE, 0, NULL);
	put_call(&commands, 0, CODE, TF_ONE_WAY, NULL);
	EXPECT_EQ(0, try_write(client, &commands));
	EXPECT_EQ(0, commands.consumed);
	READS(client, BR_FAILED_REPLY);
	EXPECT_EQ(0, try_write(client, &commands));
	EXPECT_EQ(commands.size, commands.consumed);
}

TEST_F(pair, a_retry_after_eagain_does_not_send_again)
{
	struct commands commands = {};
	struct binder_write_read io;

	command(client, BC_INCREFS, 0);
	set_nonblocking(client, true);
	put_call(&commands, 0, CODE, 0, NULL);
	io = io_of(&commands, 256);
	ASSERT_EQ(-EAGAIN, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(io.write_size, io.write_consumed);
	EXPECT_EQ(0, io.read_consumed);

	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(BR_NOOP, word_at(&io, 0));
	EXPECT_EQ(BR_TRANSACTION_COMPLETE, word_at(&io, WORD));
	EXPECT_EQ(BR_REPLY, word_at(&io, 2 * WORD));
	EXPECT_EQ(3 * WORD + _IOC_SIZE(BR_REPLY), io.read_consumed);
	READS_NOTHING(server);
}

TEST_F(pair, a_long_stream_is_consumed_whole)
{
	const size_t count = 5000;
	__u32 *words = shared(count * 2 * WORD);
	struct binder_write_read io = {
		.write_buffer = to_address(words), .write_size = count * 2 * WORD,
	};

	for (size_t i = 0; i < count; i++)
		words[2 * i] = i < count / 2 ? BC_ACQUIRE : BC_RELEASE;
	EXPECT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(io.write_size, io.write_consumed);
	call(client, 0, TF_ONE_WAY, with_handle(0));
	READS(client, BR_FAILED_REPLY);
}

/* The driver fetches 256 bytes at a time, so each word of the call gets to be the last. */
TEST_F(pair, a_call_arrives_wherever_it_lies_in_the_stream)
{
	for (__u32 words = 44; words <= 64; words++) {
		struct commands commands = {};

		for (__u32 i = 0; i < words; i++)
			put_value(&commands, BC_ENTER_LOOPER, 0);
		put_call(&commands, 0, words, TF_ONE_WAY, with_bytes(&words, sizeof(words)));
		ASSERT_EQ(0, try_write(client, &commands));
		ASSERT_EQ(commands.size, commands.consumed);
		READS(client, BR_TRANSACTION_COMPLETE);
		READS(server, BR_TRANSACTION);
		EXPECT_EQ(words, server->txn.code);
		EXPECT_EQ(0, memcmp(&words, received_data(server), sizeof(words)));
		free_received(server);
	}
}

TEST_F(pair, streams_need_no_alignment)
{
	struct commands commands = { .size = 1 };
	struct binder_write_read io;
	__u32 code;

	put_call(&commands, 0, CODE, TF_ONE_WAY, NULL);
	io = io_of(&commands, 256);
	io.write_consumed = 1;
	io.read_consumed = 3;
	ASSERT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	ASSERT_EQ(3 + WORD, io.read_consumed);
	memcpy(&code, to_pointer(io.read_buffer + 3), WORD);
	EXPECT_EQ(BR_TRANSACTION_COMPLETE, code);
}

TEST_F(pair, noop_leads_only_a_read_that_starts_at_0)
{
	struct binder_write_read io = io_of(NULL, 256);

	call(client, 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	call(client, 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(3 * WORD, io.read_consumed);
	EXPECT_EQ(BR_NOOP, word_at(&io, 0));
	EXPECT_EQ(BR_TRANSACTION_COMPLETE, word_at(&io, WORD));
	EXPECT_EQ(BR_TRANSACTION_COMPLETE, word_at(&io, 2 * WORD));
}

TEST_F(pair, a_threads_first_ioctl_does_not_sleep)
{
	EXPECT_EQ(0, read_once(client));
	EXPECT_EQ(WORD, last_io(client)->read_consumed);
	begin_read(client);
}

TEST_F(pair, a_read_ends_after_one_call)
{
	call(client, 0, 0, NULL);
	call(process(), 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(0, read_once(server));
	EXPECT_EQ(1, server->event_count);
}

TEST_F(pair, a_read_too_small_for_a_call_leaves_it_queued)
{
	const size_t needed = 2 * WORD + _IOC_SIZE(BR_TRANSACTION);
	struct binder_write_read io = io_of(NULL, needed - WORD);

	call(client, 0, 0, NULL);
	ASSERT_EQ(0, ask(server, BINDER_WRITE_READ, &io));
	EXPECT_EQ(WORD, io.read_consumed);
	EXPECT_EQ(0xeeeeeeee, word_at(&io, io.read_size));
	io = io_of(NULL, 2 * WORD + _IOC_SIZE(BR_TRANSACTION_SEC_CTX));
	ASSERT_EQ(0, ask(server, BINDER_WRITE_READ, &io));
	EXPECT_EQ(needed, io.read_consumed);
	EXPECT_EQ(BR_TRANSACTION, word_at(&io, WORD));
	EXPECT_EQ(0xeeeeeeee, word_at(&io, io.read_size));
}

TEST_F(pair, reads_of_128_bytes_lose_nothing)
{
	struct payload *payload = new_payload();
	struct event event = {};
	size_t count = 0;

	for (int i = 1; i <= 20; i++)
		payload_binder(payload, BINDER_TYPE_BINDER, 0x7f, i, i);
	call(client, 0, TF_ONE_WAY, payload);
	while (event.code != BR_TRANSACTION_COMPLETE) {
		struct binder_write_read io = io_of(NULL, 128);
		struct returns returns = {};

		ASSERT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
		ASSERT_EQ(0xeeeeeeee, word_at(&io, io.read_size));
		returns.size = io.read_consumed;
		memcpy(returns.data, to_pointer(io.read_buffer), returns.size);
		for (; next_event(&returns, &event) && count < 40; count++) {
			ASSERT_EQ(count % 2 ? BR_ACQUIRE : BR_INCREFS, event.code);
			ASSERT_EQ(1 + count / 2, event.node.ptr);
		}
	}
	EXPECT_EQ(40, count);
}

TEST_F(pair, unreadable_commands_are_efault)
{
	struct binder_write_read io = { .write_buffer = UNMAPPED, .write_size = WORD };

	EXPECT_EQ(-EFAULT, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(0, io.write_consumed);
}

TEST_F(pair, commands_run_up_to_the_unreadable_one)
{
	__u32 *end = to_pointer(ARENA_ADDRESS + ARENA_SIZE);
	struct binder_write_read io = { .write_buffer = to_address(end - 3), .write_size = 64 };

	end[-3] = BC_ACQUIRE;
	end[-1] = BC_RELEASE;
	EXPECT_EQ(-EFAULT, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(2 * WORD, io.write_consumed);
	call(client, 0, TF_ONE_WAY, with_handle(0));
	READS(client, BR_TRANSACTION_COMPLETE);
}

/* On arm64 a long copy that fails gives up some way before the bad address. */
TEST_F(pair, no_command_before_a_bad_address_is_lost)
{
	__u32 *end = to_pointer(ARENA_ADDRESS + ARENA_SIZE);

	for (size_t count = 1; count <= 70; count++) {
		__u32 *words = end - 2 * count;
		struct binder_write_read io = {
			.write_buffer = to_address(words), .write_size = KIB,
		};

		words[0] = BC_INCREFS;
		ASSERT_EQ(-EFAULT, ask(client, BINDER_WRITE_READ, &io));
		ASSERT_EQ(count * 2 * WORD, io.write_consumed);
	}
}

TEST_F(pair, an_unwritable_read_is_efault_and_loses_nothing)
{
	struct binder_write_read io = { .read_buffer = UNMAPPED, .read_size = 256 };

	call(client, 0, 0, NULL);
	EXPECT_EQ(-EFAULT, ask(server, BINDER_WRITE_READ, &io));
	READS(server, BR_TRANSACTION);
	finish_call(server, client);
}

TEST_F(pair, a_read_that_faults_halfway_loses_no_call)
{
	struct binder_write_read io = {
		.read_buffer = ARENA_ADDRESS + ARENA_SIZE - 2 * WORD, .read_size = 256,
	};

	call(client, 0, 0, NULL);
	EXPECT_EQ(-EFAULT, ask(server, BINDER_WRITE_READ, &io));
	if (ours()) {
		READS(server, BR_TRANSACTION);
		finish_call(server, client);
	} else {
		READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	}
}

/* Two returns of one object straddle a page that has yet to be faulted in for writing. */
TEST_F(pair, a_read_that_faults_writes_nothing_beyond_its_buffer)
{
	static const size_t sizes[] = { 128, 256 };
	const size_t page = getpagesize();
	binder_uintptr_t ptr = OBJECT;

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		for (size_t beyond = WORD; beyond <= 80; beyond += WORD) {
			__u8 *pages = (__u8 *)(((uintptr_t)shared(3 * page) + page) & -page);
			__u8 *end = pages + page + beyond;
			struct binder_write_read io = {
				.read_buffer = to_address(end - sizes[i]), .read_size = sizes[i],
			};
			struct actor *sender = thread_of(client);
			struct payload *payload = new_payload();

			while (payload->objects < 8)
				payload_binder(payload, BINDER_TYPE_BINDER, 0, ++ptr, 0);
			call(sender, 0, TF_ONE_WAY, payload);
			memcpy(end, pattern(page / 2), page / 2);
			ASSERT_EQ(0, remote(sender, SYS_madvise, to_address(pages + page), page,
					    MADV_DONTNEED));
			ASSERT_EQ(0, ask(sender, BINDER_WRITE_READ, &io));
			ASSERT_EQ(0, memcmp(end, pattern(page / 2), page / 2));
		}
	}
}

TEST_F(pair, a_read_smaller_than_a_code_is_refused)
{
	struct binder_write_read io = io_of(NULL, WORD - 1);

	EXPECT_EQ(ours() ? -EINVAL : 0, ask(client, BINDER_WRITE_READ, &io));
	EXPECT_EQ(ours() ? 0xeeeeeeee : BR_NOOP, word_at(&io, 0));
}

TEST_F(pair, counts_beyond_the_sizes_do_nothing)
{
	struct commands commands = {};
	struct binder_write_read io;

	put_call(&commands, 0, CODE, TF_ONE_WAY, NULL);
	io = io_of(&commands, 0);
	io.write_consumed = io.write_size + WORD;
	EXPECT_EQ(0, ask(client, BINDER_WRITE_READ, &io));
	READS_NOTHING(server);

	call(client, 0, TF_ONE_WAY, NULL);
	io = io_of(NULL, 256);
	io.read_size = WORD;
	io.read_consumed = 2 * WORD;
	ask(client, BINDER_WRITE_READ, &io);
	/* Mainline's check for room wraps around. */
	EXPECT_EQ(ours() ? 0xeeeeeeee : BR_TRANSACTION_COMPLETE, word_at(&io, 2 * WORD));
}
