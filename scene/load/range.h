/* Ranges, written {"from": A, "to": B}: numbers that change over the repetitions of a post. */
#ifndef SCENE_LOAD_RANGE_H
#define SCENE_LOAD_RANGE_H

#include "io/json/read.h"

struct number_range {
	/*
	 * A repeated post can animate a value with {"from": A, "to": B}. This is the JSON number
	 * that replaces that object, and is set anew for each repetition.
	 */
	cJSON *number;
	/* The post's top-level JSON member that is, or contains, the {"from", "to"} range. */
	const cJSON *member;
	double from, to;
	bool whole;
};

/* The {"from", "to"} ranges of one repeated post. Initialise the struct with zeros. */
struct number_ranges {
	struct number_range *items;
	size_t count, capacity;
};

/*
 * Replaces each {"from", "to"} range in a post's JSON with a number, and adds the range to
 * `ranges`. `post` is the json_node of `json`.
 */
void ranges_extract(struct number_ranges *ranges, const struct json_node *post, cJSON *json);
/*
 * Sets the number that replaced each {"from", "to"} range to its value in one of a post's `count`
 * repetitions. Returns whether any number changed.
 */
bool ranges_set(const struct number_ranges *ranges, uint32_t repetition, uint32_t count);
bool ranges_are_in(const struct number_ranges *ranges, const cJSON *member);
void ranges_finish(struct number_ranges *ranges);

/* Records `advice` as an error at the first {"from", "to"} range in or below a JSON node. */
void reject_ranges(const struct json_node *node, const char *advice);

#endif
