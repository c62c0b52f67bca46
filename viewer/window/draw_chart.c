/*
 * Draws the FIFO chart, which shows each FIFO's level on each scanline beside the same row of the
 * picture.
 */
#include <math.h>

#include "sim/timing/traffic.h"
#include "viewer/window/draw.h"

struct fifo_reading {
	uint32_t level;
	bool failing;
};

/* Returns the worst FIFO level among the scanlines that one pixel row of the FIFO chart covers. */
static struct fifo_reading read_lines(const struct outcome *outcome, uint32_t stream, int32_t first,
				      int32_t end)
{
	const bool writing = stream == WRITE_STREAM;
	struct fifo_reading reading = { writing ? 0 : UINT32_MAX, false };

	for (const struct timing_line *line = &outcome->model->lines[first];
	     line < &outcome->model->lines[end]; line++) {
		if (writing) {
			reading.level = MAX(reading.level, line->write_fifo_bytes);
			reading.failing |=
				outcome->model->overrun.happened &&
				line->write_fifo_bytes == outcome->state->config.fifo_bytes;
		} else {
			reading.level = MIN(reading.level, line->fifo_bytes[stream]);
			reading.failing |= line->starved[stream].end != 0;
		}
	}
	return reading;
}

static void draw_column(struct canvas *canvas, const struct app *app, uint32_t stream,
			struct rect column)
{
	const struct outcome *outcome = &app->document->outcome;
	const struct camera *camera = &app->camera;
	const bool writing = stream == WRITE_STREAM;
	const uint32_t color = writing ? COLOR_DIM : engine_color(stream);
	const uint32_t capacity = writing ? outcome->state->config.fifo_bytes
					  : outcome->model->engines[stream].fifo_bytes;
	const struct rect picture =
		camera_screen_rect(camera, (struct rect){ 0, 0, 1, (int32_t)camera->h });
	const struct rect pixels = rect_scaled(column, canvas->scale);
	const struct rect area =
		rect_intersect(pixels, (struct rect){ pixels.x, picture.y, pixels.w, picture.h });
	const struct rect title = { column.x - 2, app->layout.caption.y, column.w + 4,
				    app->layout.caption.h };
	const char *name = writing ? "write" : outcome_engine_name(outcome, stream);

	canvas_blend_pixels(canvas, area, COLOR_RAISED, 255);
	for (int32_t y = area.y; y < area.y + area.h; y++) {
		const int32_t first = clamp((int64_t)floor(camera_picture_y(camera, y)), 0,
					    (int32_t)camera->h - 1);
		const struct fifo_reading reading =
			read_lines(outcome, stream, first,
				   clamp((int64_t)ceil(camera_picture_y(camera, y + 1)), first + 1,
					 (int32_t)camera->h));
		const int32_t width =
			(int32_t)div_up((uint64_t)area.w * MIN(reading.level, capacity), capacity);

		canvas_blend_pixels(canvas,
				    (struct rect){ area.x, y, reading.failing ? area.w : width, 1 },
				    reading.failing ? 0xd02828 : color, 255);
	}
	/*
	 * If an overlay engine's name does not fit above its column, abbreviate it: GRAPHICS1
	 * becomes G1.
	 */
	if (canvas_text_width(canvas, FONT_TEXT, name) <= title.w)
		canvas_text(canvas, title, (struct pen){ FONT_TEXT, color, ALIGN_CENTRE }, "%s",
			    name);
	else
		canvas_text(canvas, title, (struct pen){ FONT_TEXT, color, ALIGN_CENTRE }, "%c%c",
			    name[0], name[strlen(name) - 1]);
}

static void mark_fault(struct canvas *canvas, const struct app *app,
		       const struct timing_fault *fault, const char *what, bool below)
{
	const struct rect row =
		camera_screen_rect(&app->camera, (struct rect){ 0, (int32_t)fault->line, 1, 1 });
	const struct rect both = rect_union(app->layout.stage, app->layout.chart),
			  across = rect_scaled(both, canvas->scale);
	const int32_t y = (int32_t)(row.y / canvas->scale);
	char text[48];

	if (!fault->happened)
		return;
	snprintf(text, sizeof(text), "%s at line %u", what, fault->line);

	const int32_t w = canvas_text_width(canvas, FONT_BOLD, text) + 10;
	const struct rect tag = { app->layout.chart.x - w,
				  below || y - LINE < both.y ? y : y - LINE, w, LINE };

	canvas_clip(canvas, both);
	canvas_blend_pixels(
		canvas, (struct rect){ across.x, row.y, across.w, (int32_t)ceil(canvas->scale) },
		0xffffff, 255);
	canvas_fill(canvas, tag, 0xffffff);
	canvas_text(canvas, tag, (struct pen){ FONT_BOLD, 0xb01818, ALIGN_CENTRE }, "%s", text);
}

void draw_chart(struct canvas *canvas, const struct app *app)
{
	enum {
		GAP = 6
	};
	const struct timing_report *report = app->document->outcome.model;
	const struct rect chart = app->layout.chart;
	uint32_t streams[N_STREAMS];
	int32_t n = 0;

	for (uint32_t stream = 0; stream < N_STREAMS; stream++) {
		if (stream == WRITE_STREAM ? report->write_bytes != 0
					   : report->engines[stream].used)
			streams[n++] = stream;
	}
	canvas_clip(canvas, rect_union(chart, app->layout.caption));
	canvas_fill(canvas, chart, COLOR_STAGE);
	for (int32_t i = 0; i < n; i++) {
		const int32_t w = (chart.w - PAD) / n;

		draw_column(canvas, app, streams[i],
			    (struct rect){ chart.x + GAP + i * w, chart.y, w - GAP, chart.h });
	}
	mark_fault(canvas, app, &report->underrun, "underrun", false);
	mark_fault(canvas, app, &report->overrun, "overrun", true);
}
