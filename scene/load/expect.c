/* Loads a post's "expect", which says what `malidp-sim test` should find. */
#include <stdlib.h>

#include "driver/outcome.h"
#include "scene/load/loader.h"
#include "scene/nearest.h"

static const struct rule *get_rule(const struct json_node *node)
{
	const struct json_node item = node_member(node, "rule");
	const char *name = get_string(&item, NULL);
	const struct rule *rule = name ? rule_from_name(name) : NULL;

	if (name && !rule)
		node_fail_unknown(&item, "rule", name, advise_rule(name, "\"").text);
	return rule;
}

/*
 * Reads an expected CRC, or returns -1 if there is none. A string is always hexadecimal, as in a
 * report, even if it has only decimal digits.
 */
static int64_t get_crc(const struct json_node *node)
{
	const struct json_node item = node_member(node, "crc");
	const char *text = cJSON_GetStringValue(item.json);

	if (!text)
		return item.json ? (int64_t)get_u32(&item, NULL, 0) : -1;
	if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))
		text += 2;

	const size_t digits = strspn(text, "0123456789abcdefABCDEF");

	if (digits == 0 || digits > 8 || text[digits] != '\0')
		node_fail(&item, "expected eight hexadecimal digits, such as \"1c291ca3\"");
	return (uint32_t)strtoul(text, NULL, 16);
}

static void load_pixels(const struct loader *loader, const struct json_node *node,
			struct expect *expect)
{
	static const char *const keys[] = { "x", "y", "color", NULL };
	const struct json_node list = node_member(node, "pixels");
	const struct drm_mode_modeinfo *mode = &loader->scene->mode;
	const uint32_t n = node_length(&list, 0, UINT32_MAX);

	expect->pixels = n ? node_alloc(&list, n, sizeof(*expect->pixels)) : NULL;
	for (struct json_node item = node_first(&list); item.json && expect->pixels;
	     node_next(&item)) {
		if (!node_is_object(&item, keys))
			return;
		node_require(&item, "x");
		node_require(&item, "y");
		node_require(&item, "color");

		struct expected_pixel *pixel = &expect->pixels[expect->n_pixels++];

		pixel->x = (uint32_t)get_integer(&item, "x", mode->hdisplay - 1U, 0);
		pixel->y = (uint32_t)get_integer(&item, "y", mode->vdisplay - 1U, 0);
		pixel->color = get_color(&item, "color", 0);
	}
}

static void note_key(const struct json_node *node, const char *key, const char *message)
{
	const struct json_node item = node_member(node, key);

	node_note(&item, "%s", message);
}

/*
 * Adds a note for each key of a post's "expect" object that checks nothing, since such a key could
 * let a test pass by accident.
 */
static void note_ineffective_keys(const struct json_node *node, const char *const keys[],
				  const struct expect *expect)
{
	const bool has_pictures = expect->n_pixels > 0 || expect->image || expect->writeback_image;
	static const char no_timing[] = "a rejected post has no timing, so this checks nothing";

	for (const char *const *key = keys; *key; key++) {
		if (node_is_null(node, *key))
			note_key(node, *key, "null counts as left out, so this checks nothing");
	}
	if (node_has(node, "pixels") && expect->n_pixels == 0)
		note_key(node, "pixels", "the list is empty, so this checks nothing");
	for (uint32_t i = 0; i < expect->n_pixels; i++) {
		if ((expect->pixels[i].color & 0xff) != 0xff)
			note_key(node, "pixels",
				 "a colour's alpha is not compared, since a frame has none");
	}
	if (expect->tolerance > 0 && !has_pictures)
		note_key(node, "tolerance",
			 "it applies only to this expect's pixels and pictures, and there are "
			 "none; a crc is exact, and goldens go by --tolerance");
	else if (expect->tolerance == UINT8_MAX)
		note_key(node, "tolerance", "at 255 any colour passes, so no pixel is compared");
	if (!expect->accepted && expect->max_read_bytes >= 0)
		note_key(node, "max_read_bytes", no_timing);
	if (!expect->accepted && expect->underrun == 0)
		note_key(node, "underrun", no_timing);
}

struct expect *load_expect(const struct loader *loader, const struct json_node *node)
{
	static const char *const keys[] = {
		"accepted",	   "rule",	     "crc",    "image",
		"writeback_image", "tolerance",	     "pixels", "writeback",
		"underrun",	   "max_read_bytes", NULL
	};

	if (!node_is_object(node, keys))
		return NULL;

	struct expect *expect = node_alloc(node, 1, sizeof(*expect));

	if (!expect)
		return NULL;

	const struct name *writeback = get_name(node, "writeback", &writeback_names);

	expect->rule = get_rule(node);
	expect->accepted = get_bool(node, "accepted", !expect->rule || !expect->rule->error);
	expect->crc = get_crc(node);
	expect->image = get_path(loader, node, "image");
	expect->writeback_image = get_path(loader, node, "writeback_image");
	expect->tolerance = (int32_t)get_integer(node, "tolerance", 255, UINT64_MAX);
	expect->writeback = writeback ? (int32_t)writeback->value : -1;
	expect->underrun = node_has(node, "underrun") ? get_bool(node, "underrun", false) : -1;
	expect->max_read_bytes =
		(int64_t)get_integer(node, "max_read_bytes", 1ULL << 53, UINT64_MAX);
	load_pixels(loader, node, expect);
	note_ineffective_keys(node, keys, expect);
	return expect;
}
