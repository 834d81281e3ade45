// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/records.h"

void *add_record(struct records *records, size_t size)
{
	records->items = grow(records->items, records->count, size);
	return (char *)records->items + records->count++ * size;
}

void sort_records(struct records *records, size_t size,
		  int (*compare)(const void *left, const void *right))
{
	if (records->count)
		qsort(records->items, records->count, size, compare);
}

static int by_string(const void *left, const void *right)
{
	return strcmp(*(const char *const *)left, *(const char *const *)right);
}

void sort_strings(struct records *strings)
{
	sort_records(strings, sizeof(const char *), by_string);
}

static int compare_keys(const struct key *left, const struct key *right)
{
	for (size_t i = 0; i < ARRAY_SIZE(left->parts); i++) {
		if (left->parts[i] != right->parts[i])
			return compare_numbers(left->parts[i], right->parts[i]);
	}
	return 0;
}

static int compare_entries(const void *left, const void *right)
{
	const struct index_entry *a = left, *b = right;

	return compare_keys(&a->key, &b->key) ?: compare_numbers(a->order, b->order);
}

void index_add(struct index *index, struct key key, const void *item)
{
	struct index_entry *entry = add_record(&index->entries, sizeof(*entry));

	*entry = (struct index_entry) { key, index->entries.count, (void *)item };
}

void index_sort(struct index *index)
{
	sort_records(&index->entries, sizeof(struct index_entry), compare_entries);
}

void index_free(struct index *index)
{
	free(index->entries.items);
	*index = (struct index) { 0 };
}

const struct index_entry *index_from(const struct index *index, struct key key)
{
	const struct index_entry *entries = index->entries.items;
	size_t low = 0, high = index->entries.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare_keys(&entries[middle].key, &key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < index->entries.count ? &entries[low] : NULL;
}

const struct index_entry *index_after(const struct index *index, const struct index_entry *entry)
{
	return record_after(&index->entries, entry, sizeof(*entry));
}

const struct index_entry *index_first(const struct index *index, struct key key)
{
	const struct index_entry *entry = index_from(index, key);

	return entry && !compare_keys(&entry->key, &key) ? entry : NULL;
}

const struct index_entry *index_next(const struct index *index, const struct index_entry *entry)
{
	const struct index_entry *next = index_after(index, entry);

	return next && !compare_keys(&next->key, &entry->key) ? next : NULL;
}

void *index_find(const struct index *index, struct key key)
{
	const struct index_entry *entry = index_first(index, key);

	return entry ? entry->item : NULL;
}

struct numbered_name {
	size_t number;
	char name[];
};

static int compare_names(const void *left, const void *right)
{
	const struct numbered_name *a = left, *b = right;

	return strcmp(a->name, b->name);
}

static struct numbered_name *numbered_name_new(const char *name)
{
	size_t size = strlen(name) + 1;
	struct numbered_name *new = checked(malloc(sizeof(*new) + size));

	memcpy(new->name, name, size);
	return new;
}

size_t name_number(struct name_set *set, const char *name)
{
	struct numbered_name *new = numbered_name_new(name), **found;

	found = checked(tsearch(new, &set->root, compare_names));
	if (*found == new)
		new->number = ++set->count;
	else
		free(new);
	return (*found)->number;
}

bool is_new_name(struct name_set *set, const char *name)
{
	size_t before = set->count;

	return name_number(set, name) > before;
}

bool is_new_number(struct name_set *set, unsigned long long number)
{
	char digits[24];

	snprintf(digits, sizeof(digits), "%llu", number);
	return is_new_name(set, digits);
}

size_t find_name(const struct name_set *set, const char *name)
{
	struct numbered_name *wanted = numbered_name_new(name), **found;

	found = tfind(wanted, &set->root, compare_names);
	free(wanted);
	return found ? (*found)->number : 0;
}

void name_set_free(struct name_set *set)
{
	tdestroy(set->root, free);
	*set = (struct name_set) { 0 };
}
