/*
 * The reference timing simulator's traffic: what each FIFO reads and when it drains, line by line.
 */
#include <math.h>

#include "sim/timing/afbc_cost.h"
#include "tests/sim/ticker.h"

enum {
	MAX_LINES = 1024
};

struct ticker_source {
	const struct hw_state *state;
	const struct hw_layer *layer;
	struct ticker_stream *stream;
	struct rect window;
	double drain_time;
	/*
	 * The number of lines in the layer after rotation, and how many of them have been fetched.
	 */
	int32_t lines, fetched;
	double line_bytes[MAX_LINES], drained;
};

/*
 * Adds bytes to a FIFO's stream one bus word at a time. A burst ends when full or at a page
 * boundary.
 */
static void fetch(struct ticker_source *src, uint64_t address, uint64_t bytes)
{
	const uint32_t word = src->state->config.bus_bits / 8;
	const uint32_t longest =
		MIN(src->state->config.burst_length, src->stream->capacity / 2 / word) * word;
	struct ticker_stream *stream = src->stream;

	for (uint64_t at = address / word * word; bytes && at < address + bytes; at += word) {
		if (at <= address || at % 4096 == 0 ||
		    stream->bursts[stream->n_bursts - 1] == longest)
			stream->bursts[stream->n_bursts++] = 0;
		stream->bursts[stream->n_bursts - 1] += word;
		stream->bytes += word;
	}
}

static void fetch_linear(struct ticker_source *src, struct rect part)
{
	const struct surface *source = &src->layer->source;

	for (uint32_t p = 0; p < source->format->n_planes; p++) {
		const struct format_plane block = source->format->planes[p];

		for (int32_t y = part.y; y < part.y + part.h; y += block.block_h)
			fetch(src,
			      source->planes[p].offset +
				      y / block.block_h * source->planes[p].pitch +
				      (uint64_t)(part.x / block.block_w) * block.block_bytes,
			      (uint64_t)(part.w / block.block_w) * block.block_bytes);
	}
}

static void fetch_afbc(struct ticker_source *src, struct rect part)
{
	const struct hw_afbc *afbc = &src->layer->afbc;
	const uint32_t left = (afbc->crop_l + part.x) / 16,
		       right = (afbc->crop_l + part.x + part.w - 1) / 16;
	const uint32_t top = (afbc->crop_t + part.y) / 16,
		       bottom = (afbc->crop_t + part.y + part.h - 1) / 16;
	struct afbc_cost_cache cache = { 0 };
	const struct afbc_payload *payloads = afbc_cost_lookup(&cache, src->layer);

	for (uint32_t y = top; y <= bottom; y++)
		fetch(src, 16ULL * (y * afbc->blocks_w + left), 16ULL * (right - left + 1));
	for (uint32_t y = top; y <= bottom; y++) {
		for (uint32_t x = left; x <= right; x++) {
			const struct afbc_payload payload = payloads[y * afbc->blocks_w + x];

			fetch(src, payload.offset, payload.bytes - payload.later_bytes);
			if (payload.later_bytes)
				fetch(src,
				      payload.offset + layer_afbc_layout(src->layer).slot_bytes / 2,
				      payload.later_bytes);
		}
	}
	afbc_cost_finish(&cache);
}

/*
 * Fetches the next group of a layer's lines that the hardware reads as a unit, and divides the
 * group's bytes evenly among its lines.
 */
static void fetch_group(struct ticker_source *src)
{
	const struct hw_layer *layer = src->layer;
	const struct orientation orientation = orientation_of(layer->transform);
	const bool tall = src->state->config.product->id != PRODUCT_DP500 &&
			  format_bits_per_pixel(layer->source.format) <= 16;
	const int32_t band = tall ? 16 : 8;
	const int32_t linear_size = orientation.swap ? band : layer->source.format->vsub;
	const int32_t size = layer->afbc.enabled ? 16 : linear_size;
	const int32_t crop = (int32_t)(orientation.swap ? layer->afbc.crop_l : layer->afbc.crop_t);
	const int32_t line = (orientation.swap ? orientation.reverse_x : orientation.reverse_y)
				     ? src->lines - 1 - src->fetched
				     : src->fetched;
	const int32_t start = (line + crop) / size * size - crop, first = MAX(start, 0),
		      n = MIN(start + size, src->lines) - first;
	const struct rect part = orientation.swap
					 ? (struct rect){ first, 0, n, (int32_t)layer->source.h }
					 : (struct rect){ 0, first, (int32_t)layer->source.w, n };
	const uint64_t before = src->stream->bytes;

	if (layer->afbc.enabled)
		fetch_afbc(src, part);
	else
		fetch_linear(src, part);
	for (int32_t i = 0; i < n; i++)
		src->line_bytes[src->fetched++] = (double)(src->stream->bytes - before) / n;
}

static void drain_line(struct ticker_source *src, int32_t y)
{
	const struct drm_mode_modeinfo *mode = &src->state->mode;
	const double reach = (double)(y - src->window.y + 1) * src->lines / src->window.h;
	const double end =
		(mode->vtotal - mode->vdisplay + y) * mode->htotal + src->window.x + src->window.w;
	double total = 1e-6;

	while (src->fetched < reach)
		fetch_group(src);
	for (int32_t line = 0; line < reach; line++)
		total += src->line_bytes[line] * fmin(reach - line, 1);
	src->stream->drains[src->stream->n_drains++] =
		(struct drain){ end - src->drain_time, end, floor(total) - src->drained };
	src->drained = floor(total);
}

static double scaler_time(const struct hw_state *state)
{
	const double iw = state->scaler.h.in, ih = state->scaler.v.in, ow = state->scaler.h.out,
		     oh = state->scaler.v.out;
	const double cycles = state->config.product->id == PRODUCT_DP500
				      ? 1.5 * iw * ih
				      : fmax(iw, ow) * ih + ow * fmax(oh - ih, 0);

	return fmin(fmax(cycles / oh * state->mode.clock / state->config.mclk_khz, ow),
		    state->mode.htotal);
}

void ticker_traffic(const struct hw_state *state, struct ticker_stream streams[MAX_ENGINES + 1])
{
	static struct ticker_source sources[MAX_LAYERS + 1];
	const struct hw_layer output = { .source = state->writeback.output };
	const struct rect screen = { 0, 0, state->mode.hdisplay, state->mode.vdisplay };
	uint32_t n = 0;

	for (size_t i = 0; i <= MAX_ENGINES; i++) {
		streams[i].n_bursts = streams[i].n_drains = 0;
		streams[i].bytes = 0;
		streams[i].capacity = state->config.fifo_bytes;
	}
	for (const struct hw_layer *layer = state->layers; n < state->n_layers; n++, layer++) {
		const struct rect own = { 0, 0, (int32_t)layer_rotated_w(layer),
					  (int32_t)layer_rotated_h(layer) };
		const struct rect window = layer->shown ? layer->dst : rect_intersect(own, screen);
		const bool scaled = state->scaler.use == SCALER_DISPLAY && state->scaler.layer == n;

		sources[n] = (struct ticker_source){ state,
						     layer,
						     &streams[layer->engine],
						     window,
						     scaled ? scaler_time(state) : window.w,
						     .lines = own.h };
		streams[layer->engine].capacity += layer->rotation_share;
	}
	if (state->writeback.kind != WRITEBACK_NONE) {
		const struct rect window = state->writeback.kind == WRITEBACK_LAYER
						   ? sources[state->writeback.layer].window
						   : screen;

		sources[n++] = (struct ticker_source){
			state,	&output,  &streams[MAX_ENGINES],
			window, window.w, .lines = (int32_t)output.source.h
		};
	}
	for (uint32_t i = 0; i < n * screen.h; i++) {
		if (rect_has_row(sources[i % n].window, (int32_t)(i / n)))
			drain_line(&sources[i % n], (int32_t)(i / n));
	}
}
