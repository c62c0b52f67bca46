/* Building and printing JSON. cJSON takes NULL for any object, so only results need checking. */
#ifndef IO_JSON_WRITE_H
#define IO_JSON_WRITE_H

#include <cJSON.h>

#include "io/file.h"

/* Any bytes: those that are not UTF-8 are taken as Latin-1. NULL gives null. */
cJSON *json_text(const char *text);
void json_add_text(cJSON *object, const char *key, const char *text);
void json_add_integer(cJSON *object, const char *key, uint64_t value);
/* A negative value gives null. */
void json_add_or_null(cJSON *object, const char *key, int64_t value);
void json_add_crc(cJSON *object, const char *key, uint32_t crc);
void json_add_integers(cJSON *object, const char *key, const uint32_t *values, size_t count);
/* Appends a new object to an array. */
cJSON *json_append_object(cJSON *array);

/* Prints for people to read: a list of objects has one on each line. No newline follows. */
void json_print(FILE *file, const cJSON *json, uint32_t indent);
/* Prints a whole document. It deletes the tree, and takes NULL as lack of memory. */
bool json_save(const char *path, enum path_kind kind, cJSON *json, struct error *error);

#endif
