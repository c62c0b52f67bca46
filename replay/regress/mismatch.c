/* Compares a post's picture with a file, and shows what differs. */
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"
#include "replay/regress/golden.h"
#include "replay/report/describe.h"

const char *const mismatch_picture_names[3] = { "actual", "expected", "diff" };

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

/* Under the output folder, by the scene's path, with nothing in it that could lead outside. */
static char *pictures_path(const char *output, const char *scene_path, uint32_t post,
			   enum picture_kind kind, bool golden)
{
	char *stem = path_without_extension(scene_path + strspn(scene_path, "/"));

	for (char *dots = stem; dots && (dots = strstr(dots, "..")); dots += 2)
		dots[0] = dots[1] = '_';

	char *path = stem ? text_format("%s/%s/%04u%s%s", output,
					stem + (strncmp(stem, "./", 2) ? 0 : 2), post,
					kind == PICTURE_WRITEBACK ? ".writeback" : "",
					golden ? "" : ".expect")
			  : NULL;

	free(stem);
	return path;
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

/* Frees `pictures`. */
static void guard_pictures(struct guard *guard, char *pictures)
{
	const struct finding finding = { .pictures = pictures };

	for (size_t i = 0; i < ARRAY_SIZE(mismatch_picture_names); i++)
		guard_take(guard, GUARD_WRITE_OURS, "the picture of a mismatch",
			   pictures ? finding_picture_path(&finding, i) : NULL);
	free(pictures);
}

void guard_mismatches(struct guard *guard, const struct test_case *test,
		      const struct case_options *options, uint32_t post)
{
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
		char *golden = golden_picture_path(test->path, post, kind);

		if (!options->update && (!golden || access(golden, F_OK) == 0))
			guard_pictures(guard, pictures_path(options->output, test->path, post, kind,
							    true));
		if (expected_picture(scene_post(test->scene, post)->expect, kind))
			guard_pictures(guard, pictures_path(options->output, test->path, post, kind,
							    false));
		free(golden);
	}
}

static bool write_pictures(struct case_run *run, struct finding *finding,
			   const struct image pictures[3])
{
	bool ok = true;

	for (size_t i = 0; i < finding_picture_count(finding) && ok; i++) {
		char *path = finding_picture_path(finding, i);

		ok = path && pictures[i].data
			     ? png_file_write(path, SINK_OURS, &pictures[i], &run->error)
			     : fail_memory(&run->error);
		free(path);
	}
	if (!ok) {
		free(finding->pictures);
		finding->pictures = NULL;
	}
	return ok;
}

void case_compare(struct case_run *run, enum picture_kind kind, const char *path,
		  const char *source)
{
	const char *what = kind == PICTURE_FRAME ? "frame" : "write-back";
	const struct malidp_image *picture = case_picture(run, kind);
	struct image pictures[3] = { 0 }, *actual = &pictures[0], *expected = &pictures[1];
	struct finding *finding = NULL;

	if (!picture) {
		case_fail(run, "there is no %s to compare with %s", what, path);
		return;
	}
	*actual = image_view(picture);
	if (png_file_is_sealed_as(path, actual))
		return;
	if (!png_file_read(path, expected, &run->error)) {
		case_break(run);
	} else if (actual->w != expected->w || actual->h != expected->h) {
		finding = case_fail(run, "the %s is %ux%u, but %s is %ux%u", what, actual->w,
				    actual->h, path, expected->w, expected->h);
	} else {
		const struct difference difference =
			image_compare(actual, expected, case_tolerance(run));
		char layers[1024] = "";

		if (difference.n_pixels) {
			list_layers(run, kind, difference.box, layers, sizeof(layers));
			finding = case_fail(run,
					    "the %s differs from %s in %" PRIu64
					    " pixel%s, by up to %u, within %s; layers there: %s",
					    what, path, difference.n_pixels,
					    difference.n_pixels == 1 ? "" : "s", difference.largest,
					    describe_rect(difference.box).text, layers);
		}
		if (finding) {
			finding->difference = difference;
			finding->whole =
				(struct rect){ .w = (int32_t)actual->w, .h = (int32_t)actual->h };
			image_draw_difference(&pictures[2], actual, expected, case_tolerance(run));
		}
	}

	if (!run->options->output)
		finding = NULL;
	if (finding)
		finding->pictures =
			pictures_path(run->options->output, run->test->path, (uint32_t)run->post,
				      kind, strcmp(source, "golden") == 0);
	if (finding && !write_pictures(run, finding, pictures))
		case_break(run);
	image_finish(&pictures[1]);
	image_finish(&pictures[2]);
}
