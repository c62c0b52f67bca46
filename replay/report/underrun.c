#include "replay/report/underrun.h"

void underrun_mark(const struct image *frame, const struct hw_state *state,
		   const struct timing_line *lines)
{
	const size_t sample = frame->depth / 8;

	for (const struct hw_layer *layer = state->layers; layer < state->layers + state->n_layers;
	     layer++) {
		const struct rect dst = layer->dst;

		for (int32_t y = dst.y; y < dst.y + dst.h && layer->shown; y++) {
			const struct timing_starved starved = lines[y].starved[layer->engine];

			for (int32_t x = MAX(starved.first, dst.x);
			     x < MIN(starved.end, dst.x + dst.w); x++) {
				uint8_t *pixel = image_row(frame, y) + 3 * sample * x;

				memset(pixel, 0xff, sample);
				memset(pixel + sample, 0, 2 * sample);
			}
		}
	}
}
