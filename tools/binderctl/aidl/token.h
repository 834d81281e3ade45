/* SPDX-License-Identifier: MIT */
/* What a call says about itself, with no .aidl file. */
#ifndef AIDL_TOKEN_H
#define AIDL_TOKEN_H

#include <stddef.h>
#include <stdint.h>

#include "aidl/payload.h"

struct aidl_token {
	const char *interface;	/* temporary, and printable ASCII; NULL if there is no token */
	enum aidl_dialect dialect;
	size_t size;		/* where the arguments begin */
};

/* A token that the capture has cut short counts as none. */
struct aidl_token aidl_read_token(uint32_t code, const struct aidl_payload *call);

/* "PING_TRANSACTION" and the like, for the codes that libbinder answers itself; or NULL. */
const char *aidl_special_name(uint32_t code);

#endif
