#include "scene/files.h"

#include <stdlib.h>

#include "io/json/parse.h"

void guard_scene(struct guard *guard, const char *path, const struct scene *scene)
{
	guard_add(guard, GUARD_READ, "a scene", path);
	for (size_t i = 0; scene && i < scene->n_buffers; i++) {
		if (scene->buffers[i].path)
			guard_add(guard, GUARD_READ, "a buffer", scene->buffers[i].path);
	}
	for (const struct scene_blob *blob = scene ? scene->blobs : NULL; blob; blob = blob->next) {
		if (blob->path)
			guard_add(guard, GUARD_READ, "a colour table", blob->path);
	}
}

/* With a brace or a comment, in any encoding. This spares reading a video to find out. */
static bool starts_as_json(const char *path, uint64_t size)
{
	static const char blanks[] = " \t\r\n\xef\xbb\xbf\xfe\xff\xc2\xa0";
	uint8_t start[4096];
	const size_t length = MIN(size, sizeof(start));
	struct error error;
	size_t i = 0;

	if (!file_read_part(path, 0, start, length, &error))
		return false;
	while (i < length && memchr(blanks, start[i], sizeof(blanks)))
		i++;
	return i < length && (start[i] == '{' || start[i] == '/');
}

/* Whether it is JSON of our own making. Names and notes in that may hold any text. */
static bool is_our_output(char *text)
{
	struct error error;
	cJSON *json = json_parse(text, "", &error);
	const cJSON *posts = cJSON_GetObjectItemCaseSensitive(json, "posts");
	const cJSON *first = cJSON_GetArrayItem(posts, 0);
	const bool ours =
		cJSON_HasObjectItem(json, "traceEvents") ||
		(cJSON_HasObjectItem(json, "version") &&
		 (first ? cJSON_HasObjectItem(first, "accepted") &&
				  !cJSON_HasObjectItem(first, "adf_buffers") &&
				  !cJSON_HasObjectItem(first, "planes")
			: cJSON_IsArray(cJSON_GetObjectItemCaseSensitive(json, "notes"))));

	cJSON_Delete(json);
	return ours;
}

/* It goes by the keys in the text, since a scene with a syntax error is worth keeping too. */
static bool holds_scene(const char *path)
{
	static const char *const keys[] = { "\"adf_buffers\"", "\"malidp_buffers\"", "\"buffers\"",
					    "\"planes\"",      "\"device\"",	     "\"mode\"" };
	struct error error;
	uint64_t size;
	char *text = !path_is_stream(path) && file_size(path, &size, &error) &&
				     starts_as_json(path, size)
			     ? file_read_text(path, SCENE_MAX_BYTES, &error)
			     : NULL;

	if (!text)
		return false;

	/* Our reports have "posts" too. */
	bool found = strstr(text, "\"posts\"") && !strstr(text, "\"accepted\"") &&
		     !strstr(text, "\"notes\"");

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		found = found || strstr(text, keys[i]);
	found = found && !is_our_output(text);
	free(text);
	return found;
}

void guard_output(struct guard *guard, const char *option, const char *path)
{
	if (path)
		guard_add(guard, GUARD_WRITE, option, path);
	if (path && holds_scene(path))
		guard->failed = !fail_with(
			&guard->error,
			"%s: this is a scene, and %s would overwrite it; give %s a file of its own",
			path, option, option);
}
