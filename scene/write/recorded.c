/*
 * Recorded scenes are recognised by their text and are not parsed, since the recorder formats them
 * distinctively, and the simulator's library does not include the JSON parser.
 */
#include "scene/write/recorded.h"

#include <stdlib.h>

#include "io/json/write.h"
#include "io/text.h"
#include "scene/scene.h"

char *recorded_part_comment(const char *buffers, uint32_t number)
{
	return text_format("Part %u of a recording, whose buffers are in %s", number, buffers);
}

static size_t count_of(const char *text, const char *part)
{
	size_t count = 0;

	for (; (text = strstr(text, part)); text += strlen(part))
		count++;
	return count;
}

static bool has_recorded_layout(char *text)
{
	static const char opening[] = "{\n  \"version\": 1,\n  \"device\": {\"product\": ";
	static const char *const never_recorded[] = { "\"png\":",     "\"y4m\":",    "\"pattern\":",
						      "\"comment\":", "\"pixels\":", "\"image\":",
						      "\"repeat\":" };
	char *closing = strstr(text, RECORDED_CLOSING);

	/*
	 * A killed recorder may have left part of a post as a comment after the scene's closing
	 * brackets.
	 */
	if (closing)
		*closing = '\0';
	if (strncmp(text, opening, strlen(opening)) != 0 || !strstr(text, "\n  \"posts\": [") ||
	    strstr(text, "\n  \"posts\": []"))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(never_recorded); i++) {
		if (strstr(text, never_recorded[i]))
			return false;
	}

	const size_t n_posts = count_of(text, "\"adf_buffers\":") + count_of(text, "\"planes\":");

	return count_of(text, "\"expect\": {\"accepted\": ") == n_posts &&
	       count_of(text, "\"raw\":") <= count_of(text, RECORDED_BUFFERS_SUFFIX);
}

/* Returns the text of a recorded scene, which the caller frees; or NULL for any other file. */
static char *read_recorded(const char *path)
{
	struct error ignored;
	uint64_t size;

	if (!file_size(path, &size, &ignored) || size > SCENE_MAX_BYTES)
		return NULL;

	char *text = calloc(size + 1, 1);

	if (text && file_read_part(path, 0, text, size, &ignored) && has_recorded_layout(text))
		return text;
	free(text);
	return NULL;
}

bool is_recorded_scene(const char *path)
{
	char *text = read_recorded(path);
	const bool recorded = text != NULL;

	free(text);
	return recorded;
}

/*
 * Finds a JSON string in `text` that begins with `start`. Returns the text after `start`, or NULL.
 */
static const char *find_string(const char *text, const char *start)
{
	cJSON *json = json_text(start);
	char *quoted = cJSON_PrintUnformatted(json);
	const size_t length = quoted ? strlen(quoted) - 1 : 0;
	const char *found = quoted ? memmem(text, strlen(text), quoted, length) : NULL;

	cJSON_free(quoted);
	cJSON_Delete(json);
	return found ? found + length : NULL;
}

/*
 * Returns whether a scene is a continuation file of a recording made by malidp-sim 1.0. Such files
 * have no comment to mark them, but only that release named its buffer files with 16 hexadecimal
 * digits.
 */
static bool is_part_from_1_0(const char *text, const char *buffers)
{
	const char *name = find_string(text, buffers);

	return name && strspn(name, "0123456789abcdef") == 16;
}

bool is_recorded_part(const char *path, const char *buffers, uint32_t number)
{
	char *text = read_recorded(path);
	char *comment = recorded_part_comment(buffers, number);
	const bool is_part =
		text && comment && (find_string(text, comment) || is_part_from_1_0(text, buffers));

	free(comment);
	free(text);
	return is_part;
}
