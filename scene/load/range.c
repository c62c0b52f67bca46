#include "scene/load/range.h"

#include <math.h>
#include <stdlib.h>

#include "util/scratch.h"

/* Doubles hold every whole number up to this. */
#define LARGEST 0x1p53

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
	static const char *const holders[] = { "src", "ctm", "memory", "stall" };
	bool found = false;

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		found |= has_key(node, numbers[i]);
	for (size_t i = 0; i < ARRAY_SIZE(holders); i++)
		found |= has_key(node->parent, holders[i]);
	return found;
}

static void take_range(struct ranges *ranges, const struct json_node *node, cJSON *json,
		       const cJSON *member)
{
	static const char *const keys[] = { "from", "to", NULL };

	if (!node_is_object(node, keys) || !node_require(node, "from") || !node_require(node, "to"))
		return;

	struct range *items =
		array_grow(ranges->items, &ranges->capacity, ranges->count, sizeof(*items));

	if (!items) {
		node_fail(node, "out of memory");
		return;
	}
	ranges->items = items;
	items[ranges->count++] = (struct range){
		.number = json,
		.member = member,
		.from = get_number(node, "from", -LARGEST, LARGEST, 0),
		.to = get_number(node, "to", -LARGEST, LARGEST, 0),
		.whole = !takes_fractions(node),
	};
	cJSON_Delete(json->child);
	json->child = NULL;
	json->type = cJSON_Number;
}

static void take_below(struct ranges *ranges, const struct json_node *node, cJSON *json,
		       const cJSON *member)
{
	cJSON *child = json->child;

	for (struct json_node item = node_first(node); item.json && child;
	     node_next(&item), child = child->next) {
		if (is_ignored(&item))
			continue;
		if (is_range(&item))
			take_range(ranges, &item, child, member ? member : child);
		else
			take_below(ranges, &item, child, member ? member : child);
	}
}

void ranges_take(struct ranges *ranges, const struct json_node *post, cJSON *json)
{
	take_below(ranges, post, json, NULL);
}

/* It multiplies before it divides, so that a value that is exactly a half is rounded as one. */
static double value_at(const struct range *range, uint32_t repetition, uint32_t count)
{
	const double value =
		repetition == 0 ? range->from
		: repetition == count - 1
			? range->to
			: range->from + (range->to - range->from) * repetition / (count - 1);

	/* Adding zero makes -0 plain 0. */
	return (range->whole ? round(value) : value) + 0.0;
}

bool ranges_set(const struct ranges *ranges, uint32_t repetition, uint32_t count)
{
	bool changed = false;

	for (size_t i = 0; i < ranges->count; i++) {
		const struct range *range = &ranges->items[i];
		const double value = value_at(range, repetition, count);

		changed |= value != range->number->valuedouble;
		cJSON_SetNumberHelper(range->number, value);
	}
	return changed;
}

bool ranges_are_in(const struct ranges *ranges, const cJSON *member)
{
	for (size_t i = 0; i < ranges->count; i++) {
		if (ranges->items[i].member == member)
			return true;
	}
	return false;
}

void ranges_finish(struct ranges *ranges)
{
	free(ranges->items);
}

void refuse_ranges(const struct json_node *node, const char *advice)
{
	if (is_ignored(node))
		return;
	if (is_range(node))
		node_fail(node, "%s", advice);
	for (struct json_node item = node_first(node); item.json; node_next(&item))
		refuse_ranges(&item, advice);
}
