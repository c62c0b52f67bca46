/*
 * Reads the kinds of value that several parts of a scene have: formats, per-plane numbers, times
 * and paths.
 */
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/queue.h"
#include "io/text.h"
#include "scene/load/loader.h"
#include "scene/nearest.h"

void *node_alloc(const struct json_node *node, size_t count, size_t size)
{
	void *memory = calloc(MAX(count, 1), size);

	if (!memory)
		node_fail(node, "out of memory");
	return memory;
}

uint32_t get_fourcc(const struct json_node *node, const char *key, uint32_t fallback)
{
	const struct json_node item = node_member(node, key);
	double number;

	if (node_is_number(&item, &number))
		return get_u32(&item, NULL, fallback);

	const char *name = get_string(&item, NULL);
	const struct format *format = name ? format_from_name(name) : NULL;

	if (name && !format)
		node_fail_unknown(&item, "format", name, advise_format(name, "\"").text);
	return format ? format_fourcc(format) : fallback;
}

uint32_t get_per_plane(const struct json_node *node, const char *key,
		       uint32_t values[ADF_MAX_PLANES], bool *listed)
{
	const struct json_node item = node_member(node, key);

	*listed = cJSON_IsArray(item.json);
	if (!*listed) {
		values[0] = get_u32(&item, NULL, 0);
		return item.json != NULL;
	}

	const uint32_t n = node_length(&item, 0, ADF_MAX_PLANES);

	for (struct json_node plane = node_first(&item); plane.json; node_next(&plane))
		values[plane.index] = get_u32(&plane, NULL, 0);
	return n;
}

double get_gamma(const struct json_node *node)
{
	double number;

	if (!cJSON_IsString(node->json) || node_is_number(node, &number))
		return get_number(node, NULL, 0.1, 10, MALIDP_GAMMA_NONE);
	get_choice(node, NULL, (const char *const[]){ "srgb" }, 1, 0);
	return MALIDP_GAMMA_SRGB;
}

int64_t get_time_ns(const struct json_node *node, const char *key)
{
	const double ms = get_number(node, key, 0, QUEUE_MAX_NS / 1e6, -1);

	return ms < 0 ? -1 : llround(ms * 1e6);
}

/*
 * A byte of a file name that is not UTF-8 gets into a scene as a Latin-1 character. This function
 * converts the path, from offset `start` on, back to such bytes if a file with that name exists.
 */
static void try_latin1(char *path, size_t start)
{
	char *bytes = strdup(path), *to = bytes ? bytes + start : NULL;

	for (const char *from = path + start; to && *from;) {
		uint32_t code;
		const size_t length = utf8_next(from, &code);

		if (length == 2 && code <= UINT8_MAX) {
			*to++ = (char)code;
			from += length;
		} else {
			*to++ = *from++;
		}
		*to = '\0';
	}
	if (bytes && access(bytes, F_OK) == 0)
		memcpy(path, bytes, strlen(bytes) + 1);
	free(bytes);
}

char *get_path(const struct loader *loader, const struct json_node *node, const char *key)
{
	const struct json_node item = key ? node_member(node, key) : *node;
	const char *relative = get_string(&item, NULL);
	char *path = relative ? path_beside(loader->path, relative) : NULL;

	if (relative && node_is_cut_short(&item))
		node_fail(
			&item,
			"the backslash after \"%.200s\" starts a bad \\u escape; in a path, use /",
			relative);
	if (relative && !path)
		node_fail(node, "out of memory");
	/*
	 * A path that was typed on Windows has backslashes, which are taken as slashes if no such
	 * file exists.
	 */
	if (path && strchr(relative, '\\') && access(path, F_OK) != 0) {
		for (char *c = path + strlen(path) - strlen(relative); *c; c++)
			*c = (char)(*c == '\\' ? '/' : *c);
	}
	if (path && strpbrk(relative, "\xc2\xc3") && access(path, F_OK) != 0)
		try_latin1(path, strlen(path) - strlen(relative));
	return path;
}
