#include "io/json/read.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "io/text.h"

/* Names a JSON value that is neither a string nor a number, for an error message. */
static const char *describe_value(const cJSON *json)
{
	if (cJSON_IsArray(json))
		return "a list";
	if (cJSON_IsObject(json))
		return "an object";
	if (cJSON_IsNull(json))
		return "null";
	return cJSON_IsTrue(json) ? "true" : "false";
}

static bool fail_type(const struct json_node *node, const char *wanted)
{
	const cJSON *json = node->json;

	if (cJSON_IsString(json))
		return node_fail(node, "expected %s, not \"%.200s\"", wanted, json->valuestring);
	if (cJSON_IsNumber(json))
		return node_fail(node, "expected %s, not %.15g", wanted, json->valuedouble);
	return node_fail(node, "expected %s, not %s", wanted, describe_value(json));
}

bool key_is_ignored(const char *key)
{
	return key[0] == '_' || strcmp(key, "comment") == 0 || strcmp(key, "$schema") == 0;
}

bool node_is_object(const struct json_node *node, const char *const keys[])
{
	uint64_t seen = 0;

	if (!node->json || !node_ok(node))
		return false;
	if (!cJSON_IsObject(node->json))
		return fail_type(node, "an object");

	for (struct json_node item = node_first(node); item.json && keys; node_next(&item)) {
		size_t i = 0;

		if (key_is_ignored(item.key))
			continue;
		while (keys[i] && strcmp(keys[i], item.key) != 0)
			i++;
		if (keys[i] && (seen >> i & 1))
			return node_fail(&item, "the key \"%s\" is repeated", item.key);
		seen |= 1ULL << i;
		if (keys[i])
			continue;

		struct spelling spelling = { .given = item.key };

		for (i = 0; keys[i]; i++)
			spelling_offer(&spelling, keys[i]);
		return node_fail_unknown(&item, "key", item.key,
					 node->file->advise(&spelling).text);
	}
	return true;
}

uint32_t node_length(const struct json_node *node, uint32_t min, uint32_t max)
{
	if (!node->json || !node_ok(node))
		return 0;
	if (!cJSON_IsArray(node->json))
		return fail_type(node, "a list");

	const uint32_t length = (uint32_t)cJSON_GetArraySize(node->json);

	if (length >= min && length <= max)
		return length;
	if (min == max)
		return node_fail(node, "the list has %u items, and needs %u", length, min);
	if (length < min)
		return node_fail(node, "the list has %u items, and needs at least %u", length, min);
	return node_fail(node, "the list has %u items, and the limit is %u", length, max);
}

bool node_require(const struct json_node *object, const char *key)
{
	if (!node_has(object, key))
		return node_fail(object, "\"%s\" is missing", key);
	return true;
}

bool node_is_number(const struct json_node *node, double *value)
{
	const char *text = cJSON_GetStringValue(node->json);
	char *end;

	*value = cJSON_IsNumber(node->json) ? node->json->valuedouble : 0;
	if (!text)
		return cJSON_IsNumber(node->json);

	/*
	 * Numbers are parsed in the C locale, because the process may have set a locale with a
	 * decimal comma.
	 */
	locale_t plain = newlocale(LC_NUMERIC_MASK, "C", NULL);

	if (!plain)
		return false;
	*value = strtod_l(text, &end, plain);
	freelocale(plain);
	return end != text && end[strspn(end, " \t")] == '\0' && isfinite(*value);
}

/*
 * Returns the node that a getter reads: member `key` of `node`, or `node` itself if `key` is NULL.
 */
static struct json_node target(const struct json_node *node, const char *key)
{
	struct json_node found = key ? node_member(node, key) : *node;

	if (!node_ok(node))
		found.json = NULL;
	return found;
}

double get_number(const struct json_node *node, const char *key, double min, double max,
		  double fallback)
{
	const struct json_node item = target(node, key);
	double value;

	if (!item.json)
		return fallback;
	if (!node_is_number(&item, &value))
		fail_type(&item, "a number");
	else if (value < min || value > max)
		node_fail(&item, "%.15g is outside the range %.15g to %.15g", value, min, max);
	return node_ok(node) ? value : fallback;
}

uint64_t get_integer(const struct json_node *node, const char *key, uint64_t max, uint64_t fallback)
{
	const struct json_node item = target(node, key);
	const double value = get_number(&item, NULL, 0, (double)max, 0);

	if (!item.json)
		return fallback;
	if (value != floor(value))
		fail_type(&item, "a whole number");
	return node_ok(node) ? (uint64_t)value : fallback;
}

uint32_t get_u32(const struct json_node *node, const char *key, uint32_t fallback)
{
	return (uint32_t)get_integer(node, key, UINT32_MAX, fallback);
}

bool get_bool(const struct json_node *node, const char *key, bool fallback)
{
	const struct json_node item = target(node, key);

	if (item.json && !cJSON_IsBool(item.json))
		fail_type(&item, "true or false");
	return cJSON_IsBool(item.json) ? cJSON_IsTrue(item.json) : fallback;
}

const char *get_string(const struct json_node *node, const char *key)
{
	const struct json_node item = target(node, key);

	if (item.json && !cJSON_IsString(item.json))
		fail_type(&item, "a string");
	return cJSON_GetStringValue(item.json);
}

uint32_t get_color(const struct json_node *node, const char *key, uint32_t fallback)
{
	const struct json_node item = target(node, key);
	const char *text = cJSON_GetStringValue(item.json);
	const size_t digits =
		text && text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;

	if ((digits == 6 || digits == 8) && text[digits + 1] == '\0') {
		const uint32_t color = (uint32_t)strtoul(text + 1, NULL, 16);

		return digits == 6 ? color << 8 | 0xff : color;
	}
	if (item.json)
		fail_type(&item, "a colour, \"#rrggbb\" or \"#rrggbbaa\"");
	return fallback;
}

uint32_t get_choice(const struct json_node *node, const char *key, const char *const choices[],
		    size_t count, uint32_t fallback)
{
	const struct json_node item = target(node, key);
	struct spelling spelling = { .given = get_string(&item, NULL) };

	if (!spelling.given)
		return fallback;
	for (uint32_t i = 0; i < count; i++) {
		if (strcasecmp(spelling.given, choices[i]) == 0)
			return i;
		spelling_offer(&spelling, choices[i]);
	}
	node_fail_unknown(&item, "name", spelling.given, node->file->advise(&spelling).text);
	return fallback;
}

/*
 * Finds a name in a list, given the first `length` bytes of `text`, ignoring the spaces around the
 * name. For an unknown name, records an error with spelling advice at the JSON node, and returns
 * NULL.
 */
static const struct name *look_up(const struct json_node *node, const struct name_list *list,
				  const char *text, size_t length)
{
	const size_t indent = strspn(text, " \t");
	char word[80];

	length = text_trimmed_length(text, length);
	snprintf(word, sizeof(word), "%.*s", (int)MIN(length - MIN(indent, length), sizeof(word)),
		 text + indent);

	const struct name *name = name_find(list, word);

	if (name)
		return name;

	const size_t prefix = strlen(list->prefix);
	struct spelling spelling = {
		.given = word + (strncasecmp(word, list->prefix, prefix) ? 0 : prefix)
	};

	for (size_t i = 0; i < list->count; i++)
		spelling_offer(&spelling, list->names[i].name);
	node_fail_unknown(node, "name", word, node->file->advise(&spelling).text);
	return NULL;
}

const struct name *get_name(const struct json_node *node, const char *key,
			    const struct name_list *list)
{
	const struct json_node item = target(node, key);
	const char *text = get_string(&item, NULL);

	return text ? look_up(&item, list, text, strlen(text)) : NULL;
}

static uint32_t add_names(const struct json_node *node, const struct name_list *list, uint32_t set)
{
	const char *text = cJSON_GetStringValue(node->json);
	double number;

	if (node_is_number(node, &number) && number != 0)
		return node_fail(
			node,
			"give this by name, such as \"%s\": Arm's numbers for it are not known",
			list->names[0].name);
	if (node_is_number(node, &number))
		return set;
	if (!text)
		return fail_type(node, "a name");

	for (bool more = *text != '\0'; more; text++) {
		const size_t length = strcspn(text, "|");
		const struct name *name = look_up(node, list, text, length);

		if (!name)
			return 0;
		if ((set & list->field) && (name->value & list->field))
			return node_fail(node, "\"%s\" cannot be combined with another rotation",
					 name->name);
		set |= name->value;
		text += length;
		more = *text == '|';
	}
	return set;
}

uint32_t get_set(const struct json_node *node, const char *key, const struct name_list *list,
		 uint32_t fallback)
{
	const struct json_node item = target(node, key);
	uint32_t set = 0;

	if (!item.json)
		return fallback;
	if (!cJSON_IsArray(item.json))
		return add_names(&item, list, 0);
	for (struct json_node part = node_first(&item); part.json; node_next(&part))
		set = add_names(&part, list, set);
	return set;
}
