#include "regress/golden.h"

#include <dirent.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/json/parse.h"
#include "io/json/write.h"
#include "io/png_file.h"
#include "io/text.h"
#include "replay/report/describe.h"
#include "replay/report/output.h"

#define RESULTS_FILE "verdicts.json"
#define UPDATE_HINT "if that is intended, run `malidp-sim test --update`"

static const char *const picture_suffixes[] = { ".png", ".writeback.png" };

static char *golden_directory_of(const char *scene_path)
{
	char *stem = path_without_extension(scene_path);
	char *directory = stem ? text_format("%s.golden", stem) : NULL;

	free(stem);
	return directory;
}

char *golden_picture_path(const char *scene_path, uint32_t post, enum picture_kind kind)
{
	char *directory = golden_directory_of(scene_path);
	char *path = directory ? text_format("%s/%04u%s", directory, post, picture_suffixes[kind])
			       : NULL;

	free(directory);
	return path;
}

void guard_goldens(struct guard *guard, const char *scene_path, const struct scene *scene)
{
	char *directory = golden_directory_of(scene_path);

	guard_take(guard, GUARD_READ, "a golden",
		   directory ? text_format("%s/" RESULTS_FILE, directory) : NULL);
	free(directory);
	for (uint32_t post = 0; scene && post < scene->n_posts; post++) {
		for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
			const char *expected =
				expect_picture_path(scene_post(scene, post)->expect, kind);

			guard_take(guard, GUARD_READ, "a golden",
				   golden_picture_path(scene_path, post, kind));
			if (expected)
				guard_add(guard, GUARD_READ, "an expected picture", expected);
		}
	}
}

static const cJSON *posts_of(const cJSON *results)
{
	return cJSON_GetObjectItemCaseSensitive(results, "posts");
}

static bool read_results(struct golden *golden, const char *path, struct error *error)
{
	char *text = file_read_text(path, SCENE_MAX_BYTES, error);

	if (!text)
		return false;

	cJSON *json = json_parse(text, path, error);
	const double version =
		cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(json, "version"));

	free(text);
	if (!json)
		return false;
	if (version == (double)GOLDEN_VERSION && cJSON_IsArray(posts_of(json))) {
		golden->stored = json;
		golden->next_stored = posts_of(json)->child;
		return true;
	}
	cJSON_Delete(json);
	return fail_with(error,
			 "%s: these are not goldens of version %d, which malidp-sim %s reads", path,
			 GOLDEN_VERSION, malidp_version());
}

/* Fails for NAME.jsonc if there is a NAME.json beside it, since both would use NAME.golden/. */
static bool check_directory_not_shared(const char *scene_path, struct error *error)
{
	char *stem = path_without_extension(scene_path);
	char *sibling = stem ? text_format("%s.json", stem) : NULL;
	bool ok = true;

	if (!sibling)
		ok = fail_memory(error);
	else if (strcmp(sibling, scene_path) != 0 && access(sibling, F_OK) == 0)
		ok = fail_with(error, "%s: it would share its goldens with %s; rename one of them",
			       scene_path, sibling);
	free(sibling);
	free(stem);
	return ok;
}

bool golden_open(struct golden *golden, const char *scene_path, bool updating, struct error *error)
{
	struct stat status;

	*golden = (struct golden){ 0 };
	if (strcmp(scene_path, "-") == 0) {
		if (updating)
			return fail_with(error,
					 "a scene on standard input has no directory for goldens");
		return true;
	}
	if (!check_directory_not_shared(scene_path, error))
		return false;

	golden->directory = golden_directory_of(scene_path);

	char *path = golden->directory ? text_format("%s/" RESULTS_FILE, golden->directory) : NULL;

	if (!path)
		return fail_memory(error);

	const bool exists = lstat(golden->directory, &status) == 0;
	bool ok = true;

	if (exists && updating && !S_ISDIR(status.st_mode))
		ok = fail_with(error,
			       "%s: it is %s, and --update writes only into a real directory there",
			       golden->directory, S_ISLNK(status.st_mode) ? "a link" : "a file");
	else if (access(path, F_OK) == 0)
		ok = read_results(golden, path, error) || updating;
	else if (exists && !updating)
		ok = fail_with(error, "%s is missing: run `malidp-sim test --update` to write it",
			       path);
	free(path);
	if (!ok || !updating)
		return ok;
	golden->updated = cJSON_CreateArray();
	if (!golden->updated)
		return fail_memory(error);
	return true;
}

void golden_finish(struct golden *golden)
{
	cJSON_Delete(golden->updated);
	cJSON_Delete(golden->stored);
	free(golden->directory);
}

/*
 * Returns a post's entry for verdicts.json. The entry names the rules but omits the diagnostics'
 * messages, so that rewording a message does not invalidate any goldens.
 */
static cJSON *check_result_json(const struct outcome *outcome)
{
	const char *last = NULL;
	cJSON *json = cJSON_CreateObject();

	cJSON_AddBoolToObject(json, "accepted", outcome->error == 0);
	json_add_text(json, "errno", outcome->error ? errno_name(outcome->error) : NULL);

	cJSON *rules = cJSON_AddArrayToObject(json, "rules");

	for (uint32_t i = 0; rules && i < outcome->n_diagnostics; i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		if (diagnostic->rule != last)
			cJSON_AddItemToArray(rules, json_text(diagnostic->rule));
		last = diagnostic->rule;
	}
	json_add_text(json, "writeback",
		      outcome->writeback ? describe_writeback(outcome->writeback->kind).text
					 : NULL);
	if (outcome->writeback)
		json_add_crc(json, "raw_crc", output_crc(&outcome->state->writeback));
	return json;
}

static bool same_field(const cJSON *a, const cJSON *b, const char *key)
{
	return cJSON_Compare(cJSON_GetObjectItemCaseSensitive(a, key),
			     cJSON_GetObjectItemCaseSensitive(b, key), true);
}

static bool same_result(const cJSON *a, const cJSON *b)
{
	return same_field(a, b, "accepted") && same_field(a, b, "errno") &&
	       same_field(a, b, "rules") && same_field(a, b, "writeback");
}

static struct phrase describe_result(const cJSON *result)
{
	const char *error = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(result, "errno"));
	const char *writeback =
		cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(result, "writeback"));
	const cJSON *rules = cJSON_GetObjectItemCaseSensitive(result, "rules");
	struct phrase phrase = { "" };

	text_append(phrase.text, sizeof(phrase.text), "%s%s", error ? "rejected with " : "accepted",
		    error ? error : "");
	for (const cJSON *rule = rules ? rules->child : NULL; rule; rule = rule->next)
		text_append(phrase.text, sizeof(phrase.text), "%s%s%s",
			    rule == rules->child ? " [" : ", ",
			    cJSON_IsString(rule) ? rule->valuestring : "?", rule->next ? "" : "]");
	if (writeback)
		text_append(phrase.text, sizeof(phrase.text), ", writing back a %s", writeback);
	return phrase;
}

static const cJSON *take_stored_result(struct golden *golden)
{
	const cJSON *result = golden->next_stored;

	golden->next_stored = result ? result->next : NULL;
	return result;
}

void golden_skip_posts(struct golden *golden, uint32_t n_posts)
{
	for (uint32_t i = 0; i < n_posts; i++)
		take_stored_result(golden);
}

static bool has_picture(const cJSON *result, enum picture_kind kind)
{
	return kind == PICTURE_FRAME
		       ? cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(result, "accepted"))
		       : cJSON_IsString(cJSON_GetObjectItemCaseSensitive(result, "writeback"));
}

static void check_picture(struct case_context *ctx, enum picture_kind kind)
{
	char *path = golden_picture_path(ctx->test->path, ctx->post, kind);

	if (path && access(path, F_OK) == 0)
		case_check_golden(ctx, kind, path);
	else
		case_fail(ctx, "%s is missing: run `malidp-sim test --update` to write it",
			  path ? path : "a golden");
	free(path);
}

void golden_check_post(struct golden *golden, struct case_context *ctx)
{
	const cJSON *stored = take_stored_result(golden);
	cJSON *result = stored ? check_result_json(&ctx->replay->outcome) : NULL;
	const size_t failures_before = ctx->test->failures.count;
	const struct diagnostic *first =
		ctx->replay->outcome.n_diagnostics ? ctx->replay->outcome.diagnostics : NULL;

	if (!stored)
		return;
	if (!same_result(result, stored))
		case_fail(ctx, "the golden is %s, but now it is %s%s%s",
			  describe_result(stored).text, describe_result(result).text,
			  first ? ": " : "", first ? first->message : "");
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
		if (has_picture(result, kind) && has_picture(stored, kind))
			check_picture(ctx, kind);
	}
	/*
	 * A write-back's PNG has 8 bits and no padding, so it can match while the raw bytes differ.
	 */
	const bool only_bytes_differ = ctx->test->failures.count == failures_before &&
				       has_picture(result, PICTURE_WRITEBACK) &&
				       !same_field(result, stored, "raw_crc");

	if (only_bytes_differ && ctx->options->tolerance == 0)
		case_fail(ctx, "the output buffer's bytes differ from the golden's, though its "
			       "picture is the same; " UPDATE_HINT);
	else if (only_bytes_differ)
		notes_add(&ctx->replay->notes, "--tolerance",
			  "a write-back's bytes differ from the golden's by an unknown amount; "
			  "only its picture is compared");
	cJSON_Delete(result);
}

static void update_picture(struct case_context *ctx, enum picture_kind kind)
{
	const struct image actual = image_view(outcome_picture(&ctx->replay->outcome, kind));
	char *path = golden_picture_path(ctx->test->path, ctx->post, kind);
	struct image old = { 0 };
	struct error unreadable;

	if (!path) {
		fail_memory(&ctx->error);
		case_error(ctx);
		return;
	}
	if (png_file_is_sealed_as(path, &actual)) {
		free(path);
		return;
	}

	const bool existed = access(path, F_OK) == 0;
	const bool comparable = png_file_read(path, &old, &unreadable) && old.w == actual.w &&
				old.h == actual.h && old.channels == actual.channels;
	const struct difference difference =
		comparable ? image_compare(&actual, &old, 0) : (struct difference){ 0 };

	if (comparable && difference.n_pixels == 0)
		goto out;
	if (!png_file_write(path, PATH_DERIVED, &actual, &ctx->error))
		case_error(ctx);
	else if (comparable)
		case_add_change(ctx, "changed %s: %llu pixels, by up to %u, within %s", path,
				(unsigned long long)difference.n_pixels, difference.largest,
				describe_rect(difference.box).text);
	else
		case_add_change(ctx, "%s %s", existed ? "replaced" : "wrote", path);
out:
	image_finish(&old);
	free(path);
}

void golden_update_post(struct golden *golden, struct case_context *ctx)
{
	const cJSON *stored = take_stored_result(golden);
	cJSON *result = check_result_json(&ctx->replay->outcome);

	cJSON_AddItemToArray(golden->updated, result);
	if (stored && !same_result(result, stored))
		case_add_change(ctx, "it was %s, and is now %s", describe_result(stored).text,
				describe_result(result).text);
	else if (!stored && !has_picture(result, PICTURE_FRAME))
		case_add_change(ctx, "it is recorded as %s", describe_result(result).text);
	for (enum picture_kind kind = PICTURE_FRAME;
	     kind <= PICTURE_WRITEBACK && ctx->test->status != CASE_ERROR; kind++) {
		if (has_picture(result, kind))
			update_picture(ctx, kind);
	}
}

/*
 * Returns whether a file is named as a golden picture that no post has. `wanted` has, for each
 * post, a bit for each kind of picture that the post has.
 */
static bool is_stale(const char *name, const uint8_t *wanted, uint32_t n_posts)
{
	const size_t digits = strspn(name, "0123456789");
	const unsigned long long post = strtoull(name, NULL, 10);

	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK && digits >= 4;
	     kind++) {
		if (strcmp(name + digits, picture_suffixes[kind]) == 0)
			return post >= n_posts || !(wanted[post] >> kind & 1);
	}
	return false;
}

static const cJSON *current_results(const struct golden *golden)
{
	return golden->updated ? golden->updated : posts_of(golden->stored);
}

bool golden_has_pictures(const struct golden *golden)
{
	const cJSON *result;

	cJSON_ArrayForEach (result, current_results(golden)) {
		if (has_picture(result, PICTURE_FRAME))
			return true;
	}
	return false;
}

/* Removes a stale golden picture under --update, and otherwise notes that it was not compared. */
static bool handle_stale_picture(const struct golden *golden, struct case_context *ctx,
				 const char *name)
{
	char *path = text_format("%s/%s", golden->directory, name);
	bool ok = true;

	if (!path)
		return fail_memory(&ctx->error);
	if (!golden->updated)
		notes_add(&ctx->replay->notes, "",
			  "%s is not compared: " RESULTS_FILE " lists no such picture", path);
	else if (unlink(path) == 0)
		case_add_change(ctx, "removed %s", path);
	else
		ok = fail_errno(&ctx->error, path, "remove");
	free(path);
	return ok;
}

static bool handle_stale_pictures(const struct golden *golden, struct case_context *ctx)
{
	uint8_t *wanted = calloc(ctx->test->n_posts + 1, 1);
	struct dirent **entries = NULL;
	const cJSON *result;
	uint32_t n_posts = 0;

	if (!wanted)
		return fail_memory(&ctx->error);
	cJSON_ArrayForEach (result, current_results(golden))
		wanted[n_posts++] = (uint8_t)(has_picture(result, PICTURE_FRAME) |
					      has_picture(result, PICTURE_WRITEBACK) << 1);

	const int n = scandir(golden->directory, &entries, NULL, alphasort);
	bool ok = true;

	if (n < 0 && golden->updated)
		ok = fail_errno(&ctx->error, golden->directory, "read");

	for (int i = 0; i < n; i++) {
		if (ok && is_stale(entries[i]->d_name, wanted, n_posts))
			ok = handle_stale_picture(golden, ctx, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	free(wanted);
	return ok;
}

static bool write_results(struct golden *golden, struct case_context *ctx)
{
	char *path = text_format("%s/" RESULTS_FILE, golden->directory);

	if (!path)
		return fail_memory(&ctx->error);

	cJSON *json = cJSON_CreateObject();

	json_add_integer(json, "version", GOLDEN_VERSION);
	cJSON_AddItemReferenceToObject(json, "posts", golden->updated);

	const bool ok = json_save(path, PATH_DERIVED, json, &ctx->error);

	if (ok)
		case_add_change(ctx, "%s %s", golden->stored ? "changed" : "wrote", path);
	free(path);
	return ok;
}

void golden_end_scene(struct golden *golden, struct case_context *ctx)
{
	const cJSON *stored = posts_of(golden->stored);
	const uint32_t n_stored = (uint32_t)cJSON_GetArraySize(stored);

	if (!current_results(golden))
		return;
	if (!golden->updated && n_stored != ctx->test->n_posts) {
		case_fail(ctx, "the scene has %u posts, but its goldens have %u; " UPDATE_HINT,
			  ctx->test->n_posts, n_stored);
		return;
	}

	const bool changed = golden->updated && !cJSON_Compare(stored, golden->updated, true);

	if (changed && !write_results(golden, ctx)) {
		case_error(ctx);
		return;
	}
	if (!handle_stale_pictures(golden, ctx))
		case_error(ctx);
}
