// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "forge.h"

enum piece { END, RAW, NUMBER, NAME, STRING, HANDLE, OWN, NOTHING, FD, WEAK, TOKEN, PIECES };

uint8_t next_byte(struct input *input)
{
	if (!input->size)
		return 0;
	input->size--;
	return *input->data++;
}

static void forge_raw(struct cbinder_parcel *parcel, struct input *input)
{
	size_t size = next_byte(input);
	uint8_t *to = cb_parcel_append(parcel, size);

	for (size_t i = 0; to && i < size; i++)
		to[i] = next_byte(input);
}

static void forge_string(struct cbinder_parcel *parcel, struct input *input)
{
	char text[UINT8_MAX + 1] = "";

	for (size_t i = 0, size = next_byte(input); i < size; i++)
		text[i] = next_byte(input);
	if (cbinder_write_string(parcel, text) == -EILSEQ)
		parcel->write_error = 0;
}

static void forge_handle(struct cbinder_parcel *parcel, struct cbinder *binder, uint32_t handle,
			 uint32_t type)
{
	struct cbinder_object *proxy = cb_proxy_get(binder, handle, CB_STABILITY_SYSTEM, 0);

	cbinder_write_object(parcel, proxy);
	memcpy(parcel->data + parcel->offsets[parcel->objects - 1], &type, sizeof(type));
	cbinder_put(proxy);
}

void forge(struct cbinder_parcel *parcel, struct input *input, struct cbinder_object *own)
{
	static const char *const names[] = { "a", "b", "c", "manager" };
	enum piece piece;

	while ((piece = next_byte(input) % PIECES) != END && parcel->objects < 64) {
		if (piece == RAW)
			forge_raw(parcel, input);
		else if (piece == NUMBER)
			cbinder_write_i32(parcel, (int8_t)next_byte(input));
		else if (piece == NAME)
			cbinder_write_string(parcel, names[next_byte(input) % 4]);
		else if (piece == STRING)
			forge_string(parcel, input);
		else if (piece == OWN || piece == NOTHING)
			cbinder_write_object(parcel, piece == OWN ? own : NULL);
		else if (piece == FD)
			cbinder_write_fd(parcel, STDERR_FILENO);
		else if (piece == TOKEN)
			cbinder_write_token(parcel, "a");
		else
			forge_handle(parcel, own->binder, 1 + next_byte(input) % FORGED_HANDLES,
				     piece == WEAK ? BINDER_TYPE_WEAK_HANDLE : BINDER_TYPE_HANDLE);
	}
}

void receive_cut(struct cbinder_parcel *parcel, const struct cbinder_parcel *source,
		 struct input *input)
{
	size_t cut = next_byte(input);

	cut = cut < 224 ? 0 : cut - 223;
	receive(parcel, source, source->size - (cut < source->size ? cut : source->size));
}
