#include "regress/suite.h"

#include <search.h>
#include <stdlib.h>

#include "io/text.h"
#include "util/parallel.h"

void suite_finish(struct suite *suite)
{
	for (size_t i = 0; i < suite->count; i++)
		case_finish(&suite->cases[i]);
	free(suite->cases);
	notes_finish(&suite->notes);
}

/*
 * Returns the directory for a scene's mismatch pictures: the scene's path under `output`, with any
 * leading / or .. made harmless. The caller frees the string.
 */
static char *mismatch_directory_of(const char *output, const char *scene_path)
{
	char *stem = path_without_extension(scene_path + strspn(scene_path, "/"));

	if (!stem)
		return NULL;
	for (char *dots = stem; (dots = strstr(dots, "..")); dots += 2)
		dots[0] = dots[1] = '_';

	char *path = text_format("%s/%s", output, stem + (strncmp(stem, "./", 2) == 0 ? 2 : 0));

	free(stem);
	return path;
}

static int compare_strings(const void *a, const void *b)
{
	return strcmp(a, b);
}

static void keep_string(void *string UNUSED)
{
}

/*
 * Gives each scene its own directory for mismatch pictures. Two scene paths can map to one name, as
 * x..y and x__y do; the later scene's directory then gets a ~ appended.
 */
static bool name_mismatch_directories(struct suite *suite, const char *output)
{
	void *taken = NULL;
	bool ok = true;

	for (size_t i = 0; ok && i < suite->count; i++) {
		char *path = mismatch_directory_of(output, suite->cases[i].path);

		while (path && tfind(path, &taken, compare_strings)) {
			char *longer = text_format("%s~", path);

			free(path);
			path = longer;
		}
		suite->cases[i].mismatch_directory = path;
		ok = path != NULL;
		if (ok)
			ok = tsearch(path, &taken, compare_strings) != NULL;
	}
	tdestroy(taken, keep_string);
	return ok;
}

struct suite_loader {
	struct suite *suite;
	const struct case_options *options;
};

static void load_case(void *context, uint32_t thread UNUSED, size_t index)
{
	const struct suite_loader *loader = context;

	case_load(&loader->suite->cases[index], loader->options);
}

bool suite_load(struct suite *suite, const struct case_options *options, const char *output,
		uint32_t n_threads, struct guard *guard, struct error *error)
{
	if (!name_mismatch_directories(suite, output))
		return fail_memory(error);
	parallel_run(n_threads, suite->count, load_case, &(struct suite_loader){ suite, options });
	for (size_t i = 0; i < suite->count; i++)
		case_guard(&suite->cases[i], guard);
	return true;
}

size_t suite_count(const struct suite *suite, enum case_status status)
{
	size_t count = 0;

	for (size_t i = 0; i < suite->count; i++)
		count += suite->cases[i].status == status;
	return count;
}

size_t suite_count_no_pixels(const struct suite *suite)
{
	size_t count = 0;

	for (size_t i = 0; i < suite->count; i++)
		count += suite->cases[i].no_pixels_reason != NULL;
	return count;
}
