/*
 * Typed reading of a JSON tree, with errors that give the file and the JSON path.
 *
 * Only a file's first error is kept. After an error every getter returns its fallback value, so a
 * loader can read a whole object and check for failure once.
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
	/*
	 * A callback that returns advice for an unknown key or name. It is called after every valid
	 * name has been passed to spelling_offer().
	 */
	struct advice (*advise)(const struct spelling *spelling);
	bool failed;
	/* A tsearch() tree that identifies the strings which a bad \u escape has cut short. */
	void *cut_strings;
};

/*
 * Parses text as json_parse() does, and adds a note for the user about each key and string that a
 * malformed \u escape truncates. Returns a tree that the caller deletes, or NULL after recording an
 * error in `file`. Call json_file_finish() when the tree has been read.
 */
cJSON *json_file_parse(struct json_file *file, char *text);
void json_file_finish(struct json_file *file);

/* A location in a JSON tree. A node must not outlive its parent node. */
struct json_node {
	struct json_file *file;
	const struct json_node *parent;
	const cJSON *json; /* The JSON value, or NULL if its key is absent. */
	/* The key of a JSON object's member, or NULL for an item of an array. */
	const char *key;
	uint32_t index;
};

/* Returns the node for one key of a JSON object. A key whose value is null counts as absent. */
struct json_node node_member(const struct json_node *object, const char *key);
/* Returns whether an object has a key with the value null, which node_member() takes as absent. */
bool node_is_null(const struct json_node *object, const char *key);
/*
 * node_first() and node_next() walk the items of an array or the members of an object:
 * `for (item = node_first(&container); item.json; node_next(&item))`. The walk ends at an error.
 */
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

/* Writes a node's JSON path, such as "posts[0].adf_buffers[1]", into `text`. */
void node_path(const struct json_node *node, char *text, size_t size);
/*
 * Records an error for the node's JSON file, with a message and the node's path, unless the file
 * has an error already. Returns false.
 */
bool node_fail(const struct json_node *node, const char *format, ...) PRINTF_LIKE(2, 3);
/*
 * Marks the node's JSON file as failed, and puts the file's name and the node's path in front of
 * the message that is already in the file's error. Returns false.
 */
bool node_fail_within(const struct json_node *node);
/* Records the error `unknown WHAT "GIVEN"; ADVICE` at a JSON node. Returns false. */
bool node_fail_unknown(const struct json_node *node, const char *what, const char *given,
		       const char *advice);

void node_note(const struct json_node *node, const char *format, ...) PRINTF_LIKE(2, 3);
/* Returns whether the node is a string whose key or value a bad \u escape has cut short. */
bool node_is_cut_short(const struct json_node *node);

/* Returns whether a key is only a comment: "comment", "$schema" or a key that starts with "_". */
bool key_is_ignored(const char *key);
/*
 * Returns whether the node is present and is an object; any other type is an error. Unless `keys`
 * is NULL, a repeated key, or a key outside that NULL-terminated list, is an error too.
 */
bool node_is_object(const struct json_node *node, const char *const keys[]);
/*
 * Returns the length of an array, or 0 if the node is absent. Fewer than `min` items or more than
 * `max` is an error.
 */
uint32_t node_length(const struct json_node *node, uint32_t min, uint32_t max);
bool node_require(const struct json_node *object, const char *key);

/* Returns whether the node is a number, or a string that holds a number, and sets `*value`. */
bool node_is_number(const struct json_node *node, double *value);

/*
 * Each get_*() function reads member `key` of a JSON object, or the node itself if `key` is NULL.
 * It returns `fallback` if the value is absent, and records an error if the value is invalid.
 */
double get_number(const struct json_node *node, const char *key, double min, double max,
		  double fallback);
uint64_t get_integer(const struct json_node *node, const char *key, uint64_t max,
		     uint64_t fallback);
uint32_t get_u32(const struct json_node *node, const char *key, uint32_t fallback);
bool get_bool(const struct json_node *node, const char *key, bool fallback);
/* Returns a string that the JSON tree owns, or NULL if the value is absent or is not a string. */
const char *get_string(const struct json_node *node, const char *key);
/* Reads a colour written as "#rrggbb" or "#rrggbbaa", and returns it as 0xRRGGBBAA. */
uint32_t get_color(const struct json_node *node, const char *key, uint32_t fallback);
/* Returns the index of a string among `count` choices, ignoring letter case. */
uint32_t get_choice(const struct json_node *node, const char *key, const char *const choices[],
		    size_t count, uint32_t fallback);
/*
 * Reads a JSON string, and returns the entry of `list` with that name, or NULL if the value is
 * absent or unknown.
 */
const struct name *get_name(const struct json_node *node, const char *key,
			    const struct name_list *list);
/* Reads a set of names, written as "A | B" or ["A", "B"], and returns the OR of their values. */
uint32_t get_set(const struct json_node *node, const char *key, const struct name_list *list,
		 uint32_t fallback);

#endif
