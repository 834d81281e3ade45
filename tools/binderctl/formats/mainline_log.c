// SPDX-License-Identifier: MIT
/* Mainline's failed_transaction_log. */
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "base/records.h"
#include "formats/mainline.h"
#include "formats/mainline_failure.h"
#include "pasted/input.h"
#include "pasted/pattern.h"
#include "state/state.h"
#include "state/terms.h"

/* Moves @at past the id and the kind of an entry. Returns KIND_OTHER if there is none. */
static enum kind parse_head(const char **at, long long *id)
{
	static const struct {
		const char *pattern;
		enum kind kind;
	} heads[] = {
		{ "%d: call", KIND_SYNC },
		{ "%d: async", KIND_ONEWAY },
		{ "%d: reply", KIND_REPLY },
	};
	const char *digits = *at + strspn(*at, BLANKS);
	struct captures got;

	/* The end of a wrapped line's last number is not the start of the next one's id. */
	if (digits[strspn(digits, "0123456789")] != ':')
		return KIND_OTHER;
	for (size_t i = 0; i < ARRAY_SIZE(heads); i++) {
		if (match(at, heads[i].pattern, &got)) {
			*id = got.numbers[0];
			return heads[i].kind;
		}
	}
	return KIND_OTHER;
}

enum column {
	FROM_PID, FROM_TID, TO_PID, TO_TID, NODE, HANDLE, DATA_SIZE, OFFSETS_SIZE, RESULT, ERROR,
};

#define ENTRY	"from %d:%d to %d:%d context %s node %d handle %d size %d:%d ret %d/%d l="

static void add_failure(struct state *state, long long id, enum kind kind,
			const struct captures *entry)
{
	struct failure *failure = state_add(state, &state->failures, sizeof(*failure));
	const long long *number = entry->numbers;
	enum target target = TO_OBJECT;

	if (kind == KIND_REPLY)
		target = TO_CALLER;
	else if (!number[NODE])
		target = number[HANDLE] ? TO_NO_NODE : TO_MANAGER;
	*failure = blank_failure(kind);
	failure->seq = id;
	failure->id = id;
	failure->context = state_keep(state, entry->word);
	failure->context_id = mainline_context(state, entry->word);
	failure->from_pid = number[FROM_PID];
	failure->from_tid = number[FROM_TID];
	failure->to_pid = number[TO_PID];
	failure->handle = number[HANDLE];
	failure->node = number[NODE];
	failure->size = number[DATA_SIZE] + number[OFFSETS_SIZE];
	set_outcome(failure, number[RESULT], number[ERROR], target);
}

/*
 * A bug report also has transaction_log, in the same format. So entries that did not fail are
 * skipped, and so is an id that was seen before.
 */
bool parse_mainline_log(struct state *state, struct input *input)
{
	const char *title = strstr(input->text, MAINLINE_LOG_TITLE), *at;
	struct name_set ids = { 0 };
	bool found = title;

	for (const char *line = input->text; line; line = next_line(at)) {
		struct captures entry;
		enum kind kind;
		long long id;

		at = line;
		kind = parse_head(&at, &id);
		if (kind == KIND_OTHER)
			continue;
		found = true;
		if (!match(&at, ENTRY, &entry))
			input_loss(input, line, "this entry is cut short");
		else if (entry.numbers[RESULT] && is_new_number(&ids, id))
			add_failure(state, id, kind, &entry);
	}
	if (title)
		check_saved_end(input, title);
	name_set_free(&ids);
	return found;
}
