// SPDX-License-Identifier: MIT
/* binderctl waits: the blocked calls, their chains and their causes. */
#include "binderctl.h"
#include "diagnose.h"

static const char *caller_comm(const struct wait *wait)
{
	return wait->caller ? wait->caller->comm : "";
}

static const char *caller_text(const struct wait *wait)
{
	return wait->call->from_pid ? process_text(wait->call->from_pid, caller_comm(wait)) : "-";
}

static const char *server_text(const struct wait *wait)
{
	return process_text(wait->server->pid, wait->server->comm);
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
	json_object(NULL);
	json_text("device", context_name(state, wait->server->context));
	json_text("kind", wait->call->kind);
	json_text("state", wait->call->state);
	json_number("calls", wait->calls);
	json_number("from_pid", wait->call->from_pid);
	json_number("from_tid", wait->call->from_tid);
	json_text("from_comm", caller_comm(wait));
	json_number("to_pid", wait->server->pid);
	json_number("to_tid", wait->call->to_tid);
	json_text("to_comm", wait->server->comm);
	json_number("code", wait->call->code);
	json_number("age_ms", wait->call->age_ms);
	json_array("chain");
	for (const struct wait *link = wait; link; link = link->next)
		process_json(link->server);
	json_end();
	json_text("cause", cause_name(wait->cause));
	json_array("culprits");
	for (size_t i = 0; i < wait->culprit_count; i++)
		process_json(wait->culprits[i]);
	json_end();
	json_text("diagnosis", wait->diagnosis);
	json_end();
}

static void add_row(struct table *table, const struct state *state, const struct wait *wait)
{
	const struct call *call = wait->call;

	if (!table->count)
		table_row(table, "CALLER", "SERVER", "THREAD", "DEVICE", "CODE", "AGE", "STATE",
			  "CAUSE");
	table_row(table, caller_text(wait), server_text(wait),
		  call->to_tid ? text("%lld", call->to_tid) : "-",
		  printable(context_name(state, wait->server->context)), code_text(call->code),
		  duration_text(1000 * call->age_ms),
		  is_oneway(wait) ? text("%lld oneway", wait->calls) : printable(call->state),
		  wait->cause ? paint(RED, cause_name(wait->cause)) : "");
}

static const char *chain_text(const struct wait *wait)
{
	const char *chain = text("Chain: %s", caller_text(wait));

	if (wait->follows || !wait->next)
		return NULL;
	for (; wait; wait = wait->next)
		chain = text("%s -> %s", chain, server_text(wait));
	return chain;
}

/* Prints @line unless it is among those @said. */
static void say_once(struct records *said, const char *line)
{
	const char **earlier;

	if (!line)
		return;
	for_each_record(earlier, said) {
		if (!strcmp(*earlier, line))
			return;
	}
	if (!said->count)
		putchar('\n');
	said->items = grow(said->items, said->count, sizeof(line));
	earlier = said->items;
	earlier[said->count++] = line;
	print_folded(0, line);
}

static void print_waits(const struct state *state, const struct records *waits, long long chosen)
{
	struct table table = { "llrlrrll" };
	struct records said = { 0 };
	const struct wait *wait;

	for_each_record(wait, waits) {
		if (is_chosen(chosen, wait->server->context))
			add_row(&table, state, wait);
	}
	if (!table.count)
		puts("No call is waiting.");
	table_print(&table, SIZE_MAX);

	for_each_record(wait, waits) {
		if (is_chosen(chosen, wait->server->context))
			say_once(&said, chain_text(wait));
	}
	for_each_record(wait, waits) {
		if (is_chosen(chosen, wait->server->context))
			say_once(&said, wait->diagnosis);
	}
	free(said.items);
}

enum status run_waits(char **arguments)
{
	const struct wait *wait;
	struct records waits;
	struct state state;
	long long chosen;

	state_read(&state, "snapshot");
	chosen = chosen_context(&state);
	find_waits(&state, &waits);
	if (options.json) {
		json_array(NULL);
		for_each_record(wait, &waits) {
			if (is_chosen(chosen, wait->server->context))
				wait_json(&state, wait);
		}
		json_end();
	} else {
		print_waits(&state, &waits, chosen);
	}
	free_waits(&waits);
	state_free(&state);
	return STATUS_OK;
}
