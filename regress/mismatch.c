/* Compares a post's picture with a file, and shows what differs. */
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"
#include "regress/golden.h"
#include "replay/report/describe.h"

const char *const mismatch_picture_names[N_MISMATCH_PICTURES] = { "actual", "expected", "diff" };
static const char *const picture_kind_names[] = { "frame", "write-back" };

const struct malidp_image *case_picture(const struct case_run *run, enum picture_kind kind)
{
	const struct malidp_writeback *writeback = run->replay->outcome.writeback;

	if (kind == PICTURE_FRAME)
		return run->replay->outcome.frame;
	return writeback ? writeback->image : NULL;
}

/* Takes a box in the write-back's picture to the screen. */
static struct rect on_screen(const struct hw_state *state, struct rect box)
{
	const int32_t w = (int32_t)state->writeback.output.w,
		      h = (int32_t)state->writeback.output.h;

	return (struct rect){ box.x * state->mode.hdisplay / w, box.y * state->mode.vdisplay / h,
			      (int32_t)div_up((uint64_t)box.w * state->mode.hdisplay, w),
			      (int32_t)div_up((uint64_t)box.h * state->mode.vdisplay, h) };
}

static void list_layers(const struct case_run *run, enum picture_kind kind, struct rect box,
			char *text, size_t size)
{
	const struct hw_state *state = run->replay->outcome.state;

	if (!state) {
		text_append(text, size, "those of an earlier post");
		return;
	}

	const bool one_layer =
		kind == PICTURE_WRITEBACK && state->writeback.kind == WRITEBACK_LAYER;

	if (kind == PICTURE_WRITEBACK)
		box = on_screen(state, box);
	for (uint32_t i = state->n_layers; i-- > 0;) {
		const struct hw_layer *layer = &state->layers[i];

		if (one_layer ? i == state->writeback.layer
			      : layer->shown && rect_overlaps(layer->dst, box))
			text_append(text, size, "%s%s (%.100s)", *text ? ", " : "",
				    layer_engine(state, layer)->name,
				    run->replay->outcome.origins[i].name);
	}
	text_append(text, size, "%s", *text ? "" : "none");
}

static char *pictures_path(const struct test_case *test, uint32_t post, enum picture_kind kind,
			   bool is_golden)
{
	return text_format("%s/%04u%s%s", test->mismatch_directory, post,
			   kind == PICTURE_WRITEBACK ? ".writeback" : "",
			   is_golden ? "" : ".expect");
}

size_t finding_picture_count(const struct finding *finding)
{
	return !finding->pictures ? 0 : finding->difference.n_pixels ? 3 : 2;
}

char *finding_picture_path(const struct finding *finding, size_t index)
{
	return text_format("%s.%s.png", finding->pictures, mismatch_picture_names[index]);
}

const char *expected_picture(const struct expect *expect, enum picture_kind kind)
{
	return !expect ? NULL : kind == PICTURE_FRAME ? expect->image : expect->writeback_image;
}

/* Takes ownership of `path`, which is NULL if memory has run out. */
typedef void path_visitor(void *context, char *path);

static void visit_pictures(const struct test_case *test, uint32_t post, enum picture_kind kind,
			   bool is_golden, path_visitor *visit, void *context)
{
	const struct finding finding = { .pictures = pictures_path(test, post, kind, is_golden) };

	for (size_t i = 0; i < N_MISMATCH_PICTURES; i++)
		visit(context, finding.pictures ? finding_picture_path(&finding, i) : NULL);
	free(finding.pictures);
}

/* Visits the name of each picture that a mismatch with a golden or an `expect` could leave. */
static void visit_mismatches(const struct test_case *test, path_visitor *visit, void *context)
{
	for (uint32_t post = 0; post < test->scene->n_posts; post++) {
		for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
			char *golden = golden_picture_path(test->path, post, kind);

			if (!golden || access(golden, F_OK) == 0)
				visit_pictures(test, post, kind, true, visit, context);
			if (expected_picture(scene_post(test->scene, post)->expect, kind))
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

static bool write_pictures(struct case_run *run, struct finding *finding,
			   const struct image pictures[N_MISMATCH_PICTURES])
{
	bool ok = true;

	for (size_t i = 0; i < finding_picture_count(finding) && ok; i++) {
		char *path = finding_picture_path(finding, i);

		ok = path && pictures[i].data
			     ? png_file_write(path, PATH_DERIVED, &pictures[i], &run->error)
			     : fail_memory(&run->error);
		free(path);
	}
	if (!ok) {
		free(finding->pictures);
		finding->pictures = NULL;
	}
	return ok;
}

/* Compares the first two pictures, and draws their difference. Returns the failure, or NULL. */
static struct finding *find_mismatch(struct case_run *run, enum picture_kind kind, const char *path,
				     uint32_t tolerance, struct image pictures[N_MISMATCH_PICTURES])
{
	const char *what = picture_kind_names[kind];
	const struct image *actual = &pictures[0], *expected = &pictures[1];
	char layers[1024] = "";

	if (actual->w != expected->w || actual->h != expected->h)
		return case_fail(run, "the %s is %ux%u, but %s is %ux%u", what, actual->w,
				 actual->h, path, expected->w, expected->h);
	note_unchecked_channels(run, actual, expected, path);

	const struct difference difference = image_compare(actual, expected, tolerance);

	if (difference.n_pixels == 0)
		return NULL;
	list_layers(run, kind, difference.box, layers, sizeof(layers));

	struct finding *finding =
		case_fail(run,
			  "the %s differs from %s in %" PRIu64
			  " pixel%s, by up to %u, within %s; layers there: %s",
			  what, path, difference.n_pixels, difference.n_pixels == 1 ? "" : "s",
			  difference.largest, describe_rect(difference.box).text, layers);

	if (finding) {
		finding->difference = difference;
		finding->whole = (struct rect){ .w = (int32_t)actual->w, .h = (int32_t)actual->h };
		image_draw_difference(&pictures[2], actual, expected, tolerance);
	}
	return finding;
}

void case_compare(struct case_run *run, enum picture_kind kind, const char *path, bool is_golden)
{
	struct test_case *test = run->test;
	const struct malidp_image *picture = case_picture(run, kind);
	const uint32_t tolerance = is_golden ? run->options->tolerance : case_expect_tolerance(run);
	struct image pictures[N_MISMATCH_PICTURES] = { 0 };
	struct finding *finding = NULL;

	if (!picture) {
		case_fail(run, "there is no %s to compare with %s", picture_kind_names[kind], path);
		return;
	}
	pictures[0] = image_view(picture);
	if (png_file_is_sealed_as(path, &pictures[0]))
		return;
	if (png_file_read(path, &pictures[1], &run->error))
		finding = find_mismatch(run, kind, path, tolerance, pictures);
	else
		case_break(run);
	if (finding && test->mismatch_directory) {
		if (run->options->keep_pictures && test->n_kept++ < MAX_KEPT_MISMATCHES)
			finding->kept = kept_pictures_create(finding, pictures);
		finding->pictures = pictures_path(test, (uint32_t)run->post, kind, is_golden);
		if (!write_pictures(run, finding, pictures))
			case_break(run);
	}
	image_finish(&pictures[1]);
	image_finish(&pictures[2]);
}
