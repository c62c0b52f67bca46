/* Ranges, written {"from": A, "to": B}: numbers that change over the repetitions of a post. */
#ifndef SCENE_LOAD_RANGE_H
#define SCENE_LOAD_RANGE_H

#include "io/json/read.h"

struct number_range {
	cJSON *number;	     /* The JSON number that has replaced the range in the tree. */
	const cJSON *member; /* The post's top-level member that is, or contains, the range. */
	double from, to;
	bool whole;
};

/* The ranges of one post. Initialise the struct with zeros. */
struct number_ranges {
	struct number_range *items;
	size_t count, capacity;
};

/*
 * Replaces each range in a post's JSON with a number, and adds the range to `ranges`. `post` is the
 * node of `json`.
 */
void ranges_extract(struct number_ranges *ranges, const struct json_node *post, cJSON *json);
/*
 * Sets each range's number to its value in one of `count` repetitions. Returns whether any number
 * changed.
 */
bool ranges_set(const struct number_ranges *ranges, uint32_t repetition, uint32_t count);
bool ranges_are_in(const struct number_ranges *ranges, const cJSON *member);
void ranges_finish(struct number_ranges *ranges);

/* Fails, with `advice` as the message, at the first range in or below a node. */
void reject_ranges(const struct json_node *node, const char *advice);

#endif
