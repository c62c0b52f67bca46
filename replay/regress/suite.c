#include "replay/regress/suite.h"

#include <dirent.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "io/text.h"
#include "util/parallel.h"
#include "util/scratch.h"

static bool add_case(struct suite *suite, const char *path, struct error *error)
{
	struct test_case *cases =
		array_grow(suite->cases, &suite->capacity, suite->count, sizeof(*cases));

	if (!cases)
		return fail_memory(error);
	suite->cases = cases;
	cases[suite->count] = (struct test_case){ .path = strdup(path) };
	if (!cases[suite->count].path)
		return fail_memory(error);
	suite->count++;
	return true;
}

static bool is_scene_name(const char *name)
{
	return (text_ends_with(name, ".json") || text_ends_with(name, ".jsonc")) &&
	       !text_ends_with(name, ".schema.json");
}

static const char *without_dot(const char *path)
{
	return path + (strncmp(path, "./", 2) == 0 ? 2 : 0);
}

/* Links to folders are not followed, since they can make a loop. ./out is where we write. */
static bool add_entry(struct suite *suite, const char *folder, const char *name,
		      struct error *error)
{
	char *path = text_format("%s%s%s", folder, text_ends_with(folder, "/") ? "" : "/", name);
	struct stat status;
	bool ok = path || fail_memory(error);

	if (path && lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
		ok = text_ends_with(name, ".golden") || strcmp(without_dot(path), "out") == 0 ||
		     suite_add(suite, path, error);
	else if (path && is_scene_name(name) &&
		 (stat(path, &status) != 0 || S_ISREG(status.st_mode)))
		ok = add_case(suite, path, error);
	free(path);
	return ok;
}

bool suite_add(struct suite *suite, const char *path, struct error *error)
{
	DIR *folder = strcmp(path, "-") == 0 ? NULL : opendir(path);
	bool ok = true;

	if (!folder)
		return add_case(suite, path, error);
	for (const struct dirent *entry; ok && (entry = readdir(folder));)
		ok = entry->d_name[0] == '.' || add_entry(suite, path, entry->d_name, error);
	closedir(folder);
	return ok;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(without_dot(((const struct test_case *)a)->path),
		      without_dot(((const struct test_case *)b)->path));
}

void suite_select(struct suite *suite, uint32_t index, uint32_t n)
{
	size_t kept = 0, distinct = 0;

	if (suite->count > 1)
		qsort(suite->cases, suite->count, sizeof(*suite->cases), compare_paths);
	for (size_t i = 0; i < suite->count; i++) {
		const bool repeat = i + 1 < suite->count &&
				    compare_paths(&suite->cases[i], &suite->cases[i + 1]) == 0;

		if (!repeat && distinct++ % n == index - 1)
			suite->cases[kept++] = suite->cases[i];
		else
			case_finish(&suite->cases[i]);
	}
	suite->count = kept;
}

void suite_finish(struct suite *suite)
{
	for (size_t i = 0; i < suite->count; i++)
		case_finish(&suite->cases[i]);
	free(suite->cases);
}

struct progress {
	struct suite *suite;
	const struct case_options *options;
	suite_listener *listener;
	void *context;
	pthread_mutex_t lock;
	size_t n_done, n_told;
};

static void load_case(void *context, uint32_t thread, size_t index)
{
	const struct progress *progress = context;

	(void)thread;
	case_load(&progress->suite->cases[index], progress->options);
}

void suite_load(struct suite *suite, const struct case_options *options, uint32_t n_threads,
		struct guard *guard)
{
	struct progress progress = { .suite = suite, .options = options };

	parallel_run(n_threads, suite->count, load_case, &progress);
	for (size_t i = 0; i < suite->count; i++)
		case_guard(&suite->cases[i], options, guard);
}

static void run_case(void *context, uint32_t thread, size_t index)
{
	struct progress *progress = context;
	struct suite *suite = progress->suite;
	struct test_case test = suite->cases[index];

	(void)thread;
	if (*progress->options->stop)
		return;
	case_run(&test, progress->options);

	pthread_mutex_lock(&progress->lock);
	suite->cases[index] = test;
	suite->cases[index].done = true;
	progress->n_done++;
	while (progress->n_told < suite->count && suite->cases[progress->n_told].done &&
	       !*progress->options->stop)
		progress->listener(progress->context, &suite->cases[progress->n_told++],
				   progress->n_done);
	progress->listener(progress->context, NULL, progress->n_done);
	pthread_mutex_unlock(&progress->lock);
}

void suite_run(struct suite *suite, struct case_options options, uint32_t n_threads,
	       suite_listener *listener, void *context)
{
	struct progress progress = {
		.suite = suite,
		.options = &options,
		.listener = listener,
		.context = context,
		.lock = PTHREAD_MUTEX_INITIALIZER,
	};

	/* Threads that no scene needs share the frames. */
	options.n_threads = (uint32_t)MAX(n_threads / MAX(suite->count, 1), 1);
	parallel_run(n_threads, suite->count, run_case, &progress);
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
		count += suite->cases[i].no_pixels;
	return count;
}
