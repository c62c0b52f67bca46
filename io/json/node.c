/*
 * Nodes of a JSON file: parsing the file, walking its tree, and reporting errors and notes with a
 * node's path.
 */
#include <errno.h>
#include <search.h>
#include <stdarg.h>
#include <stdlib.h>

#include "io/json/parse.h"
#include "io/json/read.h"
#include "io/text.h"

struct json_node node_member(const struct json_node *object, const char *key)
{
	const cJSON *json =
		node_ok(object) ? cJSON_GetObjectItemCaseSensitive(object->json, key) : NULL;

	return (struct json_node){
		.file = object->file,
		.parent = object,
		.json = cJSON_IsNull(json) ? NULL : json,
		.key = key,
	};
}

bool node_is_null(const struct json_node *object, const char *key)
{
	return cJSON_IsNull(cJSON_GetObjectItemCaseSensitive(object->json, key));
}

struct json_node node_first(const struct json_node *container)
{
	const cJSON *json = node_ok(container) && container->json ? container->json->child : NULL;

	return (struct json_node){
		.file = container->file,
		.parent = container,
		.json = json,
		.key = json ? json->string : NULL,
	};
}

void node_next(struct json_node *item)
{
	item->json = node_ok(item) ? item->json->next : NULL;
	item->key = item->json ? item->json->string : NULL;
	item->index++;
}

void node_path(const struct json_node *node, char *text, size_t size)
{
	if (!node->parent) {
		*text = '\0';
		return;
	}
	node_path(node->parent, text, size);
	if (node->key)
		text_append(text, size, "%s%s", *text ? "." : "", node->key);
	else
		text_append(text, size, "[%u]", node->index);
}

bool node_fail_within(const struct json_node *node)
{
	char path[512];

	node_path(node, path, sizeof(path));
	node->file->failed = true;
	return fail_within(node->file->error, "%s%s%s", node->file->name, *path ? ": " : "", path);
}

bool node_fail(const struct json_node *node, const char *format, ...)
{
	struct error *error = node->file->error;
	va_list arguments;

	if (!node_ok(node))
		return false;
	error->code = EINVAL;
	va_start(arguments, format);
	vsnprintf(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	return node_fail_within(node);
}

void node_note(const struct json_node *node, const char *format, ...)
{
	char path[512], message[1024];
	va_list arguments;

	node_path(node, path, sizeof(path));
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	notes_add(node->file->notes, path, "%s", message);
}

static int compare_strings(const void *a, const void *b)
{
	return strcmp(a, b);
}

/*
 * Returns "PATH=VALUE" for a string node as a new string, or NULL. Unlike the address of the cJSON
 * item, the result also identifies the node in a copy of the tree.
 */
static char *identify_string(const struct json_node *node)
{
	char path[512];

	node_path(node, path, sizeof(path));
	return text_format("%s=%s", path, node->json->valuestring);
}

static void remember_cut_string(const struct json_node *node)
{
	char *id = identify_string(node);
	char *const *stored = id ? tsearch(id, &node->file->cut_strings, compare_strings) : NULL;

	if (!stored)
		node_fail(node, "out of memory");
	if (!stored || *stored != id)
		free(id);
}

static void cut_strings(const struct json_node *node)
{
	if (json_cut_at_marks(node->json)) {
		node_note(node, "\\u needs four hexadecimal digits, so the text from there on is "
				"dropped; write \\\\ for a backslash");
		if (cJSON_IsString(node->json))
			remember_cut_string(node);
	}
	for (struct json_node item = node_first(node); item.json; node_next(&item))
		cut_strings(&item);
}

cJSON *json_file_parse(struct json_file *file, char *text)
{
	cJSON *json = json_parse_marked(text, file->name, file->error);

	if (json)
		cut_strings(&(const struct json_node){ .file = file, .json = json });
	else
		file->failed = true;
	return json;
}

void json_file_finish(struct json_file *file)
{
	tdestroy(file->cut_strings, free);
	file->cut_strings = NULL;
}

bool node_is_cut_short(const struct json_node *node)
{
	if (!node->file->cut_strings || !cJSON_IsString(node->json))
		return false;

	char *id = identify_string(node);

	if (!id)
		return node_fail(node, "out of memory");

	const bool found = tfind(id, &node->file->cut_strings, compare_strings) != NULL;

	free(id);
	return found;
}

bool node_fail_unknown(const struct json_node *node, const char *what, const char *given,
		       const char *advice)
{
	return node_fail(node, "unknown %s \"%.200s\"; %s", what, given, advice);
}
