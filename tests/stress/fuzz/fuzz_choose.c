// SPDX-License-Identifier: MIT
/* From genes to values, objects and transactions. */
#include <string.h>
#include <unistd.h>

#include "fuzz.h"

static __u8 bulk[2 * MAP_BYTES];

__u32 choose(struct player *player, __u32 options)
{
	const size_t count = sizeof(player->step->genes), gene = player->gene++;

	return (__u8)(player->step->genes[gene % count] + 37 * (gene / count)) % options;
}

bool errs(struct player *player)
{
	return choose(player, 256) >= 254;
}

__u64 mostly(struct player *player, __u64 value)
{
	static const __u64 boundaries[] = {
		0, 4096, MAP_BYTES / 2, MAP_BYTES, 1ULL << 31, 1ULL << 32, 1ULL << 61, 1ULL << 62,
		1ULL << 63,
	};
	static const int steps[] = { 0, 1, -1, 4, -4, 8, -8, 24, -24, 40, -40 };

	if (!errs(player))
		return value;
	if (choose(player, 2))
		value = boundaries[choose(player, ARRAY_LENGTH(boundaries))];
	return value + steps[choose(player, ARRAY_LENGTH(steps))];
}

void remember(struct memory *memory, __u64 value)
{
	memory->values[memory->count++ % ARRAY_LENGTH(memory->values)] = value;
}

__u64 recall(struct player *player, const struct memory *memory)
{
	const size_t size = ARRAY_LENGTH(memory->values);
	const size_t known = memory->count < size ? memory->count : size;

	return mostly(player, known ? memory->values[choose(player, known)] : 0);
}

/* A node's cookie is its address too, unless a mistake is chosen. */
__u64 choose_node(struct player *player)
{
	return mostly(player, 0x100 * choose(player, 6));
}

__u32 choose_node_flags(struct player *player)
{
	if (choose(player, 4))
		return FLAT_BINDER_FLAG_ACCEPTS_FDS;
	return choose(player, 256) | choose(player, 32) << 8;
}

static int choose_fd(struct player *player)
{
	if (choose(player, 4))
		return mostly(player, STDIN_FILENO);
	return player->actors[choose(player, ACTORS)].device->fd;
}

/* Where the next fixup may go: the driver wants them in order. */
struct lineage {
	bool exists;
	size_t parent;
	size_t offset;
};

static void add_block(struct player *player, struct parcel *parcel, struct lineage *lineage)
{
	struct binder_buffer_object object = {
		.hdr.type = BINDER_TYPE_PTR,
		.buffer = mostly(player, to_address(parcel->block)),
		.length = mostly(player, sizeof(parcel->block) - (choose(player, 4) ? 0 : 3)),
	};
	size_t index;

	if (lineage->exists ? choose(player, 4) : errs(player)) {
		object.flags = mostly(player, BINDER_BUFFER_FLAG_HAS_PARENT);
		object.parent = choose(player, 16) ? mostly(player, lineage->parent) :
						     choose(player, 8);
		object.parent_offset = mostly(player, lineage->offset);
		lineage->offset += sizeof(binder_uintptr_t);
	}
	index = payload_object(&parcel->payload, &object, sizeof(object));
	parcel->payload.blocks_size += (object.length + 7) & ~7;
	if (!object.flags || choose(player, 2))
		*lineage = (struct lineage){ .exists = true, .parent = index };
}

static void add_fd_array(struct player *player, struct parcel *parcel, struct lineage *lineage)
{
	const size_t count = choose(player, 4);

	if (!lineage->exists && !errs(player))
		add_block(player, parcel, lineage);
	parcel->block[lineage->offset / sizeof(int) % ARRAY_LENGTH(parcel->block)] =
		choose_fd(player);
	payload_fd_array(&parcel->payload, mostly(player, count), mostly(player, lineage->parent),
			 mostly(player, lineage->offset));
	lineage->offset += count * sizeof(int);
}

static void add_object(struct player *player, struct actor *actor, struct parcel *parcel,
		       struct lineage *lineage)
{
	struct payload *payload = &parcel->payload;
	const bool weak = !choose(player, 4);
	__u64 node;

	switch (choose(player, 8)) {
	case 0:
	case 1:
		node = choose_node(player);
		payload_binder(payload,
			       mostly(player, weak ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER),
			       choose_node_flags(player), node, mostly(player, node));
		break;
	case 2:
	case 3:
		payload_handle(payload, weak ? BINDER_TYPE_WEAK_HANDLE : BINDER_TYPE_HANDLE,
			       recall(player, &actor->handles));
		break;
	case 4:
		payload_fd(payload, choose_fd(player));
		break;
	case 5:
		add_fd_array(player, parcel, lineage);
		break;
	default:
		add_block(player, parcel, lineage);
	}
}

static __u32 choose_flags(struct player *player)
{
	__u32 flags = choose(player, 2) ? TF_ONE_WAY : 0;

	if (choose(player, 8))
		flags |= TF_ACCEPT_FDS;
	if (!choose(player, 3))
		flags |= TF_UPDATE_TXN;
	else if (!choose(player, 3))
		flags |= choose(player, 256) & ~(TF_ONE_WAY | TF_ACCEPT_FDS);
	return flags;
}

struct binder_transaction_data_sg choose_transaction(struct player *player, struct actor *actor)
{
	struct parcel *parcel = &player->parcels[player->next_parcel++ %
						 ARRAY_LENGTH(player->parcels)];
	const __u32 handle = recall(player, &actor->handles), flags = choose_flags(player);
	struct payload *payload = &parcel->payload;
	struct binder_transaction_data_sg sg;
	struct binder_transaction_data *txn = &sg.transaction_data;
	struct lineage lineage = {};

	payload_reset(payload);
	memset(parcel->block, 0, sizeof(parcel->block));
	for (int objects = choose(player, 2) ? choose(player, 8) : 0; objects; objects--) {
		/* Gaps of all sizes put objects across the edges of pages. */
		payload_bytes(payload, bulk, choose(player, 8) ? 0 : choose(player, 256));
		add_object(player, actor, parcel, &lineage);
	}
	if (payload->objects) {
		binder_size_t *offset = &payload->offsets[choose(player, payload->objects)];

		*offset = mostly(player, *offset);
	}

	sg = transaction_of(handle, choose(player, 2), flags, payload);
	if (!payload->objects && !choose(player, 4)) {
		txn->data.ptr.buffer = to_address(bulk);
		txn->data_size = choose(player, 256) << choose(player, 9);
	}
	txn->data_size = mostly(player, txn->data_size);
	txn->offsets_size = mostly(player, txn->offsets_size);
	sg.buffers_size = mostly(player, sg.buffers_size);
	if (errs(player)) {
		/* Nowhere, or a part of a mapping that may have no page behind it. */
		const __u64 address = choose(player, 2) ? 8 : to_address(actor->device->map);

		*(choose(player, 2) ? &txn->data.ptr.buffer : &txn->data.ptr.offsets) = address;
	}
	return sg;
}
