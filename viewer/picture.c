#include "viewer/picture.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"
#include "regress/golden.h"
#include "replay/report/describe.h"
#include "replay/report/underrun.h"
#include "viewer/source.h"

#define CAPTION(picture, ...)                                                                      \
	text_append((picture)->caption, sizeof((picture)->caption), __VA_ARGS__)

uint32_t overdraw_color(uint32_t n_layers)
{
	static const uint32_t colors[MAX_ENGINES + 1] = { 0x000000, 0x2f6fd0, 0x2fae60, 0xe8b030,
							  0xe04040 };

	return colors[MIN(n_layers, MAX_ENGINES)];
}

uint32_t heat_color(double share)
{
	const uint32_t at = (uint32_t)clamp((int64_t)(share * 3 * 256), 0, 3 * 256),
		       weight = at % 256;
	const uint32_t low = overdraw_color(1 + at / 256), high = overdraw_color(2 + at / 256);
	uint32_t color = 0;

	for (uint32_t shift = 0; shift < 24; shift += 8)
		color |= ((low >> shift & 255) * (256 - weight) + (high >> shift & 255) * weight) /
				 256
			 << shift;
	return color;
}

/*
 * Writes a pixel of `color` with a little of the frame's pixel showing through, so that the frame
 * stays recognizable.
 */
static void tint(uint8_t *to, const uint8_t *from, uint32_t color)
{
	const uint32_t grey = (from[0] + 2U * from[1] + from[2]) / 4;

	for (uint32_t c = 0; c < 3; c++)
		to[c] = (uint8_t)((3 * (color >> (16 - 8 * c) & 255) + grey) / 4);
}

static void draw_overdraw(struct picture *picture, const struct image *frame,
			  const struct hw_state *state)
{
	uint64_t total = 0;

	for (uint32_t y = 0; y < frame->h; y++) {
		for (uint32_t x = 0; x < frame->w; x++) {
			uint32_t count = 0;

			for (uint32_t i = 0; i < state->n_layers; i++)
				count += state->layers[i].shown &&
					 rect_has_point(state->layers[i].dst, (int32_t)x,
							(int32_t)y);
			tint(image_row(&picture->own, y) + (size_t)3 * x,
			     image_row(frame, y) + (size_t)3 * x, overdraw_color(count));
			total += count;
		}
	}
	CAPTION(picture, "Layers read at each pixel, %.2f on average",
		(double)total / frame->w / frame->h);
}

static uint32_t superblock_at(const struct hw_state *state, uint32_t index, int32_t x, int32_t y)
{
	const struct hw_afbc *afbc = &state->layers[index].afbc;
	const struct point point = probe_source_point(state, index, x, y);

	return (afbc->crop_t + point.y) / AFBC_BLOCK * afbc->blocks_w +
	       (afbc->crop_l + point.x) / AFBC_BLOCK;
}

static void shade_superblocks(struct picture *picture, const struct image *frame,
			      const struct hw_state *state, uint32_t index)
{
	const struct hw_layer *layer = &state->layers[index];
	const double given = layer_given_afbc_ratio(state, layer),
		     raw = layer_afbc_layout(layer).raw_bytes;
	struct hw_layer unversioned = *layer;

	/*
	 * Each replay numbers the versions of a buffer's content in its own way, so those numbers
	 * cannot be keys in the viewer's cache of AFBC compressed sizes.
	 */
	unversioned.afbc.content.version = 0;

	const struct afbc_payload *payloads =
		given != 0 ? NULL : afbc_cost_lookup(&picture->afbc_costs, &unversioned);
	const struct rect dst = layer->dst;

	for (int32_t y = dst.y; (payloads || given != 0) && y < dst.y + dst.h; y++) {
		const bool new_row =
			y == dst.y || superblock_at(state, index, dst.x, y) !=
					      superblock_at(state, index, dst.x, y - 1);
		uint32_t last = UINT32_MAX, color = 0;

		for (int32_t x = dst.x; x < dst.x + dst.w; x++) {
			const uint32_t block = superblock_at(state, index, x, y);
			const bool edge = new_row || block != last;

			if (block != last)
				color = heat_color(payloads ? payloads[block].bytes / raw : given);
			last = block;
			tint(image_row(&picture->own, y) + (size_t)3 * x,
			     image_row(frame, y) + (size_t)3 * x,
			     edge ? color >> 1 & 0x7f7f7f : color);
		}
	}
}

/*
 * Says in the view's caption if the sizes of a layer's AFBC superblocks were given by the user or
 * estimated, rather than measured from its content.
 */
static void qualify_sizes(struct picture *picture, const struct hw_state *state,
			  const struct hw_layer *layer)
{
	const char *name = layer_engine(state, layer)->name;
	const double given = layer_given_afbc_ratio(state, layer);

	if (given != 0)
		CAPTION(picture, "; %s by afbc_ratio %.3g", name, given);
	else if (layer->afbc.ytr && layer_afbc_buffer(layer).layout.options.plain)
		CAPTION(picture, "; %s estimated (YTR)", name);
}

static void draw_afbc(struct picture *picture, const struct image *frame,
		      const struct hw_state *state)
{
	bool any = false;

	for (size_t i = 0; i < (size_t)frame->w * frame->h; i++)
		tint(picture->own.data + 3 * i, frame->data + 3 * i, 0);
	for (uint32_t i = 0; i < state->n_layers; i++) {
		if (state->layers[i].shown && state->layers[i].afbc.enabled) {
			if (!any)
				CAPTION(picture, "Each superblock's size over raw");
			shade_superblocks(picture, frame, state, i);
			qualify_sizes(picture, state, &state->layers[i]);
			any = true;
		}
	}
	if (!any)
		CAPTION(picture, "No layer on screen is AFBC");
}

static void draw_golden(struct picture *picture, const struct document *document)
{
	if (!document->scene_path) {
		CAPTION(picture,
			"A running program has no goldens. `run --record` makes a scene of it.");
		return;
	}

	const struct image frame = document_frame(document);
	char *path = golden_picture_path(document->scene_path, document->post, PICTURE_FRAME);
	struct image golden = { 0 };
	struct error error;

	if (!path || access(path, F_OK) != 0) {
		CAPTION(picture, "This post has no golden. `malidp-sim test --update` writes one.");
	} else if (!png_file_read(path, &golden, &error)) {
		CAPTION(picture, "%s", error.text);
	} else if (golden.w != frame.w || golden.h != frame.h) {
		CAPTION(picture, "The golden is %ux%u, but the frame is %ux%u.", golden.w, golden.h,
			frame.w, frame.h);
	} else if (image_draw_difference(&picture->own, &frame, &golden, 0) == 0) {
		const struct difference difference = image_compare(&frame, &golden, 0);

		picture->image = picture->own;
		if (difference.n_pixels)
			CAPTION(picture,
				"%" PRIu64 " pixels differ from the golden, by up to %u, within %s",
				difference.n_pixels, difference.largest,
				describe_rect(difference.box).text);
		else
			CAPTION(picture, "The frame is the same as its golden");
	}
	image_finish(&golden);
	free(path);
}

/*
 * Whether a layer's pixels have premultiplied alpha. A blend mode that ignores pixel alpha does not
 * say, so the answer is then yes if no colour exceeds its alpha.
 */
static bool looks_premultiplied(const struct hw_layer *layer, const struct image *image)
{
	if (image->channels != 4 || layer->blend == BLEND_PIXEL)
		return false;
	for (size_t i = 0; layer->blend != BLEND_PREMULTIPLIED && i < (size_t)image->w * image->h;
	     i++) {
		const uint8_t *pixel = image->data + 4 * i;

		if (MAX(pixel[0], MAX(pixel[1], pixel[2])) > pixel[3])
			return false;
	}
	return true;
}

static void show_writeback(struct picture *picture, const struct outcome *outcome)
{
	const struct malidp_writeback *writeback = outcome->writeback;

	if (!writeback) {
		CAPTION(picture, "This post writes nothing back.");
		return;
	}
	picture->image = image_view(writeback->image);
	picture->premultiplied =
		writeback->kind == MALIDP_WRITEBACK_LAYER &&
		looks_premultiplied(&outcome->state->layers[outcome->state->writeback.layer],
				    &picture->image);
	CAPTION(picture, "Write-back: %s, %s %ux%u", describe_writeback(writeback->kind).text,
		outcome->state->writeback.output.format->name, picture->image.w, picture->image.h);
}

static void show_source(struct picture *picture, const struct document *document, uint32_t index)
{
	const struct hw_state *state = document_state(document);
	const struct requested_layer *requested = &document->requested.items[index];
	const struct whole_source whole =
		state ? whole_source_of(&document->outcome, index)
		      : (struct whole_source){ requested->whole, requested->crop };
	const struct surface *surface = &whole.storage.surface;

	if (!surface->format) {
		CAPTION(picture,
			"The buffer makes no picture in the format and size that the post gives.");
		return;
	}

	int err = -E2BIG;

	if (MAX(surface->w, surface->h) <= MAX_IMAGE_SIDE)
		err = codec_decode(&whole.storage, 8, &picture->own);
	if (err) {
		CAPTION(picture, "The buffer, %ux%u, is too large to show.", surface->w,
			surface->h);
		return;
	}
	picture->image = picture->own;
	picture->premultiplied = state ? looks_premultiplied(&state->layers[index], &picture->own)
				       : requested->premultiplied;
	picture->crop = whole.crop;
	CAPTION(picture, "%s %s %s of %s, which is %ux%u", document_engine_name(document, index),
		state ? "reads" : "would read", describe_rect(whole.crop).text,
		document_layer_name(document, index), surface->w, surface->h);
}

/*
 * Draws the viewer's views that start from a copy of the frame: overdraw, AFBC, FIFO, and the
 * display view when the user has hidden layers.
 */
static void draw_over_frame(struct picture *picture, struct document *document,
			    const struct picture_request *request)
{
	const struct outcome *outcome = &document->outcome;
	const struct image frame = document_frame(document);

	if (image_copy(&picture->own, &frame))
		return;
	picture->image = picture->own;
	if (request->view == VIEW_OVERDRAW) {
		draw_overdraw(picture, &frame, request->state);
	} else if (request->view == VIEW_AFBC) {
		draw_afbc(picture, &frame, request->state);
	} else if (request->view == VIEW_FIFO) {
		underrun_mark(&picture->own, outcome->state, outcome->model->lines);
		/*
		 * Blend the frame back in, so that it shows through the red that flags underrun
		 * pixels.
		 */
		for (size_t i = 0; i < image_stride(&frame) * frame.h; i++)
			picture->own.data[i] =
				(uint8_t)((2 * picture->own.data[i] + frame.data[i]) / 3);
		CAPTION(picture, "FIFO level on each line%s",
			outcome->model->underrun.happened ? "; starved pixels are red" : "");
	} else {
		render_frame(&document->renderer, request->state, request->n_threads,
			     &(struct render_target){ .rgb8 = &picture->own });
		CAPTION(picture, "Some layers are hidden, so this is not the real frame");
	}
}

/* Shows the frame that stays on screen when a post is rejected or has not been played. */
static void show_earlier_frame(struct picture *picture, const struct document *document)
{
	const struct drm_mode_modeinfo *mode = &document->mode;

	image_finish(&picture->own);
	picture->image = document_frame(document);
	if (document->played)
		CAPTION(picture, picture->image.data ? "Rejected: the screen keeps the frame before"
						     : "Rejected, and nothing is on screen yet");
	if (picture->image.data)
		return;
	/*
	 * With nothing on screen yet, show a black frame for the viewer to draw the layers'
	 * outlines on.
	 */
	if (image_reshape(&picture->own, mode->hdisplay, mode->vdisplay, 3, 8) == 0)
		picture->image = picture->own;
}

void picture_make(struct picture *picture, struct document *document,
		  const struct picture_request *request)
{
	const struct hw_state *state = request->state;

	picture->image = (struct image){ 0 };
	picture->premultiplied = false;
	picture->crop = (struct rect){ 0 };
	picture->caption[0] = '\0';

	if (request->view == VIEW_SOURCE && document_n_layers(document) > 0) {
		show_source(picture, document, request->layer);
	} else if (!state) {
		show_earlier_frame(picture, document);
	} else if (request->view == VIEW_WRITEBACK) {
		show_writeback(picture, &document->outcome);
	} else if (request->view == VIEW_GOLDEN) {
		draw_golden(picture, document);
	} else if (request->view == VIEW_SOURCE) {
		CAPTION(picture, "No plane is on screen.");
	} else if (request->view == VIEW_DISPLAY && !request->filtered) {
		picture->image = document_frame(document);
	} else {
		draw_over_frame(picture, document, request);
	}
}

void picture_finish(struct picture *picture)
{
	image_finish(&picture->own);
	afbc_cost_finish(&picture->afbc_costs);
}
