#include "replay/expect.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

#include "io/text.h"
#include "replay/report/describe.h"
#include "util/scratch.h"

/* Appends a mismatch to the list and returns the new entry, or NULL if memory runs out. */
PRINTF_LIKE(3, 4)
static struct mismatch *add_mismatch(struct mismatch_list *list, enum mismatch_kind kind,
				     const char *format, ...)
{
	struct mismatch *items =
		array_grow(list->items, &list->capacity, list->count, sizeof(*items));
	va_list arguments;
	char *text;

	if (!items) {
		list->out_of_memory = true;
		return NULL;
	}
	list->items = items;
	va_start(arguments, format);

	const int length = vasprintf(&text, format, arguments);

	va_end(arguments);
	if (length < 0) {
		list->out_of_memory = true;
		return NULL;
	}
	items[list->count] = (struct mismatch){ .kind = kind, .text = text };
	return &items[list->count++];
}

void mismatch_list_finish(struct mismatch_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->items[i].text);
	free(list->items);
	notes_finish(&list->notes);
}

static void check_acceptance(struct mismatch_list *list, const struct expect *expect,
			     const struct outcome *outcome)
{
	const bool accepted = outcome->error == 0;
	char reported[512] = "";
	bool found = false;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const char *rule = outcome->diagnostics[i].public.rule;

		found |= expect->rule && strcmp(rule, expect->rule->name) == 0;
		text_append(reported, sizeof(reported), "%s%s", i ? ", " : "", rule);
	}

	const struct malidp_diagnostic *first =
		outcome->n_diagnostics ? &outcome->diagnostics->public : NULL;

	if (expect->accepted && !accepted && first)
		add_mismatch(list, MISMATCH_VALUE,
			     "expected it to be accepted, but it is rejected: %s: %s [%s]%s%s",
			     first->where, first->message, first->rule,
			     *first->hint ? "; hint: " : "", first->hint);
	else if (!expect->accepted && accepted)
		add_mismatch(list, MISMATCH_VALUE,
			     "expected it to be rejected%s%s, but it is accepted",
			     expect->rule ? " with " : "", expect->rule ? expect->rule->name : "");
	else if (expect->rule && !found)
		add_mismatch(list, MISMATCH_VALUE, "expected the rule %s, but it reports %s",
			     expect->rule->name, *reported ? reported : "none");
}

static void check_writeback_kind(struct mismatch_list *list, const struct expect *expect,
				 const struct malidp_writeback *writeback)
{
	const int32_t kind = writeback ? (int32_t)writeback->kind : 0;

	if (expect->writeback >= 0 && expect->writeback != kind)
		add_mismatch(list, MISMATCH_VALUE, "expected the write-back to be %s, but it is %s",
			     describe_writeback(expect->writeback).text,
			     describe_writeback(kind).text);
}

static void check_frame(struct mismatch_list *list, const struct expect *expect,
			const struct malidp_image *frame, uint32_t tolerance)
{
	if (!frame) {
		if (expect->crc >= 0 || expect->n_pixels)
			add_mismatch(list, MISMATCH_VALUE,
				     "there is no frame to check: no post has been accepted");
		return;
	}
	if (expect->crc >= 0 && frame->crc != expect->crc)
		add_mismatch(list, MISMATCH_VALUE, "expected the crc %08x, but it is %08x",
			     (uint32_t)expect->crc, frame->crc);

	const struct image image = image_view(frame);

	for (uint32_t i = 0; i < expect->n_pixels; i++) {
		const struct expected_pixel *pixel = &expect->pixels[i];
		const uint32_t color = image_get_rgba8(&image, pixel->x, pixel->y);

		if (color_difference(color, pixel->color | 0xff) > tolerance)
			add_mismatch(list, MISMATCH_VALUE,
				     "expected pixel %u,%u to be #%06x, but it is #%06x", pixel->x,
				     pixel->y, pixel->color >> 8, color >> 8);
	}
}

static void check_timing(struct mismatch_list *list, const struct expect *expect,
			 const struct outcome *outcome)
{
	const struct malidp_timing *timing = outcome->timing;
	const struct malidp_fault *underrun = timing ? timing->underrun : NULL;

	if (expect->underrun == 1 && !underrun)
		add_mismatch(list, MISMATCH_VALUE, "expected an underrun, but there is none");
	if (expect->underrun == 0 && underrun)
		add_mismatch(list, MISMATCH_VALUE,
			     "expected no underrun, but %s starves at line %u: %s",
			     outcome_engine_name(outcome, underrun->overlay_engine), underrun->line,
			     underrun->why);
	if (timing && expect->max_read_bytes >= 0 &&
	    timing->read_bytes > (uint64_t)expect->max_read_bytes)
		add_mismatch(list, MISMATCH_VALUE,
			     "expected at most %" PRId64 " bytes to be read, but it reads %" PRIu64,
			     expect->max_read_bytes, timing->read_bytes);
}

static bool is_translucent(const struct image *image)
{
	for (uint32_t y = 0; image->channels == 4 && y < image->h; y++) {
		for (uint32_t x = 0; x < image->w; x++) {
			if ((image_get_rgba8(image, x, y) & 0xff) != 0xff)
				return true;
		}
	}
	return false;
}

/*
 * An 8-bit sample that was widened to 16 bits has two equal bytes, and loses nothing when narrowed.
 */
static bool has_more_than_8_bits(const struct image *image)
{
	for (uint32_t y = 0; image->depth == 16 && y < image->h; y++) {
		const uint8_t *row = image_row(image, y);

		for (size_t i = 0; i < image_stride(image); i += 2) {
			if (row[i] != row[i + 1])
				return true;
		}
	}
	return false;
}

static void note_unchecked_channels(struct notes *notes, const struct image *actual,
				    const struct image *expected, const char *path)
{
	if (actual->channels != 4 && is_translucent(expected))
		notes_add(notes, "", "the alpha of %s is not compared, since our picture has none",
			  path);
	if (expected->channels != 4 && is_translucent(actual))
		notes_add(notes, "", "the write-back's alpha is not compared, since %s has none",
			  path);
	if (has_more_than_8_bits(expected))
		notes_add(notes, "", "%s has 16 bits a channel, and is compared at 8", path);
}

/* Converts a rectangle from the write-back picture's coordinates to screen coordinates. */
static struct rect writeback_to_screen(const struct hw_state *state, struct rect box)
{
	const int32_t w = (int32_t)state->writeback.output.w,
		      h = (int32_t)state->writeback.output.h;

	return (struct rect){ box.x * state->mode.hdisplay / w, box.y * state->mode.vdisplay / h,
			      (int32_t)div_up((uint64_t)box.w * state->mode.hdisplay, w),
			      (int32_t)div_up((uint64_t)box.h * state->mode.vdisplay, h) };
}

/* Writes to `text` the names of the layers that contribute to `box` of a picture, top first. */
static void list_layers(const struct outcome *outcome, enum picture_kind kind, struct rect box,
			char *text, size_t size)
{
	const struct hw_state *state = outcome->state;

	if (!state) {
		text_append(text, size, "those of an earlier post");
		return;
	}

	const bool one_layer =
		kind == PICTURE_WRITEBACK && state->writeback.kind == WRITEBACK_LAYER;

	if (kind == PICTURE_WRITEBACK)
		box = writeback_to_screen(state, box);
	for (uint32_t i = state->n_layers; i-- > 0;) {
		const struct hw_layer *layer = &state->layers[i];
		const bool contributes = one_layer ? i == state->writeback.layer
						   : layer->shown && rect_overlaps(layer->dst, box);

		if (contributes)
			text_append(text, size, "%s%s (%.100s)", *text ? ", " : "",
				    layer_engine(state, layer)->name, outcome->origins[i].name);
	}
	if (!*text)
		text_append(text, size, "none");
}

static void check_picture(struct mismatch_list *list, const struct outcome *outcome,
			  enum picture_kind kind, const struct reference_picture *reference,
			  uint32_t tolerance)
{
	const struct malidp_image *picture = outcome_picture(outcome, kind);
	const char *what = kind == PICTURE_FRAME ? "frame" : "write-back", *path = reference->path;

	if (!picture) {
		add_mismatch(list, MISMATCH_VALUE, "there is no %s to compare with %s", what, path);
		return;
	}
	if (reference->state == REFERENCE_IDENTICAL)
		return;
	if (reference->state == REFERENCE_UNREADABLE) {
		add_mismatch(list, MISMATCH_UNREADABLE, "%s", reference->error.text);
		return;
	}
	assert(reference->state == REFERENCE_DECODED);

	const struct image actual = image_view(picture), *expected = &reference->image;
	struct difference difference = { 0 };
	struct mismatch *mismatch;

	if (actual.w != expected->w || actual.h != expected->h) {
		mismatch = add_mismatch(list, MISMATCH_PICTURE, "the %s is %ux%u, but %s is %ux%u",
					what, actual.w, actual.h, path, expected->w, expected->h);
	} else {
		char layers[1024] = "";

		note_unchecked_channels(&list->notes, &actual, expected, path);
		difference = image_compare(&actual, expected, tolerance);
		if (difference.n_pixels == 0)
			return;
		list_layers(outcome, kind, difference.box, layers, sizeof(layers));
		mismatch = add_mismatch(list, MISMATCH_PICTURE,
					"the %s differs from %s in %" PRIu64
					" pixel%s, by up to %u, within %s; layers there: %s",
					what, path, difference.n_pixels,
					difference.n_pixels == 1 ? "" : "s", difference.largest,
					describe_rect(difference.box).text, layers);
	}
	if (!mismatch)
		return;
	mismatch->picture = kind;
	mismatch->tolerance = tolerance;
	mismatch->difference = difference;
}

struct mismatch_list check_reference(const struct outcome *outcome, enum picture_kind kind,
				     const struct reference_picture *reference, uint32_t tolerance)
{
	struct mismatch_list list = { 0 };

	check_picture(&list, outcome, kind, reference, tolerance);
	return list;
}

struct mismatch_list check_expect(const struct expect *expect, const struct outcome *outcome,
				  const struct reference_picture references[N_PICTURE_KINDS],
				  uint32_t min_tolerance)
{
	const uint32_t tolerance = (uint32_t)MAX(expect->tolerance, (int32_t)min_tolerance);
	struct mismatch_list list = { 0 };

	check_acceptance(&list, expect, outcome);
	/* If a post is wrongly accepted or rejected, further mismatches would only repeat that. */
	if (expect->accepted != (outcome->error == 0))
		return list;
	check_writeback_kind(&list, expect, outcome->writeback);
	check_frame(&list, expect, outcome->frame, tolerance);
	check_timing(&list, expect, outcome);
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++) {
		if (expect_picture_path(expect, kind))
			check_picture(&list, outcome, kind, &references[kind], tolerance);
	}
	return list;
}
