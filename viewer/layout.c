#include "viewer/layout.h"

#include <math.h>

enum {
	BAR = 40,
	CAPTION = 28,
	BUTTON_HEIGHT = 26,
	GAP = 4
};

/* Puts buttons of the given widths in a row from x. Returns where the row ends. */
static int32_t place_buttons(struct layout *layout, enum button first, const int32_t *widths,
			     size_t count, int32_t x, int32_t y)
{
	for (size_t i = 0; i < count; i++) {
		layout->buttons[first + i] =
			(struct rect){ x, y + (BAR - BUTTON_HEIGHT) / 2, widths[i], BUTTON_HEIGHT };
		x += widths[i] + GAP;
	}
	return x;
}

struct layout layout_window(int32_t w, int32_t h, bool with_chart)
{
	static const int32_t tabs[N_VIEWS] = { 80, 102, 80, 96, 68, 62, 80 };
	static const int32_t tools[] = { 44, 44, 76, 64 }, transport[] = { 34, 60, 34, 54 };
	const int32_t panel = clamp(w * 3 / 10, 360, 440), main_w = w - panel;
	const int32_t history = (HISTORY_ROWS + 2) * LINE + PAD, stage_top = BAR + CAPTION;
	const int32_t stage_h = h - BAR - history - stage_top,
		      chart = with_chart ? clamp(main_w * 3 / 8, 280, 480) : 0;
	const int32_t heading = 2 * LINE + 2 * PAD, position = 210;
	struct layout layout = {
		.window = { 0, 0, w, h },
		.toolbar = { 0, 0, w, BAR },
		.caption = { 0, BAR, main_w, CAPTION },
		.stage = { 0, stage_top, main_w - chart, stage_h },
		.chart = { main_w - chart, stage_top, chart, stage_h },
		.history = { 0, stage_top + stage_h, main_w, history },
		.heading = { main_w, BAR, panel, heading },
		.list = { main_w, BAR + heading, panel, h - 2 * BAR - heading },
		.footer = { 0, h - BAR, w, BAR },
		.position = { w - position, h - BAR, position - PAD, BAR },
	};

	place_buttons(&layout, BUTTON_FIRST_VIEW, tabs, ARRAY_SIZE(tabs), PAD, 0);
	place_buttons(&layout, BUTTON_FIT, tools, ARRAY_SIZE(tools), w - PAD - 240, 0);

	const int32_t track = place_buttons(&layout, BUTTON_BACK, transport, ARRAY_SIZE(transport),
					    PAD, h - BAR) +
			      PAD;

	layout.track =
		(struct rect){ track, h - BAR + 9, layout.position.x - PAD - track, BAR - 18 };
	return layout;
}

struct layer_card layout_layer_card(const struct layout *layout, uint32_t row, int32_t scroll)
{
	const struct rect whole = { layout->list.x + PAD - 4,
				    layout->list.y + (int32_t)row * (CARD_HEIGHT + GAP) - scroll,
				    layout->list.w - 2 * PAD + 8, CARD_HEIGHT };

	return (struct layer_card){
		.whole = whole,
		.hide = { whole.x + whole.w - 98, whole.y + 4, 44, LINE + 1 },
		.solo = { whole.x + whole.w - 50, whole.y + 4, 44, LINE + 1 },
	};
}

struct rect layout_post(const struct layout *layout, uint32_t post, uint32_t n_posts)
{
	const struct rect track = layout->track;
	const int32_t left = (int32_t)((int64_t)track.w * post / n_posts);
	const int32_t right = (int32_t)((int64_t)track.w * (post + 1) / n_posts);

	return (struct rect){ track.x + left, track.y, MAX(right - left, 1), track.h };
}

uint32_t layout_post_at(const struct layout *layout, int32_t x, uint32_t n_posts)
{
	return (uint32_t)clamp((2 * (int64_t)(x - layout->track.x) + 1) * n_posts /
				       (2 * (int64_t)layout->track.w),
			       0, (int32_t)n_posts - 1);
}

struct rect rect_scaled(struct rect rect, double scale)
{
	const int32_t x = (int32_t)lround(rect.x * scale), y = (int32_t)lround(rect.y * scale);

	return (struct rect){ x, y, (int32_t)lround((rect.x + rect.w) * scale) - x,
			      (int32_t)lround((rect.y + rect.h) * scale) - y };
}
