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

#define VERDICTS "verdicts.json"
#define RUN_UPDATE "if that is intended, run `malidp-sim test --update`"

static const char *const picture_suffixes[] = { ".png", ".writeback.png" };

static char *folder_of(const char *scene_path)
{
	char *stem = path_without_extension(scene_path);
	char *folder = stem ? text_format("%s.golden", stem) : NULL;

	free(stem);
	return folder;
}

char *golden_picture_path(const char *scene_path, uint32_t post, enum picture_kind kind)
{
	char *folder = folder_of(scene_path);
	char *path = folder ? text_format("%s/%04u%s", folder, post, picture_suffixes[kind]) : NULL;

	free(folder);
	return path;
}

void guard_goldens(struct guard *guard, const char *scene_path, const struct scene *scene)
{
	char *folder = folder_of(scene_path);

	guard_take(guard, GUARD_READ, "a golden",
		   folder ? text_format("%s/" VERDICTS, folder) : NULL);
	free(folder);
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

static const cJSON *posts_of(const cJSON *verdicts)
{
	return cJSON_GetObjectItemCaseSensitive(verdicts, "posts");
}

static bool read_verdicts(struct golden *golden, const char *path, struct error *error)
{
	char *text = file_read_text(path, SCENE_MAX_BYTES, error);
	cJSON *json = text ? json_parse(text, path, error) : NULL;
	const double version =
		cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(json, "version"));

	free(text);
	if (!json)
		return false;
	if (version == (double)GOLDEN_VERSION && cJSON_IsArray(posts_of(json))) {
		golden->stored = json;
		golden->next_verdict = posts_of(json)->child;
		return true;
	}
	cJSON_Delete(json);
	return fail_with(error,
			 "%s: these are not goldens of version %d, which malidp-sim %s reads", path,
			 GOLDEN_VERSION, malidp_version());
}

/* NAME.json owns NAME.golden, so NAME.jsonc beside it cannot. */
static bool check_own_folder(const char *scene_path, struct error *error)
{
	char *stem = path_without_extension(scene_path);
	char *twin = stem ? text_format("%s.json", stem) : NULL;
	bool ok = twin || fail_memory(error);

	if (twin && strcmp(twin, scene_path) != 0 && access(twin, F_OK) == 0)
		ok = fail_with(error, "%s: it would share its goldens with %s; rename one of them",
			       scene_path, twin);
	free(twin);
	free(stem);
	return ok;
}

bool golden_open(struct golden *golden, const char *scene_path, bool updating, struct error *error)
{
	struct stat status;

	*golden = (struct golden){ 0 };
	if (strcmp(scene_path, "-") == 0)
		return !updating ||
		       fail_with(error, "a scene on standard input has no folder for goldens");
	if (!check_own_folder(scene_path, error))
		return false;

	golden->folder = folder_of(scene_path);

	char *path = golden->folder ? text_format("%s/" VERDICTS, golden->folder) : NULL;

	if (!path)
		return fail_memory(error);

	const bool exists = lstat(golden->folder, &status) == 0;
	bool ok = true;

	if (exists && updating && !S_ISDIR(status.st_mode))
		ok = fail_with(error,
			       "%s: it is %s, and --update writes only into a real folder there",
			       golden->folder, S_ISLNK(status.st_mode) ? "a link" : "a file");
	else if (access(path, F_OK) == 0)
		ok = read_verdicts(golden, path, error) || updating;
	else if (exists && !updating)
		ok = fail_with(error, "%s is missing: run `malidp-sim test --update` to write it",
			       path);
	free(path);
	golden->fresh = updating ? cJSON_CreateArray() : NULL;
	return ok && (!updating || golden->fresh || fail_memory(error));
}

void golden_finish(struct golden *golden)
{
	cJSON_Delete(golden->fresh);
	cJSON_Delete(golden->stored);
	free(golden->folder);
}

/* The wording of diagnostics is left out, so that it can get better. */
static cJSON *verdict_of(const struct outcome *outcome)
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

static bool same_verdict(const cJSON *a, const cJSON *b)
{
	return same_field(a, b, "accepted") && same_field(a, b, "errno") &&
	       same_field(a, b, "rules") && same_field(a, b, "writeback");
}

static struct phrase describe_verdict(const cJSON *verdict)
{
	const char *error =
		cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(verdict, "errno"));
	const char *writeback =
		cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(verdict, "writeback"));
	const cJSON *rules = cJSON_GetObjectItemCaseSensitive(verdict, "rules");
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

static const cJSON *take_stored_verdict(struct golden *golden)
{
	const cJSON *verdict = golden->next_verdict;

	golden->next_verdict = verdict ? verdict->next : NULL;
	return verdict;
}

void golden_skip_posts(struct golden *golden, uint32_t n_posts)
{
	for (uint32_t i = 0; i < n_posts; i++)
		take_stored_verdict(golden);
}

static bool has_picture(const cJSON *verdict, enum picture_kind kind)
{
	return kind == PICTURE_FRAME
		       ? cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(verdict, "accepted"))
		       : cJSON_IsString(cJSON_GetObjectItemCaseSensitive(verdict, "writeback"));
}

static void check_picture(struct case_run *run, enum picture_kind kind)
{
	char *path = golden_picture_path(run->test->path, run->post, kind);

	if (path && access(path, F_OK) == 0)
		case_check_golden(run, kind, path);
	else
		case_fail(run, "%s is missing: run `malidp-sim test --update` to write it",
			  path ? path : "a golden");
	free(path);
}

void golden_check_post(struct golden *golden, struct case_run *run)
{
	const cJSON *stored = take_stored_verdict(golden);
	cJSON *verdict = stored ? verdict_of(&run->replay->outcome) : NULL;
	const size_t failures_before = run->test->failures.count;
	const struct diagnostic *first =
		run->replay->outcome.n_diagnostics ? run->replay->outcome.diagnostics : NULL;

	if (!stored)
		return;
	if (!same_verdict(verdict, stored))
		case_fail(run, "the golden is %s, but now it is %s%s%s",
			  describe_verdict(stored).text, describe_verdict(verdict).text,
			  first ? ": " : "", first ? first->message : "");
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
		if (has_picture(verdict, kind) && has_picture(stored, kind))
			check_picture(run, kind);
	}
	/* The picture has 8 bits and no padding, so it can match when the bytes do not. */
	const bool only_bytes_differ = run->test->failures.count == failures_before &&
				       has_picture(verdict, PICTURE_WRITEBACK) &&
				       !same_field(verdict, stored, "raw_crc");

	if (only_bytes_differ && run->options->tolerance == 0)
		case_fail(run, "the output buffer's bytes differ from the golden's, though its "
			       "picture is the same; " RUN_UPDATE);
	else if (only_bytes_differ)
		notes_add(&run->replay->notes, "--tolerance",
			  "a write-back's bytes differ from the golden's by an unknown amount; "
			  "only its picture is compared");
	cJSON_Delete(verdict);
}

static void update_picture(struct case_run *run, enum picture_kind kind)
{
	const struct image actual = image_view(outcome_picture(&run->replay->outcome, kind));
	char *path = golden_picture_path(run->test->path, run->post, kind);
	struct image old = { 0 };
	struct error unreadable;

	if (!path) {
		fail_memory(&run->error);
		case_break(run);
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
	const bool same = comparable && difference.n_pixels == 0;

	if (!same && !png_file_write(path, PATH_DERIVED, &actual, &run->error))
		case_break(run);
	else if (!same && comparable)
		case_change(run, "changed %s: %llu pixels, by up to %u, within %s", path,
			    (unsigned long long)difference.n_pixels, difference.largest,
			    describe_rect(difference.box).text);
	else if (!same)
		case_change(run, "%s %s", existed ? "replaced" : "wrote", path);
	image_finish(&old);
	free(path);
}

void golden_update_post(struct golden *golden, struct case_run *run)
{
	const cJSON *stored = take_stored_verdict(golden);
	cJSON *verdict = verdict_of(&run->replay->outcome);

	cJSON_AddItemToArray(golden->fresh, verdict);
	if (stored && !same_verdict(verdict, stored))
		case_change(run, "it was %s, and is now %s", describe_verdict(stored).text,
			    describe_verdict(verdict).text);
	else if (!stored && !has_picture(verdict, PICTURE_FRAME))
		case_change(run, "it is recorded as %s", describe_verdict(verdict).text);
	for (enum picture_kind kind = PICTURE_FRAME;
	     kind <= PICTURE_WRITEBACK && run->test->status != CASE_BROKEN; kind++) {
		if (has_picture(verdict, kind))
			update_picture(run, kind);
	}
}

/* Only a file with one of our names can be stale. `wanted` has a bit for each kind of picture. */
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

static const cJSON *current_verdicts(const struct golden *golden)
{
	return golden->fresh ? golden->fresh : posts_of(golden->stored);
}

bool golden_has_pictures(const struct golden *golden)
{
	const cJSON *verdict;

	cJSON_ArrayForEach (verdict, current_verdicts(golden)) {
		if (has_picture(verdict, PICTURE_FRAME))
			return true;
	}
	return false;
}

/* An update removes a stale picture. Any other run says that it has not been compared. */
static bool handle_stale(const struct golden *golden, struct case_run *run, const char *name)
{
	char *path = text_format("%s/%s", golden->folder, name);
	bool ok = true;

	if (!path)
		return fail_memory(&run->error);
	if (!golden->fresh)
		notes_add(&run->replay->notes, "",
			  "%s is not compared: " VERDICTS " lists no such picture", path);
	else if (unlink(path) == 0)
		case_change(run, "removed %s", path);
	else
		ok = fail_errno(&run->error, path, "remove");
	free(path);
	return ok;
}

static bool find_stale(const struct golden *golden, struct case_run *run)
{
	uint8_t *wanted = calloc(run->test->n_posts + 1, 1);
	struct dirent **entries = NULL;
	const cJSON *verdict;
	uint32_t n_posts = 0;

	if (!wanted)
		return fail_memory(&run->error);
	cJSON_ArrayForEach (verdict, current_verdicts(golden))
		wanted[n_posts++] = (uint8_t)(has_picture(verdict, PICTURE_FRAME) |
					      has_picture(verdict, PICTURE_WRITEBACK) << 1);

	const int n = scandir(golden->folder, &entries, NULL, alphasort);
	bool ok = n >= 0 || !golden->fresh || fail_errno(&run->error, golden->folder, "read");

	for (int i = 0; i < n; i++) {
		if (ok && is_stale(entries[i]->d_name, wanted, n_posts))
			ok = handle_stale(golden, run, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	free(wanted);
	return ok;
}

static bool write_verdicts(struct golden *golden, struct case_run *run)
{
	char *path = text_format("%s/" VERDICTS, golden->folder);

	if (!path)
		return fail_memory(&run->error);

	cJSON *json = cJSON_CreateObject();

	json_add_integer(json, "version", GOLDEN_VERSION);
	cJSON_AddItemReferenceToObject(json, "posts", golden->fresh);

	const bool ok = json_save(path, PATH_DERIVED, json, &run->error);

	if (ok)
		case_change(run, "%s %s", golden->stored ? "changed" : "wrote", path);
	free(path);
	return ok;
}

void golden_conclude(struct golden *golden, struct case_run *run)
{
	const cJSON *stored = posts_of(golden->stored);
	const uint32_t n_stored = (uint32_t)cJSON_GetArraySize(stored);

	if (!current_verdicts(golden))
		return;
	if (!golden->fresh && n_stored != run->test->n_posts) {
		case_fail(run, "the scene has %u posts, but its goldens have %u; " RUN_UPDATE,
			  run->test->n_posts, n_stored);
		return;
	}

	const bool changed = golden->fresh && !cJSON_Compare(stored, golden->fresh, true);

	if ((changed && !write_verdicts(golden, run)) || !find_stale(golden, run))
		case_break(run);
}
