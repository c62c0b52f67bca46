/* Blends the layers into one line of the screen, bottom engine first, over black. */
#ifndef SIM_PIXELS_COMPOSE_H
#define SIM_PIXELS_COMPOSE_H

#include "sim/pixels/layer.h"

/* A run of pixels that one layer, or the smart layer's box, draws on a line. */
struct span {
	uint32_t layer; /* for the box, any smart layer: it blends as they do */
	bool is_box;
	int32_t x, end;
};

/* Called after each span is drawn, with the pixels it drew from and the line so far. */
typedef void compose_watcher(void *context, const struct span *span, const struct line *source,
			     const struct line *result);

struct composer {
	const struct hw_state *state;
	const struct kernels *kernels;
	struct layer_reader readers[MAX_LAYERS];
	struct line source;
	struct scratch scratch;

	/* While there is a watcher, hidden layers are drawn too. */
	compose_watcher *watcher;
	void *watcher_context;
};

/* Sets up a zeroed or used composer. Returns 0 or -ENOMEM. */
int composer_start(struct composer *composer, const struct hw_state *state,
		   const struct kernels *kernels, const struct color_tables *tables);
void composer_finish(struct composer *composer);

/* Writes line y, which has no alpha. */
void compose_line(struct composer *composer, uint32_t y, const struct line *dst);
/*
 * The same line as 8-bit R, G, B, in one pass that reads all its layers at once. Returns false,
 * having written nothing, if the line has a layer that needs more than that.
 */
bool compose_rgb24(struct composer *composer, uint32_t y, uint8_t *dst);

/* The scaler's setting if this layer holds it for the display, else NULL. */
const struct hw_scaler *display_scaler(const struct hw_state *state, uint32_t layer);

static inline bool blend_uses_pixel_alpha(enum hw_blend blend)
{
	return blend == BLEND_PIXEL || blend == BLEND_PREMULTIPLIED;
}

#endif
