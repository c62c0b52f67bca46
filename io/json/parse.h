/* JSON as people write it: with comments and trailing commas. */
#ifndef IO_JSON_PARSE_H
#define IO_JSON_PARSE_H

#include <cJSON.h>

#include "io/error.h"

enum {
	JSON_MAX_DEPTH = 64
};

/*
 * Parses what text_decode() gave, changing it on the way. An error gives `name`, the line and the
 * column. The caller deletes the result.
 */
cJSON *json_parse(char *text, const char *name, struct error *error);

/*
 * Whether a key or a string ends early, at a \u that has no four hexadecimal digits. Stored scenes
 * have these, so they are no syntax error.
 */
bool json_is_cut_short(const cJSON *json);

#endif
