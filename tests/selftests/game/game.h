/* SPDX-License-Identifier: MIT */
/* The random game that differential.c plays. All that it prints is compared between drivers. */
#ifndef GAME_H
#define GAME_H

#include "../rig/scheduling.h"

#define PLAYERS		3
#define THREADS		2
#define OBJECTS		4
#define HANDLES		10

/* Commands that answer a return, to be written some time later. */
struct duties {
	struct event due[256];
	size_t count;
};

enum frame {
	WAITING = 1,
	SERVING = 2,
	FRAME_BITS = 2,
	FRAME_MASK = 3,
};

/* What the game knows of a thread. */
struct mind {
	__u64 stack;		/* its calls as frames, the latest in the lowest bits */
	bool refused;		/* a send has failed at once, and the error is unread */
	bool asleep;		/* in a read that blocks */
	__u32 sent_objects;	/* a bit for each that it has sent, and may be told of */
};

/* What an owner was last told of an object. */
enum told { TOLD_NOTHING, TOLD_WEAK, TOLD_STRONG };

struct player {
	struct actor *threads[THREADS];
	struct mind minds[THREADS];
	struct vigil vigils[THREADS];
	/* A thread that answers the news of objects at once, and never reads. */
	struct actor *clerk;
	/* Only counts that it took itself are given back, never those of a buffer. */
	unsigned int strong[HANDLES], weak[HANDLES];
	enum told told[OBJECTS + 1];
	struct duties duties;
	bool frozen;
	bool blocks;		/* its file is not O_NONBLOCK */
};

extern struct player players[PLAYERS];
/* Whose turn it is. */
extern struct player *player;
extern struct actor *thread;
extern struct mind *mind;

/* turns.c */
void seed_dice(__u64 seed);
__u32 roll(__u32 sides);
void give_turn(unsigned int who, unsigned int which);
bool is_at(enum frame frame);
void push(enum frame frame);
void pop(enum frame frame);
/* These return whether the driver took the command. */
bool write_out(struct commands *commands);
bool write_value(__u32 code, __u64 value);
bool write_pair(__u32 code, __u64 first, binder_uintptr_t cookie);

/* returns.c */
__u32 answer_to(__u32 code);
/* These three are about what the thread has just read. */
void show_returns(void);
bool has_more_than_news(void);
/* Whether it ended in a return after which the driver hands out no more. */
bool read_has_ended(void);
/* Reads up to a return that ends a read, so that batching does not show. False on EAGAIN. */
bool read_returns(void);
void read_all(void);

/* sleepers.c */
bool go_to_sleep(void);
/* Has a thread other than the one whose turn it is start a read that races with its move. */
void start_race(void);
/* Shows the reads that the last move has ended. */
void look_after_sleepers(void);
/* Sends a signal to the thread whose turn it is, if it is asleep. */
void interrupt_sleeper(void);

/* moves.c */
void enter(struct player *newcomer);
bool leave_thread(void);
/* Returns false if the move that it drew is not possible just now. */
bool make_move(void);

#endif
