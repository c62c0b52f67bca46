#include "run/output/guard.h"

#include <stdlib.h>

#include "scene/files.h"
#include "scene/write/journal.h"

static void guard_numbered(struct guard *guard, const struct output_options *options,
			   const struct destination *to, uint32_t number)
{
	const char *record = options->recording;

	if (to->kind == OUTPUT_DIRECTORY)
		destination_guard_post(to, number, true, guard);
	if (to->kind == OUTPUT_VIDEO && number > 1)
		guard_take(guard, GUARD_WRITE_OURS, "a later part of the video",
			   destination_video_part(to, number));
	if (record && number > 1)
		guard_take(guard, GUARD_WRITE_OURS, "a later part of the recording",
			   journal_part_path(record, number));
}

/*
 * Lists the numbered outputs that could be the same file as `path`. A run may write any number of
 * them, but one can be `path` only if its number appears in the name that `path` leads to.
 */
static void guard_numbered_like(struct guard *guard, const struct output_options *options,
				const struct destination *to, const char *path)
{
	char *target = path_follow_links(path);

	for (const char *at = target ? path_name(target) : ""; (at = strpbrk(at, "0123456789"));) {
		char *end;

		guard_numbered(guard, options, to, (uint32_t)strtoul(at, &end, 10));
		at = end;
	}
	free(target);
}

bool output_guard(const struct output_options *options, const struct destination *to,
		  struct error *error)
{
	const char *record = options->recording;
	const struct {
		const char *name, *path;
		/*
		 * True for --record, whose output may replace a scene file if that scene turns out
		 * to be an earlier recording.
		 */
		bool is_scene;
	} outputs[] = { { "-o", options->pictures, false },
			{ "--report", options->report, false },
			{ "--record", record, true } };
	struct guard guard = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++) {
		const char *path = outputs[i].path;

		if (path && strcmp(path, "-") == 0)
			return fail_with(error,
					 "standard output is the program's, so %s needs a file",
					 outputs[i].name);
	}
	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++) {
		const char *path = outputs[i].path;

		if (!path)
			continue;
		if (outputs[i].is_scene)
			guard_add(&guard, GUARD_WRITE, outputs[i].name, path);
		else
			guard_output(&guard, outputs[i].name, path);
		guard_numbered_like(&guard, options, to, path);
	}
	for (size_t i = 0; options->argv[i]; i++) {
		const char *path = options->argv[i];
		uint64_t size;

		if (!file_size(path, &size, error))
			continue;
		guard_add(&guard, GUARD_READ, "the program or one of its arguments", path);
		guard_numbered_like(&guard, options, to, path);
	}
	if (to->kind == OUTPUT_PNG)
		destination_guard_post(to, 0, true, &guard);
	if (record)
		guard_take(&guard, GUARD_WRITE_OURS, "the recording's buffers",
			   journal_buffers_path(record));
	return guard_check(&guard, error);
}
