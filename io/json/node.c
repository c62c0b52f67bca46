/* Places in a JSON tree: walking them, and saying what is wrong there. */
#include <errno.h>
#include <stdarg.h>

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

void node_note_cut_strings(const struct json_node *node)
{
	if (json_is_cut_short(node->json))
		node_note(node, "\\u needs four hexadecimal digits, so the text from there on is "
				"dropped; write \\\\ for a backslash");
	for (struct json_node item = node_first(node); item.json; node_next(&item))
		node_note_cut_strings(&item);
}

bool node_fail_unknown(const struct json_node *node, const char *what, const char *given,
		       const char *advice)
{
	return node_fail(node, "unknown %s \"%.200s\"; %s", what, given, advice);
}
