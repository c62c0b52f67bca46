/*
 * The position of each part of the viewer's window, in logical pixels (points). The stage is the
 * area that shows the picture.
 *
 *   tabs                           zoom buttons | panel: the post,
 *   caption                                     | its layers,
 *   stage                          (FIFO chart) | and details
 *   pixel history                               |
 *   buttons   timeline                                    position
 */
#ifndef VIEWER_LAYOUT_H
#define VIEWER_LAYOUT_H

#include "util/rect.h"
#include "viewer/viewer.h"

enum {
	MIN_WINDOW_W = 1024,
	MIN_WINDOW_H = 600,
	PAD = 12,
	LINE = 18,
	CARD_HEIGHT = 3 * LINE + 10,
	/*
	 * Rows of the viewer's pixel history table: one for each overlay engine, one for the
	 * background, and one for the output's colour stages.
	 */
	HISTORY_ROWS = MAX_ENGINES + 2,
};

enum button {
	BUTTON_FIRST_VIEW,
	BUTTON_FIT = BUTTON_FIRST_VIEW + N_VIEWS,
	BUTTON_ACTUAL_SIZE,
	BUTTON_OUTLINES,
	BUTTON_HELP,
	BUTTON_BACK,
	BUTTON_PLAY,
	BUTTON_FORWARD,
	BUTTON_LOOP,
	N_BUTTONS,
};

struct layout {
	struct rect window, toolbar, caption, stage, chart, history, heading, list, footer, track,
		position;
	struct rect buttons[N_BUTTONS];
};

struct layout layout_window(int32_t w, int32_t h, bool with_chart);

/* The rectangles of a layer's entry in the side panel, and of the entry's two buttons. */
struct layer_card {
	struct rect whole, hide, solo;
};

/*
 * Returns the rectangles of the side panel's card for the layer that is `row` rows from the top of
 * the list.
 */
struct layer_card layout_layer_card(const struct layout *layout, uint32_t row, int32_t scroll);

/* Returns the part of the timeline that stands for a post. */
struct rect layout_post(const struct layout *layout, uint32_t post, uint32_t n_posts);
/* Returns the post at a horizontal position on the timeline. */
uint32_t layout_post_at(const struct layout *layout, int32_t x, uint32_t n_posts);

struct rect rect_scaled(struct rect rect, double scale);

#endif
