/* Draws the window from the viewer's state. */
#ifndef VIEWER_WINDOW_DRAW_H
#define VIEWER_WINDOW_DRAW_H

#include "viewer/app.h"
#include "viewer/window/canvas.h"

enum theme {
	COLOR_STAGE = 0x15171b,
	COLOR_PANEL = 0x20232a,
	COLOR_RAISED = 0x2c3039,
	COLOR_SELECTED = 0x28405e,
	COLOR_RULE = 0x3a3f4a,
	COLOR_TEXT = 0xe4e7ec,
	COLOR_DIM = 0x98a0ae,
	COLOR_ACCENT = 0x3d7fd6,
	COLOR_GOOD = 0x5fc985,
	COLOR_WARNING = 0xf0b94a,
	COLOR_BAD = 0xff5c5c,
	COLOR_BAD_BACK = 0x5a1c22,
};

#define DOT " \xc2\xb7 "
#define ARROW " \xe2\x86\x92 "
#define PEN(font, color) ((struct pen){ (font), (color), ALIGN_LEFT })

/* Draws the whole window, and stores the height of the panel's list in `app` for scrolling. */
void draw_window(struct canvas *canvas, struct app *app);

void draw_stage(struct canvas *canvas, const struct app *app);
void draw_chart(struct canvas *canvas, const struct app *app);
void draw_history(struct canvas *canvas, const struct app *app);
/* Draws the side panel, and returns the height of its scrollable list. */
int32_t draw_panel(struct canvas *canvas, const struct app *app);
/*
 * Draws the side panel's diagnostics, costs and notes from `line` downwards, and moves `line` to
 * below them.
 */
void draw_details(struct canvas *canvas, const struct app *app, struct rect *line);
void draw_footer(struct canvas *canvas, const struct app *app);
void draw_button(struct canvas *canvas, struct rect rect, bool on, const char *label);

uint32_t engine_color(uint32_t id);
uint32_t mark_color(enum mark mark);

static inline struct rect rect_inset(struct rect rect, int32_t dx, int32_t dy)
{
	return (struct rect){ rect.x + dx, rect.y + dy, rect.w - 2 * dx, rect.h - 2 * dy };
}

#endif
