/*
 * Helpers that build and print JSON. cJSON's functions accept a NULL container, so a caller can
 * build a whole tree and check for lack of memory once, at the end.
 */
#ifndef IO_JSON_WRITE_H
#define IO_JSON_WRITE_H

#include <cJSON.h>

#include "io/file.h"

/*
 * Returns a new JSON string, which the caller owns. Bytes that are not UTF-8 are taken as Latin-1,
 * and a NULL `text` gives JSON's null.
 */
cJSON *json_text(const char *text);
void json_add_text(cJSON *object, const char *key, const char *text);
void json_add_integer(cJSON *object, const char *key, uint64_t value);
/* Adds an integer to an object, or adds JSON's null if the value is negative. */
void json_add_or_null(cJSON *object, const char *key, int64_t value);
void json_add_crc(cJSON *object, const char *key, uint32_t crc);
void json_add_integers(cJSON *object, const char *key, const uint32_t *values, size_t count);
/* Appends an empty object to an array, and returns the object, which the array owns. */
cJSON *json_append_object(cJSON *array);

/*
 * Prints JSON for people to read, with each object of an array on its own line. Does not print a
 * final newline.
 */
void json_print(FILE *file, const cJSON *json, uint32_t indent);
/*
 * Writes a JSON document to a file. Takes ownership of `json`; a NULL `json` means that building
 * the document ran out of memory.
 */
bool json_save(const char *path, enum path_kind kind, cJSON *json, struct error *error);

#endif
