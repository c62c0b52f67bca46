#include "sim/pixels/compose.h"

#include <errno.h>

/*
 * A screen line has at most one span of pixels for each layer, plus spans of the SMART plane's
 * bounding box on either side of each of that plane's rectangles.
 */
enum {
	MAX_SPANS = MAX_LAYERS + MAX_SMART_RECTS + 1
};

const struct hw_scaler *display_scaler(const struct hw_state *state, uint32_t layer)
{
	const struct hw_scaler *scaler = &state->scaler;

	return scaler->use == SCALER_DISPLAY && scaler->layer == layer ? scaler : NULL;
}

int composer_start(struct composer *composer, const struct hw_state *state,
		   const struct kernels *kernels, const struct color_tables *tables)
{
	void *memory = scratch_reserve(&composer->scratch, line_bytes(state->mode.hdisplay));

	if (!memory)
		return -ENOMEM;

	composer->state = state;
	composer->kernels = kernels;
	composer->source = line_over(memory, state->mode.hdisplay, true);
	for (uint32_t i = 0; i < state->n_layers; i++) {
		const struct hw_layer *layer = &state->layers[i];

		if (!layer->shown)
			continue;

		const int err =
			layer_reader_start(&composer->readers[i], layer, display_scaler(state, i),
					   blend_uses_pixel_alpha(layer->blend), kernels, tables);

		if (err)
			return err;
	}
	return 0;
}

void composer_finish(struct composer *composer)
{
	for (size_t i = 0; i < MAX_LAYERS; i++)
		layer_reader_finish(&composer->readers[i]);
	scratch_finish(&composer->scratch);
}

/*
 * Lists the spans of pixels that the layers draw on line y, bottom layer first. The rectangles of
 * the SMART plane arrive sorted from left to right.
 */
static size_t list_spans(const struct hw_state *state, int32_t y, struct span spans[MAX_SPANS])
{
	const struct rect box = state->smart_box.rect;
	struct span gap = { .is_box = true, .x = box.x };
	bool in_box = false;
	size_t n = 0;

	for (uint32_t i = 0; i < state->n_layers; i++) {
		const struct hw_layer *layer = &state->layers[i];
		const struct rect dst = layer->dst;

		if (!layer->shown)
			continue;
		if (layer_engine(state, layer)->kind == ENGINE_SMART && rect_has_row(box, y)) {
			in_box = true;
			gap.layer = i;
		}
		if (!rect_has_row(dst, y))
			continue;
		if (in_box) {
			gap.end = dst.x;
			spans[n++] = gap;
			gap.x = dst.x + dst.w;
		}
		spans[n++] = (struct span){ .layer = i, .x = dst.x, .end = dst.x + dst.w };
	}
	if (in_box) {
		gap.end = box.x + box.w;
		spans[n++] = gap;
	}
	return n;
}

static bool hides_what_is_below(const struct hw_layer *layer)
{
	return layer->blend == BLEND_OPAQUE || layer->over_background ||
	       (layer->blend == BLEND_CONSTANT && layer->layer_alpha == 255);
}

/* Trims off the ends of a layer's span of pixels that are occluded by the layers above it. */
static struct span visible_part(const struct hw_state *state, struct span span,
				const struct span *above, size_t n_above)
{
	for (size_t i = 0; i < n_above && span.x < span.end; i++) {
		if (!hides_what_is_below(&state->layers[above[i].layer]))
			continue;
		if (above[i].x <= span.x)
			span.x = MAX(span.x, above[i].end);
		else if (above[i].end >= span.end)
			span.end = MIN(span.end, above[i].x);
	}
	return span;
}

static void clear(const struct line *line, struct span span)
{
	for (size_t c = 0; c < 3 && span.x < span.end; c++)
		memset(line->c[c] + span.x, 0, (size_t)(span.end - span.x) * sizeof(int16_t));
}

static void fill_with_box_color(const struct composer *composer, const struct hw_layer *layer,
				const struct line *dst, size_t n)
{
	static const uint8_t shifts[N_CHANNELS] = { 16, 8, 0, 24 };
	const int16_t *to_linear = composer->readers[layer - composer->state->layers].to_linear;

	for (uint32_t c = 0; c < line_channels(dst); c++) {
		int16_t value =
			pixel_widen((composer->state->smart_box.argb >> shifts[c]) & 255, 8);

		if (to_linear && c != CH_A)
			value = to_linear[value];
		for (size_t i = 0; i < n; i++)
			dst->c[c][i] = value;
	}
}

/* Writes the unblended pixels of one layer's span of a line to the start of `dst`. */
static void read_span(struct composer *composer, const struct span *span, uint32_t y,
		      const struct line *dst)
{
	const struct hw_layer *layer = &composer->state->layers[span->layer];
	const struct rect unclipped = layer_unclipped(layer);
	const uint32_t n = span->end - span->x;

	if (span->is_box)
		fill_with_box_color(composer, layer, dst, n);
	else
		layer_read(&composer->readers[span->layer], span->x - unclipped.x, y - unclipped.y,
			   n, dst);
}

static void draw_span(struct composer *composer, const struct span *span, uint32_t y,
		      const struct line *line)
{
	const struct hw_layer *layer = &composer->state->layers[span->layer];
	struct layer_reader *reader = &composer->readers[span->layer];
	const struct mix mix = { layer->blend, pixel_widen(layer->layer_alpha, 8) };
	const struct line dst = line_from(line, span->x);
	const struct rect unclipped = layer_unclipped(layer);
	const uint32_t n = span->end - span->x;
	struct line source = composer->source;

	if (!blend_uses_pixel_alpha(layer->blend))
		source.c[CH_A] = NULL;
	if (layer->over_background)
		clear(line, *span);

	if (layer->blend == BLEND_OPAQUE) {
		read_span(composer, span, y, &dst);
	} else if (!span->is_box && layer_is_plain_rgb(reader)) {
		const uint8_t *words =
			fetch_row(&reader->fetch, span->x - unclipped.x, y - unclipped.y, n);

		composer->kernels->blend_words(&dst, words, &reader->fetch.layout, mix, n);
	} else {
		read_span(composer, span, y, &source);
		composer->kernels->blend(&dst, &source, mix, n);
	}

	if (composer->watcher) {
		read_span(composer, span, y, &source);
		composer->watcher(composer->watcher_context, span, &source, line);
	}
}

void compose_line(struct composer *composer, uint32_t y, const struct line *dst)
{
	const struct hw_state *state = composer->state;
	struct span spans[MAX_SPANS];
	const size_t n = list_spans(state, (int32_t)y, spans);
	struct span background = { .end = state->mode.hdisplay };

	/* Only the background that no opaque layer covers needs to be cleared. */
	clear(dst, composer->watcher ? background : visible_part(state, background, spans, n));
	for (size_t i = 0; i < n; i++) {
		const struct span part =
			composer->watcher ? spans[i]
					  : visible_part(state, spans[i], spans + i + 1, n - i - 1);
		const bool whole_rows_only = !part.is_box && composer->readers[part.layer].scaled;

		if (part.x < part.end)
			draw_span(composer, whole_rows_only ? &spans[i] : &part, y, dst);
	}
}

static bool can_stack(const struct composer *composer, struct span span)
{
	const struct layer_reader *reader = &composer->readers[span.layer];

	return !span.is_box && layer_is_plain_rgb(reader) && layout_is_bytes(&reader->fetch.layout);
}

static struct stacked fetch_stacked(struct composer *composer, struct span span, uint32_t y)
{
	const struct hw_layer *layer = &composer->state->layers[span.layer];
	struct fetch *fetch = &composer->readers[span.layer].fetch;
	const struct rect unclipped = layer_unclipped(layer);
	const struct mix opaque = { BLEND_CONSTANT, PIXEL_ONE };
	const struct mix mix = { layer->blend, pixel_widen(layer->layer_alpha, 8) };

	return (struct stacked){
		.words = fetch_row(fetch, span.x - unclipped.x, y - unclipped.y, span.end - span.x),
		.layout = &fetch->layout,
		.mix = layer->blend == BLEND_OPAQUE ? opaque : mix,
	};
}

/*
 * Blends the layers from pixel x up to the next point where any layer's span of the line starts or
 * ends, and returns that point's x.
 */
static int32_t draw_stack(const struct composer *composer, const struct span *spans,
			  const struct stacked *fetched, size_t n, int32_t x, uint8_t *dst)
{
	struct stacked stack[MAX_LAYERS];
	int32_t end = composer->state->mode.hdisplay;
	size_t height = 0;

	for (size_t i = 0; i < n; i++) {
		if (spans[i].x > x)
			end = MIN(end, spans[i].x);
		if (spans[i].x > x || spans[i].end <= x)
			continue;
		end = MIN(end, spans[i].end);
		if (hides_what_is_below(&composer->state->layers[spans[i].layer]))
			height = 0;
		stack[height] = fetched[i];
		stack[height++].words += sizeof(uint32_t) * (size_t)(x - spans[i].x);
	}
	composer->kernels->stack_rgb24(dst + 3 * (size_t)x, stack, height, (size_t)(end - x));
	return end;
}

/*
 * Draws a screen line that shows only one layer, if that layer is opaque NV12. Returns false if it
 * is anything else.
 */
static bool draw_video(const struct composer *composer, struct span span, uint32_t y, uint8_t *dst)
{
	const struct hw_layer *layer = &composer->state->layers[span.layer];
	const struct rect unclipped = layer_unclipped(layer);
	const size_t x = (size_t)span.x, end = (size_t)span.end;

	if (span.is_box || layer->blend != BLEND_OPAQUE)
		return false;
	if (!layer_read_nv12_rgb24(&composer->readers[span.layer], span.x - unclipped.x,
				   y - unclipped.y, span.end - span.x, dst + 3 * x))
		return false;
	memset(dst, 0, 3 * x);
	memset(dst + 3 * end, 0, 3 * (composer->state->mode.hdisplay - end));
	return true;
}

bool compose_rgb24(struct composer *composer, uint32_t y, uint8_t *dst)
{
	const struct hw_state *state = composer->state;
	struct span spans[MAX_SPANS], parts[MAX_SPANS];
	struct stacked fetched[MAX_LAYERS];
	size_t n_parts = 0;

	/*
	 * If the one-pass blending kernel, stack_rgb24, has no SIMD version, then compose_line()'s
	 * separate SIMD passes are faster than it.
	 */
	if (composer->kernels->stack_rgb24 == plain_kernels.stack_rgb24)
		return false;

	const size_t n = list_spans(state, (int32_t)y, spans);

	for (size_t i = 0; i < n; i++) {
		const struct span part = visible_part(state, spans[i], spans + i + 1, n - i - 1);

		if (part.x < part.end)
			parts[n_parts++] = part;
	}
	for (size_t i = 0; i < n_parts; i++) {
		if (can_stack(composer, parts[i]))
			continue;
		if (n_parts > 1)
			return false;
		return draw_video(composer, parts[0], y, dst);
	}
	for (size_t i = 0; i < n_parts; i++)
		fetched[i] = fetch_stacked(composer, parts[i], y);
	for (int32_t x = 0; x < state->mode.hdisplay;)
		x = draw_stack(composer, parts, fetched, n_parts, x, dst);
	return true;
}
