// SPDX-License-Identifier: MIT
/* binderctl list: the services, with interface and pid. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/table.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "services/inquiry.h"
#include "services/question.h"
#include "source/source.h"
#include "state/state.h"

/* The driver's state has the pid even of a service that hangs, as our pid namespace counts it. */
static void find_pids(const struct records *questions)
{
	struct index by_handle = { 0 };
	struct question *question;
	const struct proc *proc;
	struct state state;

	state_read(&state, PART_SNAPSHOT, 0);
	for_each_record(proc, &state.procs) {
		if (proc->pid == getpid())
			index_handles(&by_handle, proc);
	}
	for_each_record(question, questions) {
		const struct ref *ref;
		uint32_t handle;

		if (cbinder_object_handle(question->service, &handle))
			continue;
		ref = index_find(&by_handle, KEY(handle));
		question->pid = ref ? ref->owner_pid : 0;
	}
	index_free(&by_handle);
	state_free(&state);
}

/* Without the driver's state, each service is asked for its pid. */
static int ask_for_interface_and_pid(struct question *question)
{
	int error = ask_for_interface(question);

	if (!error && cbinder_pid(question->service, &question->pid))
		question->pid = 0;
	return error;
}

static void list_service(struct table *table, const struct question *question, bool answered)
{
	const char *trouble = "No answer";

	if (answered)
		trouble = question->failure.error ? question->failure.text : NULL;
	if (!options.json) {
		table_row(table, printable(question->name),
			  trouble ? paint(RED, text("(%s)", trouble)) :
				    printable(question->interface),
			  question->pid > 0 ? text("%d", question->pid) : "-");
		return;
	}
	json_object(NULL);
	json_text("name", question->name);
	json_text("interface", trouble ? NULL : question->interface);
	json_text("error", trouble);
	json_number("pid", question->pid > 0 ? question->pid : 0);
	json_end();
}

static void print_services(const struct records *questions, const bool *answered)
{
	const struct question *all = questions->items;
	struct table table = { "llr" };

	if (options.json)
		json_array(NULL);
	else
		table_row(&table, "SERVICE", "INTERFACE", "PID");
	for (size_t i = 0; i < questions->count; i++)
		list_service(&table, &all[i], answered[i]);
	if (options.json)
		json_end();
	table_print(&table, SIZE_MAX);
}

/* Services that hang must neither hide the others, nor each cost the time limit. */
static enum status run_list(char **arguments)
{
	struct records questions = { 0 };
	struct question *question;
	bool has_state, *answered;
	char **names;

	open_device();
	names = list_names();
	has_state = has_live_snapshot();
	for (size_t i = 0; names[i]; i++) {
		struct cbinder_object *service = look_up(names[i]);

		if (!service)
			continue;
		question = add_record(&questions, sizeof(*question));
		*question = (struct question) {
			has_state ? ask_for_interface : ask_for_interface_and_pid, names[i], service
		};
	}
	if (has_state)
		find_pids(&questions);
	answered = checked(calloc(questions.count + 1, sizeof(*answered)));
	ask_together(questions.items, questions.count, answered);
	print_services(&questions, answered);

	for_each_record(question, &questions)
		free(question->interface);
	free(questions.items);
	free(answered);
	cbinder_names_free(names);
	return STATUS_OK;
}

const struct command list_command = {
	.name = "list",
	.synopsis = "",
	.summary = "List the services, with interface and pid.",
	.letters = "djt",
	.run = run_list,
};
