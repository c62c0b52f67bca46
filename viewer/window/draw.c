/*
 * Draws the window as a whole, with its buttons, the help sheet, and the tooltip for a truncated
 * text.
 */
#include "viewer/window/draw.h"

uint32_t engine_color(uint32_t id)
{
	static const uint32_t colors[MAX_ENGINES] = { 0x5cb8ff, 0xffa552, 0x6fdc9a, 0xd494ff };

	return colors[id % MAX_ENGINES];
}

void draw_button(struct canvas *canvas, struct rect rect, bool on, const char *label)
{
	canvas_fill(canvas, rect, on ? COLOR_ACCENT : COLOR_RULE);
	canvas_text(canvas, rect,
		    (struct pen){ FONT_TEXT, on ? 0xffffff : COLOR_TEXT, ALIGN_CENTRE }, "%s",
		    label);
}

static void draw_buttons(struct canvas *canvas, const struct app *app)
{
	static const char *const labels[N_BUTTONS] = { "1 Display", "2 Write-back",
						       "3 Golden",  "4 Overdraw",
						       "5 AFBC",    "6 FIFO",
						       "7 Source",  "Fit",
						       "1:1",	    "Outlines",
						       "? Keys",    "<",
						       "Play",	    ">",
						       "Loop" };
	bool on[N_BUTTONS] = {
		[BUTTON_FIT] = app->camera.fitted,
		[BUTTON_ACTUAL_SIZE] = !app->camera.fitted && app->camera.zoom == 1,
		[BUTTON_OUTLINES] = app->outlines,
		[BUTTON_HELP] = app->help,
		[BUTTON_PLAY] = app->playing,
		[BUTTON_LOOP] = app->looping,
	};
	const struct rect fit = app->layout.buttons[BUTTON_FIT];

	on[BUTTON_FIRST_VIEW + (int)app->view] = true;
	for (enum button i = 0; i < N_BUTTONS; i++) {
		if (app_has_button(app, i))
			draw_button(canvas, app->layout.buttons[i], on[i],
				    i == BUTTON_PLAY && app->playing ? "Pause" : labels[i]);
	}
	canvas_text(canvas, (struct rect){ fit.x - 70, fit.y, 70 - PAD, fit.h },
		    (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT }, "%.0f%%",
		    100 * app->camera.zoom);
}

static void draw_truncated_text(struct canvas *canvas, const struct app *app)
{
	const struct rect window = app->layout.window, at = canvas->truncated_box;
	const int32_t w =
		MIN(canvas_text_width(canvas, FONT_TEXT, canvas->truncated_text) + 2, 600);
	const struct pen pen = PEN(FONT_TEXT, COLOR_TEXT);
	struct rect line = { MIN(at.x, window.w - w - 2 * PAD), at.y + at.h + PAD, w, LINE };
	const int32_t h = canvas_paragraph(canvas, line, pen, false, canvas->truncated_text);

	if (line.y + h + PAD > window.h)
		line.y = MAX(at.y - h - PAD, PAD);

	const struct rect box = rect_inset((struct rect){ line.x, line.y, w, h }, -8, -6);

	canvas_fill(canvas, box, COLOR_STAGE);
	canvas_outline_pixels(canvas, rect_scaled(box, canvas->scale), COLOR_DIM, 1);
	canvas_paragraph(canvas, line, pen, true, canvas->truncated_text);
}

static void draw_help(struct canvas *canvas, const struct app *app)
{
	static const char *const rows[][2] = {
		{ "1 to 7", "Choose the view" },
		{ "f   0", "Fit; 1:1" },
		{ "wheel   + -", "Zoom; a grid appears when close" },
		{ "drag", "Pan" },
		{ "click", "Pin a pixel's history" },
		{ "arrows", "Move the pin; with Shift, by ten" },
		{ "Esc", "Unpin the pixel, then deselect the layer" },
		{ "Tab   n", "Select the next layer" },
		{ "h   o   a", "Hide it; show only it; show all" },
		{ "b", "Outline every layer" },
		{ "[   ]", "Scroll the panel" },
		{ ",   .", "The post before; the post after" },
		{ "Home   End", "The first post; the last" },
		{ "p   P", "The next problem; the one before" },
		{ "Space   l", "Play or pause; loop" },
		{ "s", "Save the frame as a PNG file" },
		{ "r", "Reload now; edits reload by themselves" },
		{ "?   q", "These keys; quit" },
	};
	enum {
		ROW = LINE + 5,
		WIDTH = 470,
		HEIGHT = (ARRAY_SIZE(rows) + 3) * ROW
	};
	const struct rect window = app->layout.window;
	const struct rect sheet = { (window.w - WIDTH) / 2, (window.h - HEIGHT) / 2, WIDTH,
				    HEIGHT };

	canvas_blend_pixels(canvas, rect_scaled(window, canvas->scale), 0, 150);
	canvas_fill(canvas, sheet, COLOR_PANEL);
	canvas_outline_pixels(canvas, rect_scaled(sheet, canvas->scale), COLOR_RULE, 1);
	canvas_text(canvas, (struct rect){ sheet.x + 2 * PAD, sheet.y + PAD, WIDTH, ROW },
		    PEN(FONT_BOLD, COLOR_TEXT), "Keys");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const int32_t y = sheet.y + (int32_t)(i + 2) * ROW;

		canvas_text(canvas, (struct rect){ sheet.x + 2 * PAD, y, 120, ROW },
			    PEN(FONT_MONO, engine_color(0)), "%s", rows[i][0]);
		canvas_text(canvas, (struct rect){ sheet.x + 150, y, WIDTH - 150 - PAD, ROW },
			    PEN(FONT_TEXT, COLOR_TEXT), "%s", rows[i][1]);
	}
}

void draw_window(struct canvas *canvas, struct app *app)
{
	const struct layout *layout = &app->layout;

	canvas_point_at(canvas, (int32_t)app->mouse_x, (int32_t)app->mouse_y);
	canvas_clip(canvas, layout->window);
	canvas_fill(canvas, layout->window, COLOR_PANEL);
	app->list_height = draw_panel(canvas, app);
	/*
	 * Moving to a post with fewer layers or details may have left the side panel scrolled past
	 * the end of its content.
	 */
	if (app->scroll > MAX(app->list_height - layout->list.h, 0)) {
		app->scroll = MAX(app->list_height - layout->list.h, 0);
		draw_panel(canvas, app);
	}
	draw_stage(canvas, app);
	draw_history(canvas, app);

	canvas_clip(canvas, layout->window);
	draw_buttons(canvas, app);
	draw_footer(canvas, app);
	canvas_fill(canvas, (struct rect){ 0, layout->toolbar.h - 1, layout->window.w, 1 },
		    COLOR_RULE);
	canvas_fill(canvas, (struct rect){ 0, layout->footer.y, layout->window.w, 1 }, COLOR_RULE);
	canvas_fill(canvas, (struct rect){ 0, layout->history.y, layout->history.w, 1 },
		    COLOR_RULE);
	canvas_fill(canvas,
		    (struct rect){ layout->list.x, layout->heading.y, 1,
				   layout->footer.y - layout->heading.y },
		    COLOR_RULE);
	if (app->help)
		draw_help(canvas, app);
	else if (*canvas->truncated_text)
		draw_truncated_text(canvas, app);
}
