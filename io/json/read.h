/*
 * Typed reading of a JSON tree, with errors that give the file and the path.
 *
 * The first error sticks. After it every getter returns its fallback, so that a loader can read a
 * whole object and look for failure once.
 */
#ifndef IO_JSON_READ_H
#define IO_JSON_READ_H

#include <cJSON.h>

#include "io/error.h"
#include "io/names.h"
#include "io/notes.h"
#include "io/spelling.h"

struct json_file {
	const char *name;
	struct error *error;
	struct notes *notes;
	/* For an unknown key or name, once all the valid ones have been offered. */
	struct advice (*advise)(const struct spelling *spelling);
	bool failed;
	/* A tsearch() tree that identifies the strings which a bad \u escape has cut short. */
	void *cut_strings;
};

/*
 * Parses text as json_parse() does, and adds a note to the file for each key and string that a bad
 * \u escape cuts short. Returns a tree that the caller deletes, or NULL after failing the file.
 * Call json_file_finish() when the tree has been read.
 */
cJSON *json_file_parse(struct json_file *file, char *text);
void json_file_finish(struct json_file *file);

/* A place in the tree. It must not outlive its parent. */
struct json_node {
	struct json_file *file;
	const struct json_node *parent;
	const cJSON *json; /* NULL if the key is absent */
	const char *key;   /* NULL in an array */
	uint32_t index;
};

/* A key whose value is null counts as absent. */
struct json_node node_member(const struct json_node *object, const char *key);
/* For walking an array or an object: `for (item = node_first(..); item.json; node_next(&item))`. */
/* Whether a key is there with the value null, which node_member() takes as absent. */
bool node_is_null(const struct json_node *object, const char *key);
struct json_node node_first(const struct json_node *container);
void node_next(struct json_node *item);

static inline bool node_has(const struct json_node *object, const char *key)
{
	return node_member(object, key).json != NULL;
}

static inline bool node_ok(const struct json_node *node)
{
	return !node->file->failed;
}

/* "posts[0].adf_buffers[1]" */
void node_path(const struct json_node *node, char *text, size_t size);
/* Both return false. The second puts the place in front of what is in the file's error. */
bool node_fail(const struct json_node *node, const char *format, ...) PRINTF_LIKE(2, 3);
bool node_fail_within(const struct json_node *node);
bool node_fail_unknown(const struct json_node *node, const char *what, const char *given,
		       const char *advice);

void node_note(const struct json_node *node, const char *format, ...) PRINTF_LIKE(2, 3);
/* Returns whether the node is a string whose key or value a bad \u escape has cut short. */
bool node_is_cut_short(const struct json_node *node);

bool key_is_ignored(const char *key);
/* Whether it is there and an object. It may have only `keys`, which end with NULL, once each. */
bool node_is_object(const struct json_node *node, const char *const keys[]);
/* The length of an array with `min` to `max` items; 0 if it is absent. */
uint32_t node_length(const struct json_node *node, uint32_t min, uint32_t max);
bool node_require(const struct json_node *object, const char *key);

/* Whether it is a number, or a string that holds one. */
bool node_is_number(const struct json_node *node, double *value);

/* Each reads `key` of an object or, if that is NULL, the node itself. */
double get_number(const struct json_node *node, const char *key, double min, double max,
		  double fallback);
uint64_t get_integer(const struct json_node *node, const char *key, uint64_t max,
		     uint64_t fallback);
uint32_t get_u32(const struct json_node *node, const char *key, uint32_t fallback);
bool get_bool(const struct json_node *node, const char *key, bool fallback);
const char *get_string(const struct json_node *node, const char *key); /* or NULL */
/* "#rrggbb" or "#rrggbbaa", as 0xRRGGBBAA. */
uint32_t get_color(const struct json_node *node, const char *key, uint32_t fallback);
/* The place of a string among `count` choices, in any letter case. */
uint32_t get_choice(const struct json_node *node, const char *key, const char *const choices[],
		    size_t count, uint32_t fallback);
/* One name, or NULL. */
const struct name *get_name(const struct json_node *node, const char *key,
			    const struct name_list *list);
/* "A | B" or ["A", "B"]. */
uint32_t get_set(const struct json_node *node, const char *key, const struct name_list *list,
		 uint32_t fallback);

#endif
