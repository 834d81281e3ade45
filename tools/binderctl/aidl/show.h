/* SPDX-License-Identifier: MIT */
/* Decoded calls and replies, as printable text on one line and as JSON. */
#ifndef AIDL_SHOW_H
#define AIDL_SHOW_H

#include "aidl/decode.h"

/*
 * acquireWakeLock(lock=<binder 7>, flags=1, tag="sync", ws=<WorkSource: layout unknown>, ...)
 * If decoding stopped, the text says where and why.
 */
const char *aidl_call_text(const struct aidl_method *method, const struct aidl_decoded *call);

/* One of: true; 3, names=["a"]; void; EX_SECURITY "no permission" */
const char *aidl_reply_text(const struct aidl_decoded *reply);

/*
 * These add keys to the JSON object that is open. A call has "arguments" and a reply
 * "results", each a list of {"name", "type", "value"}; a return value's name is "return".
 * A reply that throws also has "exception". If decoding stopped, both have "undecoded",
 * with "cause" and "message".
 */
void aidl_call_json(const struct aidl_decoded *call);
void aidl_reply_json(const struct aidl_decoded *reply);

/* The key "exception" alone. */
void aidl_exception_json(const struct aidl_exception *exception);

#endif
