// SPDX-License-Identifier: MIT
/* binderctl ps and top: a line for each process on each device. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/strings.h"
#include "base/table.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "services/service_names.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"
#include "state/titles.h"

#define PS_INTERVAL_MS	250
#define TOP_INTERVAL_MS	1000
#define CLEAR_SCREEN	"\033[H\033[2J"
/* A row lists this many services, and counts the rest. */
#define MAX_SERVICES	3

struct sample {
	struct state state;
	double seconds;
};

struct row {
	const struct proc *proc;
	struct process_name name;
	struct records services;
	long long in, out;	/* calls a second */
};

static void take_sample(struct sample *sample)
{
	state_read_ours(&sample->state);
	choose_devices(&sample->state);
	sample->seconds = now_us() / 1e6;
}

static void name_sample(struct sample *sample, struct directory *directory)
{
	name_processes(&sample->state);
	name_services(directory, &sample->state);
}

/* Rounds up, so that a process that made any call does not look idle. */
static long long rate(long long calls, double seconds)
{
	return calls > 0 ? calls / seconds + 0.999 : 0;
}

static struct records find_rows(const struct sample *before, const struct sample *now)
{
	double seconds = now->seconds - before->seconds;
	struct records rows = { 0 };
	const struct proc *proc;

	for_each_record(proc, &now->state.procs) {
		const struct proc *old = find_proc(&before->state, proc->id);

		if (!proc->device->chosen || (now->state.live && proc->pid == getpid()))
			continue;
		*(struct row *)add_record(&rows, sizeof(struct row)) = (struct row) {
			.proc = proc,
			.name = name_of_proc(&now->state, proc),
			.services = services_of(&now->state, proc),
			.in = rate(proc->received - (old ? old->received : 0), seconds),
			.out = rate(proc->sent - (old ? old->sent : 0), seconds),
		};
	}
	return rows;
}

static int by_pid(const void *left, const void *right)
{
	const struct proc *a = ((const struct row *)left)->proc;
	const struct proc *b = ((const struct row *)right)->proc;

	return compare_numbers(a->pid, b->pid) ?: compare_numbers(a->id, b->id);
}

static int busiest_first(const void *left, const void *right)
{
	const struct row *a = left, *b = right;

	return compare_numbers(b->in + b->out, a->in + a->out) ?: by_pid(left, right);
}

static void row_json(const struct row *row)
{
	const struct proc *proc = row->proc;
	struct pool pool = pool_of(proc);

	json_object(NULL);
	json_number("pid", proc->pid);
	json_text("comm", proc->comm);
	json_number("uid", proc->uid);
	json_text("device", proc->device->label);
	json_bool("stopped", proc->stopped);
	json_bool("frozen", proc->frozen);
	json_number("threads", pool.threads);
	json_number("busy_threads", pool.busy);
	json_number("max_threads", pool.max);
	json_number("mapped", proc->mapped);
	json_number("used", proc->used);
	json_number("oneway_used", proc->oneway_used);
	json_number("oneway_limit", proc->oneway_limit);
	json_number("nodes", proc->node_count);
	json_number("refs", proc->ref_count);
	json_number("received", proc->received);
	json_number("sent", proc->sent);
	json_number("received_per_second", row->in);
	json_number("sent_per_second", row->out);
	process_name_json("", &row->name);
	services_json(&row->services);
	json_end();
}

static const char *warn_if(bool alarming, const char *cell)
{
	return alarming ? paint(RED, cell) : cell;
}

static const char *services_text(const struct records *services)
{
	size_t listed = services->count < MAX_SERVICES ? services->count : MAX_SERVICES;
	const char *names = printable(joined(services->items, listed, ","));

	return services->count > listed ? text("%s +%zu", names, services->count - listed) : names;
}

static void add_row(struct table *table, const struct row *row)
{
	const struct proc *proc = row->proc;
	long long oneway = 100 * proc->oneway_used / (proc->oneway_limit ?: 1);
	const char *halted = proc->frozen ? "frozen" : proc->stopped ? "stopped" : NULL;
	struct pool pool = pool_of(proc);

	table_row(table, pids_text(proc->pid, row->name.inner_pid),
		  printable(name_on(&row->name, proc->device)), proc->device->shown,
		  warn_if(halted || (pool.max && pool.busy == pool.max),
			  halted ?: text("%lld/%lld", pool.busy, pool.max)),
		  warn_if(proc->used > proc->mapped * 4 / 5, size_text(proc->used)),
		  warn_if(oneway > 80, text("%lld%%", oneway)), text("%lld", proc->node_count),
		  text("%lld", proc->ref_count), text("%lld", row->in), text("%lld", row->out),
		  services_text(&row->services));
}

static void print_rows(const struct records *rows, size_t max_lines)
{
	struct table table = { "rllrrrrrrrl" };
	const struct row *row;

	if (options.json) {
		json_array(NULL);
		for_each_record(row, rows)
			row_json(row);
		json_end();
		return;
	}
	table_row(&table, "PID", "NAME", "DEVICE", "BUSY", "BUFFER", "ONEWAY", "NODES", "REFS",
		  "IN/S", "OUT/S", "SERVICES");
	for_each_record(row, rows)
		add_row(&table, row);
	table_print(&table, max_lines);
}

/* Clears a terminal, or sets the screens apart elsewhere. Returns how many lines fit. */
static size_t start_screen(bool first)
{
	struct winsize window = { 0 };

	if (options.json)
		return SIZE_MAX;
	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window)) {
		fputs(first ? "" : "\n", stdout);
		return SIZE_MAX;
	}
	fputs(CLEAR_SCREEN, stdout);
	return window.ws_row > 2 ? window.ws_row - 1U : SIZE_MAX;
}

static void print_screen(const struct sample *before, const struct sample *now,
			 int (*order)(const void *left, const void *right), size_t max_lines)
{
	struct records rows = find_rows(before, now);
	const struct row *row;

	sort_records(&rows, sizeof(struct row), order);
	print_rows(&rows, max_lines);
	for_each_record(row, &rows)
		free(row->services.items);
	free(rows.items);
	text_release();
}

/* A saved state does not change, so it is read once and its rates are 0. */
static enum status run_ps(char **arguments)
{
	struct directory directory = { IN_NAMES, time_limit_ms() };
	struct sample before, now = { 0 };

	take_sample(&before);
	if (before.state.live) {
		sleep_ms(options.interval_ms ?: PS_INTERVAL_MS);
		take_sample(&now);
		name_sample(&now, &directory);
	}
	print_screen(&before, before.state.live ? &now : &before, by_pid, SIZE_MAX);
	state_free(&before.state);
	state_free(&now.state);
	directory_free(&directory);
	return state_status();
}

static enum status run_top(char **arguments)
{
	struct directory directory = { IN_NAMES, time_limit_ms() };
	struct sample before, now;

	/* Most questions are asked before the counting starts, so that they are not counted. */
	take_sample(&before);
	name_services(&directory, &before.state);
	state_free(&before.state);
	take_sample(&before);
	for (long long screen = 0; !options.count || screen < options.count; screen++) {
		if (fflush(stdout))
			break;
		sleep_ms(options.interval_ms ?: TOP_INTERVAL_MS);
		take_sample(&now);
		name_sample(&now, &directory);
		print_screen(&before, &now, busiest_first, start_screen(!screen));
		state_free(&before.state);
		before = now;
	}
	state_free(&before.state);
	directory_free(&directory);
	return state_status();
}

const struct command ps_command = {
	.name = "ps",
	.synopsis = "",
	.summary = "Show each process's threads, buffers and calls.",
	.letters = "djlit",
	.run = run_ps,
};

const struct command top_command = {
	.name = "top",
	.synopsis = "",
	.summary = "Show the same again and again, busiest first.",
	.letters = "djlint",
	.run = run_top,
};
