// SPDX-License-Identifier: MIT
/*
 * The words of a parcel that differ between Androids: the head of the interface
 * token, and the stability that follows each object. A parcel is written before
 * it has a connection, so they are filled in when it is sent.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/connection.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"
#include "parcel/text.h"

/* The words of a token that come before the interface's name. */
enum {
	TOKEN_STRICT_MODE	= INT32_MIN,	/* gather violations, as native callers ask */
	TOKEN_NO_WORK_SOURCE	= -1,		/* since Android 10 */
	TOKEN_SYSTEM		= B_PACK_CHARS('S', 'Y', 'S', 'T'),	/* since Android 11 */
	TOKEN_VENDOR		= B_PACK_CHARS('V', 'N', 'D', 'R'),
	TOKEN_HOST_BUILD	= B_PACK_CHARS('U', 'N', 'K', 'N'),
};

#define PARTITION_OFFSET	(2 * sizeof(int32_t))

/* Android 12 has the stability in the top byte, and a version in the lowest. */
enum {
	ANDROID_12_SHIFT	= 24,
	ANDROID_12_VERSION	= 1,
};

static int32_t partition(unsigned int dialect)
{
	if (dialect & CB_HOST_BUILD)
		return TOKEN_HOST_BUILD;
	return dialect & CB_VENDOR ? TOKEN_VENDOR : TOKEN_SYSTEM;
}

int32_t cb_own_stability(unsigned int dialect)
{
	return dialect & CB_VENDOR ? CB_STABILITY_VENDOR : CB_STABILITY_SYSTEM;
}

static bool is_android_12(uint32_t stability)
{
	return stability >> ANDROID_12_SHIFT || stability == ANDROID_12_VERSION;
}

static uint32_t level_of(uint32_t stability)
{
	return is_android_12(stability) ? stability >> ANDROID_12_SHIFT : stability;
}

unsigned int cb_dialect_of(uint32_t stability)
{
	return (is_android_12(stability) ? CB_ANDROID_12 : 0) |
	       (level_of(stability) == CB_STABILITY_VENDOR ? CB_VENDOR : 0);
}

/* Stores nothing in the usual case, where threads may be sending one parcel together. */
static void set_word(uint8_t *at, uint32_t word)
{
	if (memcmp(at, &word, sizeof(word)))
		memcpy(at, &word, sizeof(word));
}

static void translate_stability(uint8_t *at, unsigned int dialect)
{
	struct flat_binder_object flat;
	uint32_t stability;

	memcpy(&flat, at - sizeof(flat), sizeof(flat));
	memcpy(&stability, at, sizeof(stability));
	if (flat.hdr.type == BINDER_TYPE_BINDER) {
		stability = level_of(stability);
		if (stability != CB_STABILITY_VINTF)
			stability = flat.binder ? cb_own_stability(dialect) : CB_STABILITY_NONE;
	}
	if (dialect & CB_ANDROID_12 && !is_android_12(stability))
		stability = stability << ANDROID_12_SHIFT | ANDROID_12_VERSION;
	set_word(at, stability);
}

void cb_parcel_translate(const struct cbinder_parcel *parcel, unsigned int dialect)
{
	if (parcel->starts_with_token)
		set_word(parcel->data + PARTITION_OFFSET, partition(dialect));
	for (size_t i = 0; i < parcel->stability_count; i++)
		translate_stability(parcel->data + parcel->stabilities[i], dialect);
}

int cb_write_token_in(struct cbinder_parcel *parcel, const char *interface, unsigned int dialect)
{
	const int32_t head[] = { TOKEN_STRICT_MODE, TOKEN_NO_WORK_SOURCE, partition(dialect) };

	cbinder_write_raw(parcel, head, sizeof(head));
	return cbinder_write_string(parcel, interface);
}

int cbinder_write_token(struct cbinder_parcel *parcel, const char *interface)
{
	bool first = !cbinder_parcel_size(parcel);
	int error = cb_write_token_in(parcel, interface, 0);

	if (!error && first)
		parcel->starts_with_token = true;
	return error;
}

struct cbinder_parcel *cbinder_request_new(const char *interface)
{
	struct cbinder_parcel *parcel = cbinder_parcel_new();

	cbinder_write_token(parcel, interface);
	return parcel;
}

/* A oneway call that was refused for a lack of memory would be lost, so this takes none. */
static int read_interface(struct cbinder_parcel *parcel, const char *interface)
{
	if (!cb_read_same_string(parcel, interface))
		return cb_read_failed(parcel, -EPROTOTYPE);
	return 0;
}

/* Reads the name if it stands at @position, which no object comes before. */
static bool read_old_token(struct cbinder_parcel *parcel, size_t position, const char *interface)
{
	struct cbinder_parcel trial = *parcel;

	trial.position = position;
	if (read_interface(&trial, interface))
		return false;
	parcel->position = trial.position;
	parcel->old = true;
	return true;
}

static bool is_partition(int32_t word)
{
	return word == TOKEN_SYSTEM || word == TOKEN_VENDOR || word == TOKEN_HOST_BUILD;
}

/* libgbinder sends the token of Android 8 unless it is configured. */
int cbinder_read_token(struct cbinder_parcel *parcel, const char *interface)
{
	int32_t ignored, third;

	cbinder_read_i32(parcel, &ignored);
	cbinder_read_i32(parcel, &ignored);
	if (cbinder_read_i32(parcel, &third))
		return cbinder_parcel_error(parcel);
	parcel->from_host_build = third == TOKEN_HOST_BUILD;
	if (is_partition(third))
		return read_interface(parcel, interface);
	if (read_old_token(parcel, parcel->position - 2 * sizeof(int32_t), interface) ||
	    read_old_token(parcel, parcel->position - sizeof(int32_t), interface))
		return 0;
	return cb_read_failed(parcel, -EPROTOTYPE);
}

void cb_describe_token(const struct cbinder_parcel *parcel, char *text, size_t size)
{
	struct cbinder_parcel trial = *parcel;
	int32_t head[3];
	char *name;

	cbinder_parcel_rewind(&trial);
	cbinder_read_raw(&trial, head, sizeof(head));
	cbinder_read_string(&trial, &name);
	if (!name)
		snprintf(text, size, "it has no token for that interface");
	else if (is_partition(head[2]))
		snprintf(text, size, "its token is for \"%s\"", name);
	else
		snprintf(text, size, "its token has the unknown header 0x%08x", head[2]);
	free(name);
}

/* Notes where the word is, for cb_parcel_translate(). The list doubles at powers of two. */
int cb_write_stability(struct cbinder_parcel *parcel, int32_t stability)
{
	size_t count, *list;

	if (cbinder_parcel_error(parcel) || parcel->old || cbinder_write_i32(parcel, stability))
		return cbinder_parcel_error(parcel);
	count = parcel->stability_count;
	if (!(count & (count - 1))) {
		list = reallocarray(parcel->stabilities, count ? 2 * count : 1, sizeof(*list));
		if (!list)
			return cb_write_failed(parcel, -ENOMEM);
		parcel->stabilities = list;
	}
	parcel->stabilities[parcel->stability_count++] = parcel->size - sizeof(stability);
	return 0;
}

int cb_read_stability(struct cbinder_parcel *parcel, int32_t *stability)
{
	if (cbinder_parcel_error(parcel) || !parcel->old)
		return cbinder_read_i32(parcel, stability);
	*stability = cb_own_stability(parcel->binder ? parcel->binder->dialect : 0);
	return 0;
}
