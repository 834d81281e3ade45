// SPDX-License-Identifier: MIT
/* binderctl waits: the blocked calls, their chains and their causes. */
#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/strings.h"
#include "base/table.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "explain/blockers.h"
#include "explain/diagnose.h"
#include "services/service_names.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"
#include "state/terms.h"
#include "state/titles.h"

static struct process_name caller_of(const struct state *state, const struct wait *wait)
{
	return name_at(state, wait->call->from_pid, wait->caller ? wait->caller->comm : "", 0);
}

static const char *caller_text(const struct state *state, const struct wait *wait)
{
	struct process_name caller = caller_of(state, wait);

	return caller.pid ? title_on(&caller, wait->server->device) : "-";
}

static bool is_chosen(const struct wait *wait)
{
	return wait->server->device->chosen;
}

static void process_json(const struct proc *proc)
{
	json_object(NULL);
	json_number("pid", proc->pid);
	json_text("comm", proc->comm);
	json_end();
}

static void wait_json(const struct state *state, const struct wait *wait)
{
	struct process_name caller = caller_of(state, wait);
	struct process_name server = name_of_proc(state, wait->server);
	const struct verdict *verdict = wait->verdict;
	const struct wait *link = wait;

	json_object(NULL);
	json_text("device", wait->server->device->label);
	json_text("kind", kind_words[wait->call->kind]);
	json_text("state", wait->call->state_word);
	json_number("calls", wait->calls);
	json_number("from_pid", wait->call->from_pid);
	json_number("from_tid", wait->call->from_tid);
	json_text("from_comm", caller.comm);
	process_name_json("from_", &caller);
	json_number("to_pid", wait->server->pid);
	json_number("to_tid", wait->call->to_tid);
	json_text("to_comm", wait->server->comm);
	process_name_json("to_", &server);
	node_name_json(find_node_name(state, wait->call->node));
	json_number("code", wait->call->code);
	json_number("age_ms", wait->call->age_ms);
	json_array("chain");
	for (int i = 0; link && i < MAX_NAMED; i++, link = link->next)
		process_json(link->server);
	json_end();
	json_text("cause", cause_of(wait));
	json_array("culprits");
	for (size_t i = 0; verdict && i < verdict->culprit_count; i++)
		process_json(verdict->culprits[i]);
	json_end();
	json_text("diagnosis", verdict ? verdict->diagnosis : NULL);
	json_end();
}

static void add_row(struct table *table, const struct state *state, const struct wait *wait)
{
	const struct node_name *service = find_node_name(state, wait->call->node);
	const struct call *call = wait->call;

	if (!table->count)
		table_row(table, "CALLER", "SERVER", "THREAD", "DEVICE", "CODE", "AGE", "STATE",
			  "CAUSE", "SERVICE");
	table_row(table, caller_text(state, wait), wait->server->title,
		  call->to_tid ? text("%lld", call->to_tid) : "-", wait->server->device->shown,
		  code_text(call->code), age_text(call->age_ms),
		  is_oneway(wait) ? text("%lld oneway", wait->calls) : printable(call->state_word),
		  wait->verdict ? paint(RED, cause_of(wait)) : "",
		  service ? service_title(service) : "");
}

static const char *chain_text(const struct state *state, const struct wait *wait)
{
	const char *names[1 + MAX_NAMED] = { caller_text(state, wait) };
	size_t count = 1;

	for (; wait && count < ARRAY_SIZE(names); wait = wait->next)
		names[count++] = wait->server->title;
	return text("Chain: %s%s", joined(names, count, " -> "), wait ? " -> ..." : "");
}

static void say_once(struct name_set *said, const char *line)
{
	if (!is_new_name(said, line))
		return;
	if (said->count == 1)
		putchar('\n');
	print_folded(0, line);
}

static void print_waits(const struct state *state, const struct records *waits)
{
	struct table table = { "llrlrrlll" };
	struct name_set said = { 0 };
	const struct wait *wait;

	for_each_record(wait, waits) {
		if (is_chosen(wait))
			add_row(&table, state, wait);
	}
	if (!table.count && state_status() == STATUS_OK)
		puts("No call is waiting.");
	else if (!table.count)
		puts("What is left of this copy shows no waiting call.");
	table_print(&table, SIZE_MAX);

	for_each_record(wait, waits) {
		if (is_chosen(wait) && wait->next && !wait->follows)
			say_once(&said, chain_text(state, wait));
	}
	for_each_record(wait, waits) {
		if (is_chosen(wait) && wait->verdict)
			say_once(&said, wait->verdict->diagnosis);
	}
	name_set_free(&said);
}

static void say_what_mainline_lacks(const struct state *state, const struct records *waits)
{
	const struct wait *oldest = waits->items;

	fflush(stdout);
	warnx("this state is mainline's, which does not tell %s",
	      "who is frozen by BINDER_FREEZE, or two devices of one name apart");
	if (!state->live && !state->processes.count)
		warnx("a copy of it does not tell names or who is stopped, %s",
		      "and it may lack lines with no sign of that");
	if (state->is_partial)
		warnx("it leaves threads or processes out, so a chain may go on, %s",
		      "and a pool may have threads that can end a deadlock");
	if (oldest && oldest->call->age_ms == UNKNOWN)
		warnx("its calls have no ages, so a queue that is about to move also gets a cause");
}

static enum status run_waits(char **arguments)
{
	struct diagnosis diagnosis;
	const struct wait *wait;
	struct state state;

	state_read(&state, PART_SNAPSHOT, 0);
	choose_devices(&state);
	name_processes(&state);
	name_services_once(&state, IN_CALLS);
	diagnose(&state, &diagnosis);
	if (options.json) {
		json_array(NULL);
		for_each_record(wait, &diagnosis.waits) {
			if (is_chosen(wait))
				wait_json(&state, wait);
		}
		json_end();
	} else {
		print_waits(&state, &diagnosis.waits);
	}
	if (state.mainline)
		say_what_mainline_lacks(&state, &diagnosis.waits);
	diagnosis_free(&diagnosis);
	state_free(&state);
	return state_status();
}

const struct command waits_command = {
	.name = "waits",
	.synopsis = "",
	.summary = "Show the blocked calls, and what blocks them.",
	.letters = "djlt",
	.run = run_waits,
};
