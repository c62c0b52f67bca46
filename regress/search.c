/*
 * Searches directories for a suite's scenes. Each skipped path that might hold a scene gets a note.
 */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "regress/suite.h"
#include "util/scratch.h"

static struct test_case *add_case(struct suite *suite, const char *path, struct error *error)
{
	struct test_case *cases =
		array_grow(suite->cases, &suite->capacity, suite->count, sizeof(*cases));
	char *copy = strdup(path);

	if (cases)
		suite->cases = cases;
	if (!cases || !copy) {
		free(copy);
		fail_memory(error);
		return NULL;
	}
	cases[suite->count] = (struct test_case){ .path = copy };
	return &cases[suite->count++];
}

bool suite_add_failure(struct suite *suite, const char *path, enum case_status status,
		       const char *why, struct error *error)
{
	struct case_context ctx = { .test = add_case(suite, path, error), .post = WHOLE_SCENE };

	if (!ctx.test)
		return false;
	case_fail(&ctx, "%s", why);
	ctx.test->status = status;
	return true;
}

/*
 * Adds a test with an error for a path that cannot be searched, since scenes could be hidden there.
 * The reason is taken from errno.
 */
static bool add_unsearchable(struct suite *suite, const char *path, struct error *error)
{
	struct error why;

	fail_errno(&why, path, "read");
	return suite_add_failure(suite, path, CASE_ERROR, why.text, error);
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

static void note_if_orphaned(struct suite *suite, const char *goldens)
{
	static const char *const extensions[] = { "json", "jsonc", "JSON", "JSONC" };
	const int length = (int)(strlen(goldens) - strlen("golden"));
	bool has_scene = false;

	for (size_t i = 0; i < ARRAY_SIZE(extensions); i++) {
		char *scene = text_format("%.*s%s", length, goldens, extensions[i]);

		has_scene |= scene && access(scene, F_OK) == 0;
		free(scene);
	}
	if (!has_scene)
		notes_add(&suite->notes, "", "%s is not checked: there is no %.*sjson", goldens,
			  length, goldens);
}

static bool search_directory(struct suite *suite, const char *path, struct error *error);

static bool add_entry(struct suite *suite, const char *path, struct error *error)
{
	struct stat status;

	if (lstat(path, &status) != 0) {
		if (errno == ENOENT)
			return true;
		return add_unsearchable(suite, path, error);
	}

	const bool is_link = S_ISLNK(status.st_mode);
	const bool is_dangling = is_link && stat(path, &status) != 0;

	if (is_scene_name(path) && (is_dangling || S_ISREG(status.st_mode)))
		return add_case(suite, path, error) != NULL;
	if (S_ISDIR(status.st_mode) && text_ends_with(path, ".golden"))
		note_if_orphaned(suite, path);
	else if (S_ISDIR(status.st_mode) && is_link)
		notes_add(&suite->notes, "",
			  "%s is not searched, since it is a link; name it to have it searched",
			  path);
	else if (S_ISDIR(status.st_mode) && strcmp(without_dot(path), "out") == 0)
		return true;
	else if (S_ISDIR(status.st_mode))
		return search_directory(suite, path, error);
	else if (is_dangling)
		notes_add(&suite->notes, "", "%s is not searched: it is a link that leads nowhere",
			  path);
	else if (is_scene_name(path))
		notes_add(&suite->notes, "", "%s is not checked: it is not a regular file", path);
	return true;
}

/*
 * Searches a directory for scenes in sorted order, so that the notes about skipped paths come in
 * the same order on every file system.
 */
static bool search_directory(struct suite *suite, const char *path, struct error *error)
{
	struct dirent **entries;
	const int count = scandir(path, &entries, NULL, alphasort);
	bool ok = true;

	if (count < 0)
		return add_unsearchable(suite, path, error);
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		if (ok && name[0] != '.') {
			char *entry = text_format("%s%s%s", path,
						  text_ends_with(path, "/") ? "" : "/", name);

			if (entry)
				ok = add_entry(suite, entry, error);
			else
				ok = fail_memory(error);
			free(entry);
		}
		free(entries[i]);
	}
	free(entries);
	return ok;
}

bool suite_add(struct suite *suite, const char *path, struct error *error)
{
	const size_t n_before = suite->count;
	struct stat status;

	if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
		return add_case(suite, path, error) != NULL;
	if (!search_directory(suite, path, error))
		return false;
	if (suite->count == n_before)
		notes_add(&suite->notes, "", "%s has no scenes (*.json, *.jsonc)", path);
	return true;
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
