// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/records.h"
#include "base/status.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/containers.h"
#include "source/container_choice.h"
#include "state/state.h"

#define MAX_OFFERED	8

static void add_choice(struct records *choices, struct chosen_container choice)
{
	if (*choice.label)
		*(struct chosen_container *)add_record(choices, sizeof(choice)) = choice;
}

static struct records running_choices(void)
{
	struct records containers = find_containers(), choices = { 0 };
	const struct container *container;

	for_each_record(container, &containers) {
		add_choice(&choices, (struct chosen_container) {
			text("%s", container->label), container->init
		});
	}
	containers_free(&containers);
	return choices;
}

static struct records saved_choices(const struct state *state)
{
	const struct process_name *name;
	struct records choices = { 0 };
	struct name_set seen = { 0 };

	for_each_record(name, &state->process_names) {
		if (is_new_name(&seen, name->container))
			add_choice(&choices, (struct chosen_container) { name->container });
	}
	name_set_free(&seen);
	return choices;
}

/* Finds the label @word, or else the only one that is @word#PID. */
static const struct chosen_container *pick(const struct records *choices, const char *word)
{
	const struct chosen_container *choice, *namesake = NULL;
	const char *offers[MAX_OFFERED];
	size_t count = 0, offered = 0;

	for_each_record(choice, choices) {
		if (is_spelt(choice->label, word))
			return choice;
		if (!is_spelt(before(choice->label, "#"), word))
			continue;
		namesake = choice;
		if (offered < MAX_OFFERED)
			offers[offered++] = printable(choice->label);
		count++;
	}
	if (count > 1)
		errx(STATUS_USAGE, "%zu containers are called '%s'; choose one of %s%s", count,
		     printable(word), joined(offers, offered, ", "),
		     count > offered ? ", ..." : "");
	return namesake;
}

bool find_container(const struct state *state, const char *word, struct chosen_container *chosen)
{
	struct records choices = state && !state->live ? saved_choices(state) : running_choices();
	const struct chosen_container *choice = pick(&choices, word);
	bool found = choice;

	if (found)
		*chosen = *choice;
	free(choices.items);
	return found;
}

bool is_runtimes_name(const char *word)
{
	struct records containers = find_containers();
	const struct container *container;
	bool found = false;

	for_each_record(container, &containers)
		found |= container->is_named_by_runtime && !strcmp(container->label, word);
	containers_free(&containers);
	return found;
}
