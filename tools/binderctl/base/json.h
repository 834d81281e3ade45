/* SPDX-License-Identifier: MIT */
/* JSON on standard output. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <stdbool.h>

#define JSON_MAX_DEPTH	80

/* @key is NULL at the top and inside an array. Each value at the top is one line. */
void json_object(const char *key);
void json_array(const char *key);
void json_end(void);
void json_text(const char *key, const char *raw);
/* null if @raw is "". */
void json_name(const char *key, const char *raw);
void json_number(const char *key, long long value);
void json_literal(const char *key, const char *json);
void json_bool(const char *key, bool value);

#endif
