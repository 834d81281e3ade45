// SPDX-License-Identifier: MIT
/*
 * usage: differential SEED STEPS
 *
 * Plays a random sequence of commands among three processes of two threads each,
 * and prints all that the driver answers, but for addresses, pids and ids, and at what
 * priority each thread is left. Two drivers that behave alike print the same for the same
 * seed. Some reads block, and some race with a send, where either order must give the same answers.
 */
#include <stdio.h>
#include <stdlib.h>

#include "game/game.h"

/* Each step does something, and its line ends in who did it, and its priority. */
static void take_step(int step)
{
	unsigned int who, which;

	printf("%d:", step);
	do {
		who = roll(PLAYERS);
		which = roll(THREADS);
		give_turn(who, which);
	} while (!make_move());
	look_after_sleepers();
	printf(" by %u.%u at %s (%d)\n", who, which, priority_of(thread), nice_of(thread));
}

/* Returns whether any was in a call. Such a thread reads nothing that is queued behind it. */
static bool leave_all_threads(void)
{
	bool in_call = false;

	for (unsigned int i = 0; i < PLAYERS * THREADS; i++) {
		give_turn(i / THREADS, i % THREADS);
		read_all();
		if (mind->stack)
			in_call = true;
		leave_thread();
		putchar('\n');
	}
	return in_call;
}

/* Once no call is open and nothing is unread, each owner must have been told the same. */
static void wind_up(void)
{
	for (unsigned int i = 0; i < PLAYERS * THREADS; i++) {
		give_turn(i / THREADS, i % THREADS);
		interrupt_sleeper();
	}
	while (leave_all_threads())
		;
	/* The last exits may have released objects. */
	leave_all_threads();
	for (unsigned int who = 0; who < PLAYERS; who++) {
		printf("player %u was told", who);
		for (int ptr = 1; ptr <= OBJECTS; ptr++)
			printf(" %d", players[who].told[ptr]);
		putchar('\n');
	}
}

int main(int argc, char **argv)
{
	if (argc != 3) {
		fputs("usage: differential SEED STEPS\n", stderr);
		return 2;
	}
	seed_dice(strtoull(argv[1], NULL, 0));
	cast_begin();
	for (int i = 0; i < PLAYERS; i++)
		enter(&players[i]);
	for (int step = 0; step < atoi(argv[2]); step++)
		take_step(step);
	wind_up();
	cast_end();
	return 0;
}
