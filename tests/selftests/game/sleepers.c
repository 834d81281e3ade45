// SPDX-License-Identifier: MIT
/*
 * Reads that block. A player has at most one sleeper, since news of objects wakes
 * threads at other times on each driver, and so would change which of two is next.
 */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "game.h"

static bool has_sleeper(const struct player *whom)
{
	return whom->minds[0].asleep || whom->minds[1].asleep;
}

/* The flag is the whole player's, and the driver looks at it as a read begins. */
static void let_reads_block(bool blocks)
{
	if (player->blocks != blocks)
		set_nonblocking(player->clerk, !blocks);
	player->blocks = blocks;
}

static void launch_blocking_read(void)
{
	let_reads_block(true);
	launch_read(thread);
	mind->asleep = true;
}

bool go_to_sleep(void)
{
	if (has_sleeper(player))
		return false;
	read_all();
	printf(" sleeps");
	launch_blocking_read();
	return true;
}

void start_race(void)
{
	const unsigned int mover = player - players, seat = mind - player->minds;
	const unsigned int who = roll(PLAYERS), which = who == mover ? !seat : roll(THREADS);

	if (has_sleeper(&players[who]))
		return;
	give_turn(who, which);
	printf(" [%u.%u races:", who, which);
	go_to_sleep();
	printf("]");
	give_turn(mover, seat);
}

static void end_sleep(void)
{
	mind->asleep = false;
	let_reads_block(false);
}

/* A read that brought only news is begun again. Whoever wakes it has done so by now. */
static void look_after_sleeper(unsigned int who, unsigned int which)
{
	while (!vigil_sees_sleep(&player->vigils[which])) {
		must(end_read(thread));
		if (has_more_than_news()) {
			end_sleep();
			printf(" [%u.%u wakes:", who, which);
			show_returns();
			if (!read_has_ended())
				read_returns();
			printf("]");
			return;
		}
		show_returns();
		launch_blocking_read();
	}
	let_reads_block(false);
}

void look_after_sleepers(void)
{
	const unsigned int mover = player - players, seat = mind - player->minds;

	for (unsigned int i = 0; i < PLAYERS * THREADS; i++) {
		give_turn(i / THREADS, i % THREADS);
		if (mind->asleep)
			look_after_sleeper(i / THREADS, i % THREADS);
	}
	give_turn(mover, seat);
}

void interrupt_sleeper(void)
{
	look_after_sleepers();
	if (!mind->asleep)
		return;
	tgkill(thread->pid, thread->tid, SIGUSR1);
	printf(" interrupted=%d", end_read(thread));
	show_returns();
	end_sleep();
}
