#include "sim/pixels/probe.h"

struct probe_watch {
	struct composer *composer;
	struct probe *probe;
};

/* Maps a screen pixel back through the scaler, to a pixel of the rotated but unscaled layer. */
static struct point rotated_point(const struct hw_state *state, uint32_t index, uint32_t x,
				  uint32_t y)
{
	const struct hw_scaler *scaler = display_scaler(state, index);
	const struct rect unclipped = layer_unclipped(&state->layers[index]);
	const struct point point = { x - unclipped.x, y - unclipped.y };

	if (!scaler)
		return point;
	return (struct point){ scaler_nearest(&scaler->h, point.x),
			       scaler_nearest(&scaler->v, point.y) };
}

struct point probe_source_point(const struct hw_state *state, uint32_t index, uint32_t x,
				uint32_t y)
{
	const struct hw_layer *layer = &state->layers[index];
	const struct orientation orientation = orientation_of(layer->transform);
	const struct point rotated = rotated_point(state, index, x, y);
	const struct point point =
		orientation.swap ? (struct point){ rotated.y, rotated.x } : rotated;

	return (struct point){ orientation.reverse_x ? layer->source.w - 1 - point.x : point.x,
			       orientation.reverse_y ? layer->source.h - 1 - point.y : point.y };
}

static void find_source(struct composer *composer, const struct probe *probe,
			struct probe_step *step)
{
	const struct hw_state *state = composer->state;
	const struct hw_layer *layer = &state->layers[step->layer];
	const struct surface *source = &layer->source;
	const struct point rotated = rotated_point(state, step->layer, probe->x, probe->y);
	const struct point point = probe_source_point(state, step->layer, probe->x, probe->y);
	struct fetch *fetch = &composer->readers[step->layer].fetch;
	const uint32_t word = load32(fetch_row(fetch, rotated.x, rotated.y, 1));

	for (uint32_t c = 0; c < N_CHANNELS; c++)
		step->stored[c] = (uint16_t)word_field(word, &fetch->layout, c);
	step->scaled = display_scaler(state, step->layer) != NULL;
	step->x = point.x;
	step->y = point.y;

	if (layer->afbc.enabled) {
		const struct afbc_buffer buffer = layer_afbc_buffer(layer);

		step->address[step->n_addresses++] =
			source->planes[0].offset + afbc_pixel_address(&buffer,
								      layer->afbc.crop_l + step->x,
								      layer->afbc.crop_t + step->y);
		return;
	}
	for (uint32_t plane = 0; plane < source->format->n_planes; plane++)
		step->address[step->n_addresses++] =
			surface_address(source, plane, step->x, step->y);
}

static void watch_span(void *context, const struct span *span, const struct line *source,
		       const struct line *result)
{
	const struct probe_watch *watch = context;
	struct probe *probe = watch->probe;
	const struct hw_layer *layer = &watch->composer->state->layers[span->layer];
	const int32_t x = (int32_t)probe->x;

	if (x < span->x || x >= span->end)
		return;

	struct probe_step *step = &probe->steps[probe->n_steps++];

	step->kind = span->is_box ? PROBE_SMART_BOX : PROBE_LAYER;
	step->layer = span->layer;
	if (!span->is_box)
		find_source(watch->composer, probe, step);

	const uint32_t alpha_bits = watch->composer->readers[span->layer].fetch.layout.bits[CH_A];

	step->rgba[CH_A] = PIXEL_ONE;
	if (alpha_bits && !span->is_box)
		step->rgba[CH_A] = pixel_widen(step->stored[CH_A], alpha_bits);
	for (uint32_t c = 0; c < line_channels(source); c++)
		step->rgba[c] = source->c[c][x - span->x];
	for (uint32_t c = 0; c < 3; c++)
		step->result[c] = result->c[c][x];

	step->alpha_used = step->rgba[CH_A];
	if (!blend_uses_pixel_alpha(layer->blend))
		step->alpha_used =
			pixel_widen(layer->blend == BLEND_CONSTANT ? layer->layer_alpha : 255, 8);
}

int probe_pixel(struct renderer *renderer, const struct hw_state *state, uint32_t x, uint32_t y,
		struct probe *probe)
{
	const int err = renderer_start(renderer, state, 1, state->mode.hdisplay, false);

	if (err)
		return err;

	struct render_worker *worker = renderer->workers[0];
	struct probe_watch watch = { &worker->composer, probe };
	const struct line pixel = line_from(&worker->lines[0], x);

	*probe = (struct probe){ .x = x, .y = y };
	worker->composer.watcher = watch_span;
	worker->composer.watcher_context = &watch;
	compose_line(&worker->composer, y, &worker->lines[0]);
	worker->composer.watcher = NULL;
	worker->composer.watcher_context = NULL;

	color_output(&pixel, &state->color, &renderer->tables, 1);
	for (uint32_t c = 0; c < 3; c++)
		probe->result[c] = *pixel.c[c];
	if (state->color.has_ctm || color_has_gamma(&state->color)) {
		struct probe_step *step = &probe->steps[probe->n_steps++];

		step->kind = PROBE_OUTPUT;
		memcpy(step->result, probe->result, sizeof(step->result));
	}
	return 0;
}
