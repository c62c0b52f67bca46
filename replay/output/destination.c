#include "replay/output/destination.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "io/file.h"
#include "io/text.h"

static bool is_directory(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool is_other_media(const char *path)
{
	static const char *const endings[] = { ".jpg", ".jpeg", ".gif",	 ".bmp", ".webp",
					       ".mp4", ".mkv",	".webm", ".avi", ".mov" };

	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		if (text_ends_with(path, endings[i]))
			return true;
	}
	return false;
}

static char *default_directory(const char *scene)
{
	char *stem = path_without_extension(strcmp(scene, "-") == 0 ? "stdin" : path_name(scene));
	char *path = stem ? text_format("out/%s", stem) : NULL;

	free(stem);
	return path;
}

bool destination_choose(struct destination *to, const char *path, const char *scene,
			struct error *error)
{
	if (!path || is_directory(path))
		to->kind = OUTPUT_DIRECTORY;
	else if (strcmp(path, "-") == 0 || text_ends_with(path, ".y4m"))
		to->kind = OUTPUT_VIDEO;
	else if (is_other_media(path))
		return fail_with(error,
				 "%s: only .png and .y4m are written; for other kinds, pipe `-o -` "
				 "into ffmpeg",
				 path);
	else
		to->kind = text_ends_with(path, ".png") ? OUTPUT_PNG : OUTPUT_DIRECTORY;

	to->path = path ? strdup(path) : default_directory(scene);
	if (!to->path)
		return fail_memory(error);
	return true;
}

char *destination_file(const struct destination *to, uint32_t post, const char *suffix)
{
	const int length = (int)strlen(to->path);

	if (to->kind == OUTPUT_PNG)
		return *suffix ? text_format("%.*s%s", length - 4, to->path, suffix)
			       : strdup(to->path);
	return text_format("%s%s%04u%s", to->path, to->path[length - 1] == '/' ? "" : "/", post,
			   *suffix ? suffix : ".png");
}

char *destination_video_part(const struct destination *to, uint32_t number)
{
	return text_format("%.*s.%u.y4m", (int)(strlen(to->path) - strlen(".y4m")), to->path,
			   number);
}

void destination_guard_post(const struct destination *to, uint32_t post, bool writes_back,
			    struct guard *guard)
{
	if (to->kind == OUTPUT_DIRECTORY)
		guard_take(guard, GUARD_WRITE_OURS, "a frame", destination_file(to, post, ""));
	if (!writes_back)
		return;
	guard_take(guard, GUARD_WRITE_OURS, "a write-back",
		   destination_file(to, post, ".writeback.png"));
	guard_take(guard, GUARD_WRITE_OURS, "a write-back",
		   destination_file(to, post, ".writeback.raw"));
}
