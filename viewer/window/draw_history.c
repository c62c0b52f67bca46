/* Draws the pixel history, which is a table of what each layer did to one pixel. */
#include "replay/report/describe.h"
#include "viewer/window/draw.h"

enum history_column {
	COLUMN_LAYER,
	COLUMN_SOURCE,
	COLUMN_ADDRESS,
	COLUMN_STORED,
	COLUMN_RGBA,
	COLUMN_ALPHA,
	COLUMN_RESULT,
	N_TABLE_COLUMNS,
};

enum {
	SWATCH = 12,
	SWATCH_ROOM = SWATCH + 5,
	GAP = 10
};

struct history_table {
	struct step_phrases rows[HISTORY_ROWS + 1];
	int32_t x[N_TABLE_COLUMNS + 1];
	uint32_t n_rows;
};

static const char *cell_of(const struct step_phrases *row, size_t column)
{
	const struct phrase *cells[N_TABLE_COLUMNS] = { &row->who,    &row->source, &row->address,
							&row->stored, &row->rgba,   &row->alpha,
							&row->result };

	return cells[column]->text;
}

static bool has_swatch(size_t column)
{
	return column == COLUMN_RGBA || column == COLUMN_RESULT;
}

/*
 * The pixel history table's columns keep their usual widths if there is room, so that they do not
 * jump as the mouse moves.
 */
static void place_columns(struct canvas *canvas, struct history_table *table, struct rect box)
{
	static const int32_t usual[N_TABLE_COLUMNS] = { 100, 90, 150, 170, 100, 50, 80 };
	int32_t needed[N_TABLE_COLUMNS] = { 0 }, all_needed = 0, all_wanted = 0;

	for (size_t column = 0; column < N_TABLE_COLUMNS; column++) {
		for (uint32_t row = 0; row < table->n_rows; row++) {
			const int32_t w = canvas_text_width(canvas, FONT_MONO,
							    cell_of(&table->rows[row], column));

			needed[column] = MAX(needed[column],
					     w + GAP + (has_swatch(column) ? SWATCH_ROOM : 0));
		}
		all_needed += needed[column];
		all_wanted += MAX(usual[column] - needed[column], 0);
	}

	const int32_t spare = box.w + GAP - all_needed;

	needed[COLUMN_ADDRESS] +=
		/* If the pixel history table is too wide, its address column shrinks. */
		MIN(spare, 0);
	table->x[0] = box.x;
	for (size_t column = 0; column < N_TABLE_COLUMNS; column++)
		table->x[column + 1] = table->x[column] + needed[column] +
				       MAX(usual[column] - needed[column], 0) *
					       clamp(spare, 0, all_wanted) / MAX(all_wanted, 1);
}

static void draw_swatch(struct canvas *canvas, int32_t x, int32_t y, uint32_t color)
{
	const struct rect swatch = { x, y + (LINE - SWATCH) / 2, SWATCH, SWATCH };

	canvas_fill(canvas, swatch, COLOR_DIM);
	canvas_fill(canvas, rect_inset(swatch, 1, 1), color);
}

static void draw_row(struct canvas *canvas, const struct history_table *table, uint32_t row,
		     int32_t y, const struct probe_step *step, uint32_t name_color)
{
	for (size_t column = 0; column < N_TABLE_COLUMNS; column++) {
		const char *text = cell_of(&table->rows[row], column);
		const int32_t indent = has_swatch(column) && row > 0 ? SWATCH_ROOM : 0;
		const struct rect cell = { table->x[column] + indent, y,
					   table->x[column + 1] - table->x[column] - indent - GAP +
						   1,
					   LINE };

		uint32_t swatch_color = 0, text_color = COLOR_DIM;

		if (step) {
			swatch_color =
				probe_color(column == COLUMN_RGBA ? step->rgba : step->result);
			text_color = column == COLUMN_LAYER ? name_color : COLOR_TEXT;
		}
		if (indent && *text)
			draw_swatch(canvas, table->x[column], y, swatch_color);
		canvas_text(canvas, cell, PEN(FONT_MONO, text_color), "%s", text);
	}
}

static void draw_table(struct canvas *canvas, const struct app *app, const struct probe *probe,
		       struct rect box)
{
	const struct hw_state *state = &app->shown;
	struct history_table table = {
		.rows = { { { "layer" },
			    { "source" },
			    { "address" },
			    { "stored" },
			    { "RGBA" },
			    { "alpha" },
			    { "result" } },
			  { .who = { "background" }, .result = { "#000000" } } },
		.n_rows = 2,
	};

	for (uint32_t i = 0; i < probe->n_steps && table.n_rows < ARRAY_SIZE(table.rows); i++)
		table.rows[table.n_rows++] = describe_step(state, &probe->steps[i]);
	place_columns(canvas, &table, box);
	for (uint32_t row = 0; row < table.n_rows; row++) {
		const struct probe_step *step = row >= 2 ? &probe->steps[row - 2] : NULL;

		draw_row(canvas, &table, row, box.y + (int32_t)row * LINE, step,
			 step && step->kind != PROBE_OUTPUT
				 ? engine_color(state->layers[step->layer].engine)
				 : COLOR_TEXT);
	}
}

static void draw_title(struct canvas *canvas, struct rect line, const char *what,
		       struct point point, uint32_t color, const char *note)
{
	char title[64];

	snprintf(title, sizeof(title), "%s %u, %u", what, point.x, point.y);

	const int32_t after = MAX(canvas_text_width(canvas, FONT_BOLD, title) + PAD, 130);

	canvas_text(canvas, line, PEN(FONT_BOLD, COLOR_TEXT), "%s", title);
	draw_swatch(canvas, line.x + after, line.y, color);
	canvas_text(canvas, (struct rect){ line.x + after + SWATCH_ROOM, line.y, 80, LINE },
		    PEN(FONT_MONO, COLOR_TEXT), "#%06x", color);
	canvas_text(canvas, line, (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_RIGHT }, "%s", note);
}

void draw_history(struct canvas *canvas, const struct app *app)
{
	const struct rect area = app->layout.history;
	const struct rect line = { area.x + PAD, area.y + PAD / 2, area.w - 2 * PAD, LINE };
	const struct rect below = { line.x, line.y + LINE, line.w, LINE };
	struct probe probe;
	struct point point;

	canvas_clip(canvas, area);
	if (app_probe(app, &probe)) {
		draw_title(canvas, line, "Pixel", (struct point){ probe.x, probe.y },
			   probe_color(probe.result),
			   app->pinned ? "pinned: arrows move it, Esc unpins" : "click to pin");
		draw_table(canvas, app, &probe, below);
	} else if (app->picture.image.data && app_focused_pixel(app, &point)) {
		draw_title(canvas, line, app_shows_screen(app) ? "Pixel" : "Buffer pixel", point,
			   image_get_rgba8(&app->picture.image, point.x, point.y) >> 8,
			   app_shows_screen(app) ? "a rejected post has no history" : "");
	} else {
		canvas_text(canvas, line, PEN(FONT_BOLD, COLOR_TEXT), "Pixel history");
		canvas_text(canvas, below, PEN(FONT_TEXT, COLOR_DIM),
			    "Point at the frame to see what each layer does to a pixel. Click to "
			    "pin it.");
	}
}
