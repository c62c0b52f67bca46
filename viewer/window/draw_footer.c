/*
 * Draws the viewer's footer beside the playback buttons: a scene's timeline, or a running program's
 * counts of frames and rejected commits.
 */
#include <inttypes.h>

#include "viewer/window/draw.h"

uint32_t mark_color(enum mark mark)
{
	static const uint32_t colors[N_MARKS] = {
		[MARK_NONE] = COLOR_RULE,   [MARK_WARNING] = 0x9c8424, [MARK_UNDERRUN] = 0xa256d6,
		[MARK_REJECTED] = 0xc23a3a, [MARK_BROKEN] = 0xc23a3a,
	};

	return colors[mark];
}

static void draw_cells(struct canvas *canvas, const struct app *app)
{
	const struct document *document = app->document;
	const uint32_t n = document->n_posts;

	for (uint32_t post = 0; post < n; post++) {
		const enum mark mark = document_mark(document, post);
		struct rect cell = layout_post(&app->layout, post, n);

		cell.w--;
		canvas_fill(canvas, cell,
			    mark == MARK_NONE && post == document->post ? COLOR_ACCENT
									: mark_color(mark));
		if (cell.w >= 28)
			canvas_text(canvas, cell,
				    (struct pen){ FONT_TEXT, COLOR_TEXT, ALIGN_CENTRE }, "%u",
				    post);
	}
}

/*
 * Draws a timeline on which several posts share a pixel. Each post with a problem gets a coloured
 * bar that is wide enough to see, and the worst problems are drawn last.
 */
static void draw_marks(struct canvas *canvas, const struct app *app)
{
	const uint32_t n = app->document->n_posts;

	canvas_fill(canvas, app->layout.track, COLOR_RULE);
	for (enum mark mark = MARK_WARNING; mark < N_MARKS; mark++) {
		int32_t last_x = -1;

		for (uint32_t post = 0; post < n; post++) {
			if (document_mark(app->document, post) != mark)
				continue;

			struct rect cell = layout_post(&app->layout, post, n);

			cell.w = MAX(cell.w, 2);
			if (cell.x != last_x)
				canvas_fill(canvas, cell, mark_color(mark));
			last_x = cell.x;
		}
	}
}

static void draw_position(struct canvas *canvas, const struct app *app)
{
	const struct document *document = app->document;
	const struct malidp_timing *timing = document->outcome.timing;
	const struct pen pen = { FONT_TEXT, COLOR_DIM, ALIGN_RIGHT };
	const uint32_t n = document->n_posts;
	const char *plural = n > 1 ? "s" : "";

	if (timing)
		canvas_text(canvas, app->layout.position, pen, "flips at %.1f ms; %u post%s",
			    (double)timing->flip_ns / 1e6, n, plural);
	else
		canvas_text(canvas, app->layout.position, pen, "%s%u post%s",
			    document->played ? "never flips; " : "", n, plural);
}

static void draw_timeline(struct canvas *canvas, const struct app *app)
{
	const struct document *document = app->document;
	const struct rect track = app->layout.track;
	const uint32_t n = document->n_posts;
	const bool roomy = track.w / (int32_t)n >= 4;
	struct rect current = layout_post(&app->layout, document->wanted, n);

	if (roomy)
		draw_cells(canvas, app);
	else
		draw_marks(canvas, app);
	if (!document_is_scanned(document)) {
		const int32_t x = layout_post(&app->layout, document->scanned.count, n).x;
		const struct rect unknown = { x, track.y, track.x + track.w - x, track.h };

		canvas_blend_pixels(canvas, rect_scaled(unknown, canvas->scale), COLOR_PANEL, 140);
	}
	current.w = roomy ? current.w - 1 : MAX(current.w, 2);
	canvas_outline_pixels(canvas, rect_scaled(rect_inset(current, -!roomy, -2), canvas->scale),
			      0xffffff, 1);
	draw_position(canvas, app);
}

static void draw_counts(struct canvas *canvas, const struct app *app)
{
	const struct live_status *status = &app->document->status;
	const struct rect track = app->layout.track;

	if (app->playing)
		canvas_text(canvas, track, PEN(FONT_TEXT, COLOR_GOOD), "Live");
	else
		canvas_text(canvas, track, PEN(FONT_TEXT, COLOR_WARNING), "Paused; the program %s",
			    status->ended ? "has ended" : "goes on");
	canvas_text(
		canvas, rect_union(track, app->layout.position),
		(struct pen){ FONT_TEXT, status->n_rejected ? COLOR_BAD : COLOR_DIM, ALIGN_RIGHT },
		"%" PRIu64 " frame%s, %" PRIu64 " rejected", status->latest.n_frames,
		status->latest.n_frames == 1 ? "" : "s", status->n_rejected);
}

void draw_footer(struct canvas *canvas, const struct app *app)
{
	if (document_has_timeline(app->document))
		draw_timeline(canvas, app);
	else
		draw_counts(canvas, app);
}
