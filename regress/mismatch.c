/* Turns the mismatches of a post into test failures, and writes pictures of what differs. */
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"
#include "regress/golden.h"

const char *const mismatch_picture_names[N_MISMATCH_PICTURES] = { "actual", "expected", "diff" };

static char *pictures_path(const struct test_case *test, uint32_t post, enum picture_kind kind,
			   bool is_golden)
{
	return text_format("%s/%04u%s%s", test->mismatch_directory, post,
			   kind == PICTURE_WRITEBACK ? ".writeback" : "",
			   is_golden ? "" : ".expect");
}

size_t finding_picture_count(const struct finding *finding)
{
	if (!finding->pictures)
		return 0;
	return finding->difference.n_pixels ? 3 : 2;
}

char *finding_picture_path(const struct finding *finding, size_t index)
{
	return text_format("%s.%s.png", finding->pictures, mismatch_picture_names[index]);
}

/* A callback that takes ownership of a picture's `path`, which is NULL if memory has run out. */
typedef void path_visitor(void *context, char *path);

static void visit_pictures(const struct test_case *test, uint32_t post, enum picture_kind kind,
			   bool is_golden, path_visitor *visit, void *context)
{
	const struct finding finding = { .pictures = pictures_path(test, post, kind, is_golden) };

	for (size_t i = 0; i < N_MISMATCH_PICTURES; i++)
		visit(context, finding.pictures ? finding_picture_path(&finding, i) : NULL);
	free(finding.pictures);
}

/* Visits the path of each picture that a mismatch with a golden or an `expect` could write. */
static void visit_mismatches(const struct test_case *test, path_visitor *visit, void *context)
{
	for (uint32_t post = 0; post < test->scene->n_posts; post++) {
		for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
			char *golden = golden_picture_path(test->path, post, kind);

			if (!golden || access(golden, F_OK) == 0)
				visit_pictures(test, post, kind, true, visit, context);
			if (expect_picture_path(scene_post(test->scene, post)->expect, kind))
				visit_pictures(test, post, kind, false, visit, context);
			free(golden);
		}
	}
}

static void guard_picture(void *guard, char *path)
{
	guard_take(guard, GUARD_WRITE_OURS, "the picture of a mismatch", path);
}

void guard_mismatches(struct guard *guard, const struct test_case *test)
{
	visit_mismatches(test, guard_picture, guard);
}

static void remove_picture(void *context UNUSED, char *path)
{
	if (path)
		unlink(path);
	free(path);
}

void remove_mismatches(const struct test_case *test)
{
	if (access(test->mismatch_directory, F_OK) == 0)
		visit_mismatches(test, remove_picture, NULL);
}

static bool write_pictures(struct case_context *ctx, struct finding *finding,
			   const struct image pictures[N_MISMATCH_PICTURES])
{
	bool ok = true;

	for (size_t i = 0; i < finding_picture_count(finding) && ok; i++) {
		char *path = finding_picture_path(finding, i);

		if (path && pictures[i].data)
			ok = png_file_write(path, PATH_DERIVED, &pictures[i], &ctx->error);
		else
			ok = fail_memory(&ctx->error);
		free(path);
	}
	if (!ok) {
		free(finding->pictures);
		finding->pictures = NULL;
	}
	return ok;
}

/* Writes the actual, expected and difference pictures of a mismatch, and lists them in `finding`.
 */
static void save_pictures(struct case_context *ctx, struct finding *finding,
			  const struct mismatch *mismatch, const struct image *expected,
			  bool is_golden)
{
	struct test_case *test = ctx->test;
	const struct image actual =
		image_view(outcome_picture(&ctx->replay->outcome, mismatch->picture));
	struct image difference = { 0 };

	if (mismatch->difference.n_pixels > 0) {
		finding->difference = mismatch->difference;
		finding->whole = (struct rect){ .w = (int32_t)actual.w, .h = (int32_t)actual.h };
		image_draw_difference(&difference, &actual, expected, mismatch->tolerance);
	}

	const struct image pictures[N_MISMATCH_PICTURES] = { actual, *expected, difference };

	if (ctx->options->embed_pictures && test->n_embedded < MAX_EMBEDDED_MISMATCHES) {
		test->n_embedded++;
		finding->embedded = embedded_pictures_create(finding, pictures);
	}
	finding->pictures = pictures_path(test, (uint32_t)ctx->post, mismatch->picture, is_golden);
	if (!write_pictures(ctx, finding, pictures))
		case_error(ctx);
	image_finish(&difference);
}

/* Records each mismatch in the list as a failure of the current post, and frees the list. */
static void add_failures(struct case_context *ctx, struct mismatch_list *list,
			 const struct reference_picture references[N_PICTURE_KINDS], bool is_golden)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct mismatch *mismatch = &list->items[i];
		struct finding *finding = case_fail(ctx, "%s", mismatch->text);

		if (mismatch->kind == MISMATCH_UNREADABLE)
			ctx->test->status = CASE_ERROR;
		if (mismatch->kind == MISMATCH_PICTURE && finding && ctx->test->mismatch_directory)
			save_pictures(ctx, finding, mismatch, &references[mismatch->picture].image,
				      is_golden);
	}
	if (list->out_of_memory) {
		fail_memory(&ctx->error);
		case_error(ctx);
	}
	notes_add_all(&ctx->replay->notes, &list->notes);
	mismatch_list_finish(list);
}

void case_check_expect(struct case_context *ctx, const struct expect *expect)
{
	const struct outcome *outcome = &ctx->replay->outcome;
	struct reference_picture references[N_PICTURE_KINDS];

	references_load(references, expect, outcome);

	struct mismatch_list list =
		check_expect(expect, outcome, references, ctx->options->tolerance);

	add_failures(ctx, &list, references, false);
	references_finish(references);
}

void case_check_golden(struct case_context *ctx, enum picture_kind kind, const char *path)
{
	const struct outcome *outcome = &ctx->replay->outcome;
	struct reference_picture references[N_PICTURE_KINDS] = { 0 };

	reference_load(&references[kind], path, outcome_picture(outcome, kind));

	struct mismatch_list list =
		check_reference(outcome, kind, &references[kind], ctx->options->tolerance);

	add_failures(ctx, &list, references, true);
	references_finish(references);
}
