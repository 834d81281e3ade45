// SPDX-License-Identifier: MIT
/* What the readers of mainline's files share. */
#include <stddef.h>
#include <string.h>

#include "base/records.h"
#include "formats/mainline.h"
#include "formats/own_format.h"
#include "pasted/input.h"
#include "state/state.h"

const char *next_line(const char *at)
{
	at = strchrnul(at, '\n');
	at += strspn(at, BLANKS);
	return *at ? at : NULL;
}

long long mainline_context(struct state *state, const char *name)
{
	size_t known = state->context_names.count, id = name_number(&state->context_names, name);
	struct context *context;

	if (id > known) {
		context = state_add(state, &state->contexts, sizeof(*context));
		context->id = id;
		context->name = state_keep(state, name);
		context->dev = "";
		context->alias = "";
	}
	return id;
}

void check_saved_end(struct input *input, const char *at)
{
	if (!find_header(input->text, part_name(PART_SAVED)))
		return;
	while (at && (strncmp(at, "end", 3) || !strchr(BLANKS, at[3])))
		at = next_line(at);
	if (!at)
		input_loss(input, input_end(input),
			   "the file is cut off here, before its line 'end'");
}
