/* SPDX-License-Identifier: MIT */
/*
 * One record of our format: its type, then key=value words. The driver gives it a
 * line, but a copy may have been wrapped anywhere, or had its lines run together.
 */
#ifndef PASTED_REJOIN_H
#define PASTED_REJOIN_H

#include "pasted/input.h"
#include "pasted/words.h"
#include "state/schema.h"
#include "state/state.h"

struct record {
	const struct record_type *type;
	const char *at;
	long long owner;	/* 0 if it names none */
	union {
		struct header header;
		struct end end;
		struct context context;
		struct proc proc;
		struct thread thread;
		struct node node;
		struct ref ref;
		struct buffer buffer;
		struct call call;
		struct failure failure;
		struct process process;
		struct process_name process_name;
		struct node_name node_name;
	} as;
};

/*
 * Reads the record that begins with @word, and returns the word after it. Its text
 * goes into @state's keeping, and what it lacks is a loss of @input's.
 */
struct word read_record(struct record *record, struct word word, struct state *state,
			struct input *input);

#endif
