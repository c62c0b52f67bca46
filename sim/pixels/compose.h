/*
 * Blends the layers into one line of the screen, bottom overlay engine first, over a black
 * background.
 */
#ifndef SIM_PIXELS_COMPOSE_H
#define SIM_PIXELS_COMPOSE_H

#include "sim/pixels/layer.h"

/* A run of pixels that one layer, or the SMART plane's bounding box, draws on a line. */
struct span {
	/*
	 * The index of the layer that draws these pixels. The SMART plane's bounding box blends
	 * like that plane's rectangles, so it uses the layer of any one of them.
	 */
	uint32_t layer;
	bool is_box;
	int32_t x, end;
};

/*
 * A callback that is called after each layer's span of a line is drawn, with the span's own pixels
 * and the line as blended so far.
 */
typedef void compose_watcher(void *context, const struct span *span, const struct line *source,
			     const struct line *result);

struct composer {
	const struct hw_state *state;
	const struct kernels *kernels;
	struct layer_reader readers[MAX_LAYERS];
	struct line source;
	struct scratch scratch;

	/*
	 * An optional callback for each span of pixels that a layer draws. While it is set,
	 * occluded layers are drawn too.
	 */
	compose_watcher *watcher;
	void *watcher_context;
};

/*
 * Prepares a composer, which blends the layers line by line, for a frame. It must be zeroed or left
 * from an earlier frame, and borrows the other arguments. Returns 0 or -ENOMEM.
 */
int composer_start(struct composer *composer, const struct hw_state *state,
		   const struct kernels *kernels, const struct color_tables *tables);
void composer_finish(struct composer *composer);

/* Composes line y of the screen into `dst`. The result has no alpha. */
void compose_line(struct composer *composer, uint32_t y, const struct line *dst);
/*
 * The fast path: composes line y straight to 8-bit R, G, B, in one pass over all its layers.
 * Returns false, having written nothing, if the line needs compose_line() instead.
 */
bool compose_rgb24(struct composer *composer, uint32_t y, uint8_t *dst);

/* Returns the scaler's settings if this layer is scaled for the screen, and NULL otherwise. */
const struct hw_scaler *display_scaler(const struct hw_state *state, uint32_t layer);

static inline bool blend_uses_pixel_alpha(enum hw_blend blend)
{
	return blend == BLEND_PIXEL || blend == BLEND_PREMULTIPLIED;
}

#endif
