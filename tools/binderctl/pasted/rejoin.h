/* SPDX-License-Identifier: MIT */
/*
 * One record of our format: its type, then key=value words. The driver gives it a
 * line, but a copy may have been wrapped anywhere, or had its lines run together.
 */
#ifndef WORDS_H
#define WORDS_H

#include "fields.h"
#include "input.h"

struct word {
	const char *at;
	size_t length;		/* 0 at the end of the text */
	size_t breaks;		/* the line breaks since the word before */
	size_t key_length;	/* 0 unless it is key=value */
};

/* The first word at or after @from. */
struct word word_at(const char *from);
struct word word_after(struct word word);
bool word_is(struct word word, const char *string);
bool is_lower_case(struct word word);

/* The type of the record that begins with @word, or NULL. */
const struct record_type *record_type_at(struct word word);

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
	} as;
};

/*
 * Reads the record that begins with @word, and returns the word after it. Its text
 * goes into @state's keeping, and what it lacks is a loss of @input's.
 */
struct word read_record(struct record *record, struct word word, struct state *state,
			struct input *input);

#endif
