/* SPDX-License-Identifier: MIT */
/* Arrays, and ways to search them whose cost no input can drive past a logarithm. */
#ifndef BASE_RECORDS_H
#define BASE_RECORDS_H

#include <stdbool.h>
#include <stddef.h>

/* An array of one kind of struct. Adding to it may move it. */
struct records {
	void *items;
	size_t count;
};

/* Returns a new last item, zeroed. */
void *add_record(struct records *records, size_t size);
void sort_records(struct records *records, size_t size,
		  int (*compare)(const void *left, const void *right));
void sort_strings(struct records *strings);

static inline void *record_after(const struct records *records, const void *item, size_t size)
{
	size_t next = item ? (size_t)((char *)item - (char *)records->items) + size : 0;

	return next < records->count * size ? (char *)records->items + next : NULL;
}

/* @item is NULL after a loop that ran to its end. */
#define for_each_record(item, records) \
	for (void *at_##item = NULL; \
	     (item = at_##item = record_after(records, at_##item, sizeof(item[0])));)

/* For qsort(). */
static inline int compare_numbers(long long left, long long right)
{
	return (left > right) - (left < right);
}

struct key {
	long long parts[4];
};

#define KEY(...)	((struct key) { { __VA_ARGS__ } })

struct index_entry {
	struct key key;
	size_t order;
	void *item;
};

/* Add all, sort, and then search. Items with one key keep the order of their adding. */
struct index {
	struct records entries;
};

void index_add(struct index *index, struct key key, const void *item);
void index_sort(struct index *index);
void index_free(struct index *index);

/* The first entry with @key or a greater one, and the entry after another; or NULL. */
const struct index_entry *index_from(const struct index *index, struct key key);
const struct index_entry *index_after(const struct index *index, const struct index_entry *entry);

/* The first entry with @key, and the next with the same key; or NULL. */
const struct index_entry *index_first(const struct index *index, struct key key);
const struct index_entry *index_next(const struct index *index, const struct index_entry *entry);

/* The first item with @key, or NULL. */
void *index_find(const struct index *index, struct key key);

/* Strings, numbered from 1 in the order of their adding. */
struct name_set {
	void *root;
	size_t count;
};

/* Adds a copy of @name if it is new. */
size_t name_number(struct name_set *set, const char *name);
bool is_new_name(struct name_set *set, const char *name);
bool is_new_number(struct name_set *set, unsigned long long number);

/* Its number, or 0 if it is not in @set. */
size_t find_name(const struct name_set *set, const char *name);
void name_set_free(struct name_set *set);

#endif
