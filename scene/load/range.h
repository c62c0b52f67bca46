/* Numbers that change over the repetitions of a post: {"from": A, "to": B}. */
#ifndef SCENE_LOAD_RANGE_H
#define SCENE_LOAD_RANGE_H

#include "io/json/read.h"

struct range {
	cJSON *number;	     /* what has taken its place in the tree */
	const cJSON *member; /* of the post, that it is or is in */
	double from, to;
	bool whole;
};

/* Starts zeroed. */
struct ranges {
	struct range *items;
	size_t count, capacity;
};

/* Changes each range in a post into a number. `post` is the node of `json`. */
void ranges_take(struct ranges *ranges, const struct json_node *post, cJSON *json);
/* Gives each its value in one of `count` repetitions. Returns whether that changed any. */
bool ranges_set(const struct ranges *ranges, uint32_t repetition, uint32_t count);
bool ranges_are_in(const struct ranges *ranges, const cJSON *member);
void ranges_finish(struct ranges *ranges);

/* Fails, with advice on what to do, at the first range in or below the node. */
void refuse_ranges(const struct json_node *node, const char *advice);

#endif
