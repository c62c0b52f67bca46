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

/*
 * Returns whether a file starts with a brace or a comment, in any text encoding. Looking only at
 * the start avoids reading a whole video to learn that it is not a scene.
 */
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

/*
 * Returns whether the text is a report, golden or trace that malidp-sim wrote. The names and notes
 * in such a file may contain any text, including a scene's keys.
 */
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

/*
 * Returns whether a file holds a scene. It searches the text for a scene's keys instead of parsing
 * it, because a scene with a syntax error must not be overwritten either.
 */
static bool holds_scene(const char *path)
{
	static const char *const keys[] = { "\"adf_buffers\"", "\"malidp_buffers\"", "\"buffers\"",
					    "\"planes\"",      "\"device\"",	     "\"mode\"" };
	struct error error;
	uint64_t size;

	if (path_is_stream(path))
		return false;
	if (!file_size(path, &size, &error))
		return false;
	if (!starts_as_json(path, size))
		return false;

	char *text = file_read_text(path, SCENE_MAX_BYTES, &error);

	if (!text)
		return false;

	/*
	 * Reports have a "posts" key too, so that key alone does not prove that a file is a scene.
	 */
	bool found = strstr(text, "\"posts\"") && !strstr(text, "\"accepted\"") &&
		     !strstr(text, "\"notes\"");

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		found = found || strstr(text, keys[i]);
	if (found && is_our_output(text))
		found = false;
	free(text);
	return found;
}

void guard_output(struct guard *guard, const char *option, const char *path)
{
	if (!path)
		return;
	guard_add(guard, GUARD_WRITE, option, path);
	if (!holds_scene(path))
		return;
	fail_with(&guard->error,
		  "%s: this is a scene, and %s would overwrite it; give %s a file of its own", path,
		  option, option);
	guard->failed = true;
}
