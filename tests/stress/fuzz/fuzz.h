/* SPDX-License-Identifier: MIT */
/*
 * A program is a list of steps, played by three opens of one device. A step's
 * genes make all of its choices. Most values of a gene choose something valid,
 * given what the driver has handed out so far, and the highest choose a mistake.
 * So a mutated program still gets deep before it goes wrong.
 */
#ifndef FUZZ_H
#define FUZZ_H

#include <stdatomic.h>

#include "stress.h"

#define ACTORS 3
#define MAX_STEPS 160
#define MAP_BYTES (32 << 10)

struct step {
	__u8 genes[64];
};

struct program {
	size_t length;
	struct step steps[MAX_STEPS];
};

/* The last few of something that the driver has handed out. */
struct memory {
	size_t count;
	__u64 values[8];
};

/* What one thread knows of one open. */
struct actor {
	struct device *device;
	struct commands out;
	size_t queued;
	__u16 starts[64];	/* of the commands in @out */
	unsigned int owed;	/* replies, as far as it knows */
	struct memory buffers;
	struct memory handles;
	struct memory cookies;
};

/* All that the driver reads in a call, and so all that is worth rewriting under it. */
struct parcel {
	struct payload payload;
	int block[16];
};

struct player {
	const struct step *step;
	size_t gene;
	bool alone;		/* no other thread uses these opens */
	struct actor actors[ACTORS];
	struct parcel parcels[4];
	size_t next_parcel;
	/* What is being written, for the thread that rewrites it. */
	atomic_uintptr_t writing;
};

struct totals {
	atomic_ullong commands;
	atomic_ullong transactions;
	atomic_ullong delivered;
	atomic_ullong objects;
};

extern struct totals totals;

/* fuzz_choose.c */
__u32 choose(struct player *player, __u32 options);
bool errs(struct player *player);
/* Gives @value, or now and then something near it or near a boundary. */
__u64 mostly(struct player *player, __u64 value);
void remember(struct memory *memory, __u64 value);
__u64 recall(struct player *player, const struct memory *memory);
__u64 choose_node(struct player *player);
__u32 choose_node_flags(struct player *player);
struct binder_transaction_data_sg choose_transaction(struct player *player, struct actor *actor);

/* fuzz_guard.c */
/* The thread's one buffer. Its last @overhang bytes are in a second page, which may fault. */
void *guarded_new(size_t size, size_t overhang, bool faults);
void guarded_check(const void *buffer, size_t size);
int guarded_ioctl(const struct device *device, __u32 request, void *argument);

/* fuzz_stream.c */
void queue(struct player *player, struct actor *actor, __u32 code, const void *argument);
void queue_value(struct player *player, struct actor *actor, __u32 code, __u64 value);
/* Writes what is queued, and reads if @read_size is not 0. */
void exchange(struct player *player, struct actor *actor, size_t read_size);
/* Fails unless @error is 0 or one that the driver may give. */
void expect_known(int error);

/* fuzz_play.c */
void stage_open(struct device *devices, struct player *player);
void stage_close(struct device *devices);
void player_reset(struct player *player, struct device *devices);
void play(struct player *player, const struct program *program);

#endif
