#include "scene/load/range.h"

#include <math.h>
#include <stdlib.h>

#include "util/scratch.h"

/* A double holds every integer up to MAX_EXACT_INTEGER exactly. */
#define MAX_EXACT_INTEGER 0x1p53

static bool is_range(const struct json_node *node)
{
	return cJSON_IsObject(node->json) && (node_has(node, "from") || node_has(node, "to"));
}

static bool is_ignored(const struct json_node *node)
{
	return node->key && key_is_ignored(node->key);
}

static bool has_key(const struct json_node *node, const char *key)
{
	return node->key && strcmp(node->key, key) == 0;
}

static bool takes_fractions(const struct json_node *node)
{
	static const char *const numbers[] = { "at_ms", "acquire_fence_ms", "in_fence_ms",
					       "afbc_ratio", "gamma_lut" };
	static const char *const containers[] = { "src", "ctm", "memory", "stall" };
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		found |= has_key(node, numbers[i]);
	for (size_t i = 0; i < ARRAY_SIZE(containers); i++)
		found |= has_key(node->parent, containers[i]);
	return found;
}

static void extract_range(struct number_ranges *ranges, const struct json_node *node, cJSON *json,
			  const cJSON *member)
{
	static const char *const keys[] = { "from", "to", NULL };

	if (!node_is_object(node, keys) || !node_require(node, "from") || !node_require(node, "to"))
		return;

	struct number_range *items =
		array_grow(ranges->items, &ranges->capacity, ranges->count, sizeof(*items));

	if (!items) {
		node_fail(node, "out of memory");
		return;
	}
	ranges->items = items;
	items[ranges->count++] = (struct number_range){
		.number = json,
		.member = member,
		.from = get_number(node, "from", -MAX_EXACT_INTEGER, MAX_EXACT_INTEGER, 0),
		.to = get_number(node, "to", -MAX_EXACT_INTEGER, MAX_EXACT_INTEGER, 0),
		.whole = !takes_fractions(node),
	};
	cJSON_Delete(json->child);
	json->child = NULL;
	json->type = cJSON_Number;
}

static void extract_below(struct number_ranges *ranges, const struct json_node *node, cJSON *json,
			  const cJSON *member)
{
	cJSON *child = json->child;

	for (struct json_node item = node_first(node); item.json && child;
	     node_next(&item), child = child->next) {
		if (is_ignored(&item))
			continue;
		if (is_range(&item))
			extract_range(ranges, &item, child, member ? member : child);
		else
			extract_below(ranges, &item, child, member ? member : child);
	}
}

void ranges_extract(struct number_ranges *ranges, const struct json_node *post, cJSON *json)
{
	extract_below(ranges, post, json, NULL);
}

/*
 * Returns the value of a {"from", "to"} range in one repetition of a post. It multiplies before it
 * divides, so that a value that is exactly halfway between two integers is rounded as a half.
 */
static double value_at(const struct number_range *range, uint32_t repetition, uint32_t count)
{
	double value;

	if (repetition == 0)
		value = range->from;
	else if (repetition == count - 1)
		value = range->to;
	else
		value = range->from + (range->to - range->from) * repetition / (count - 1);

	/* Adding 0.0 turns a negative zero into a positive zero. */
	return (range->whole ? round(value) : value) + 0.0;
}

bool ranges_set(const struct number_ranges *ranges, uint32_t repetition, uint32_t count)
{
	bool changed = false;

	for (size_t i = 0; i < ranges->count; i++) {
		const struct number_range *range = &ranges->items[i];
		const double value = value_at(range, repetition, count);

		changed |= value != range->number->valuedouble;
		cJSON_SetNumberHelper(range->number, value);
	}
	return changed;
}

bool ranges_are_in(const struct number_ranges *ranges, const cJSON *member)
{
	for (size_t i = 0; i < ranges->count; i++) {
		if (ranges->items[i].member == member)
			return true;
	}
	return false;
}

void ranges_finish(struct number_ranges *ranges)
{
	free(ranges->items);
}

void reject_ranges(const struct json_node *node, const char *advice)
{
	if (is_ignored(node))
		return;
	if (is_range(node))
		node_fail(node, "%s", advice);
	for (struct json_node item = node_first(node); item.json; node_next(&item))
		reject_ranges(&item, advice);
}
