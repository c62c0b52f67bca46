/*
 * Draws the stage, the window's main area: the picture, with the pixel grid, layer outlines, pinned
 * pixel and any error over it.
 */
#include <math.h>

#include "replay/report/describe.h"
#include "viewer/window/draw.h"

enum {
	GRID_FROM_ZOOM = 8
};

static void draw_grid(struct canvas *canvas, const struct camera *camera)
{
	const struct rect whole = camera_screen_rect(
		camera, (struct rect){ 0, 0, (int32_t)camera->w, (int32_t)camera->h });
	const struct rect area = rect_intersect(whole, camera->viewport);
	const int32_t step = (int32_t)camera->zoom;

	for (int32_t x = whole.x + (area.x - whole.x) / step * step; x < area.x + area.w; x += step)
		canvas_blend_pixels(canvas, (struct rect){ x, area.y, 1, area.h }, 0x808080, 110);
	for (int32_t y = whole.y + (area.y - whole.y) / step * step; y < area.y + area.h; y += step)
		canvas_blend_pixels(canvas, (struct rect){ area.x, y, area.w, 1 }, 0x808080, 110);
}

/*
 * The layer labels drawn so far, so that the labels of layer outlines that share a corner can be
 * put side by side.
 */
struct placed_labels {
	struct rect placed[16];
	size_t count;
};

static void draw_label(struct canvas *canvas, const struct app *app, struct placed_labels *labels,
		       struct rect pixels, uint32_t color, const char *text)
{
	const struct rect visible = rect_intersect(rect_scaled(pixels, 1 / canvas->scale),
						   app->layout.stage),
			  stage = app->layout.stage;
	struct rect tag = { visible.x, visible.y, canvas_text_width(canvas, FONT_BOLD, text) + 10,
			    LINE };

	if (rect_empty(visible) || labels->count == ARRAY_SIZE(labels->placed))
		return;
	tag.x = MIN(tag.x, stage.x + stage.w - tag.w);
	tag.y = MIN(tag.y, stage.y + stage.h - tag.h);
	for (size_t i = 0; i < labels->count; i++) {
		if (rect_overlaps(tag, labels->placed[i]))
			tag.x = labels->placed[i].x + labels->placed[i].w + 2;
	}
	labels->placed[labels->count++] = tag;
	canvas_fill(canvas, tag, color);
	canvas_text(canvas, tag, (struct pen){ FONT_BOLD, 0x101010, ALIGN_CENTRE }, "%s", text);
}

static void outline_layers(struct canvas *canvas, const struct app *app,
			   const struct hw_state *state)
{
	const int32_t selected = app_selected_layer(app);
	struct placed_labels labels = { .count = 0 };

	for (uint32_t i = 0; i < state->n_layers; i++) {
		const struct hw_layer *layer = &state->layers[i];
		const struct rect pixels = camera_screen_rect(&app->camera, layer->dst);

		if (!layer->shown || !(app->outlines || (int32_t)i == selected))
			continue;
		canvas_outline_pixels(canvas, pixels, engine_color(layer->engine),
				      (int32_t)i == selected ? 2 : 1);
		draw_label(canvas, app, &labels, pixels, engine_color(layer->engine),
			   layer_engine(state, layer)->name);
	}
}

static void outline_rejected_layers(struct canvas *canvas, const struct app *app)
{
	const struct outcome *outcome = &app->document->outcome;
	const int32_t selected = app_selected_layer(app);
	struct placed_labels labels = { .count = 0 };

	for (uint32_t i = 0; i < app->document->requested.count; i++) {
		const struct requested_layer *layer = &app->document->requested.items[i];
		const struct rect pixels = camera_screen_rect(&app->camera, layer->dst);

		if (!app->outlines && (int32_t)i != selected)
			continue;
		canvas_outline_pixels(canvas, rect_inset(pixels, -2, -2),
				      engine_color(layer->engine), 2);
		draw_label(canvas, app, &labels, pixels, engine_color(layer->engine),
			   document_engine_name(app->document, i));
	}
	for (uint32_t i = 0; i < MIN(outcome->n_diagnostics, ARRAY_SIZE(labels.placed)); i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;
		const struct rect rect =
			submission_rect_of(app->document->submission, &outcome->diagnostics[i]);
		const struct rect pixels = camera_screen_rect(&app->camera, rect);

		if (diagnostic->severity != MALIDP_SEVERITY_ERROR || rect_empty(rect))
			continue;
		canvas_blend_pixels(canvas, pixels, COLOR_BAD, 40);
		canvas_outline_pixels(canvas, pixels, COLOR_BAD, 2);
		draw_label(canvas, app, &labels, pixels, COLOR_BAD, diagnostic->rule);
	}
}

/*
 * In the view of a layer's source buffer, outlines the layer's crop and dims the rest of the
 * buffer.
 */
static void mark_crop(struct canvas *canvas, const struct app *app)
{
	const struct rect all =
		camera_screen_rect(&app->camera, (struct rect){ 0, 0, (int32_t)app->camera.w,
								(int32_t)app->camera.h });
	const struct rect crop = camera_screen_rect(&app->camera, app->picture.crop);
	const struct rect around[] = {
		{ all.x, all.y, all.w, crop.y - all.y },
		{ all.x, crop.y + crop.h, all.w, all.y + all.h - crop.y - crop.h },
		{ all.x, crop.y, crop.x - all.x, crop.h },
		{ crop.x + crop.w, crop.y, all.x + all.w - crop.x - crop.w, crop.h },
	};

	for (size_t i = 0; i < ARRAY_SIZE(around); i++)
		canvas_blend_pixels(canvas, around[i], 0, 130);
	canvas_outline_pixels(canvas, crop, COLOR_WARNING, 2);
}

static void mark_pixel(struct canvas *canvas, const struct camera *camera, struct point point)
{
	const struct rect pixel = camera_screen_rect(
		camera, (struct rect){ (int32_t)point.x, (int32_t)point.y, 1, 1 });
	const int32_t unit = (int32_t)ceil(canvas->scale), gap = camera->zoom < 4 ? 5 * unit : unit;

	canvas_outline_pixels(canvas, rect_inset(pixel, -gap - unit, -gap - unit), 0x000000, 1);
	canvas_outline_pixels(canvas, rect_inset(pixel, -gap, -gap), 0xffffff, 1);
}

/*
 * Outlines the pixel that the user has pinned. In the view of a source buffer, outlines the buffer
 * pixel that the selected layer reads for it.
 */
static void mark_pin(struct canvas *canvas, const struct app *app, const struct hw_state *state)
{
	const int32_t index = app_selected_layer(app);

	if (app_shows_screen(app)) {
		mark_pixel(canvas, &app->camera, app->pin);
	} else if (app->view == VIEW_SOURCE && state && index >= 0 && state->layers[index].shown &&
		   rect_has_point(state->layers[index].dst, (int32_t)app->pin.x,
				  (int32_t)app->pin.y)) {
		const struct point point = probe_source_point(state, index, app->pin.x, app->pin.y);

		mark_pixel(canvas, &app->camera,
			   (struct point){ app->picture.crop.x + point.x,
					   app->picture.crop.y + point.y });
	}
}

/*
 * Draws the colour legend of the overdraw or AFBC view. Returns the legend's width, which is 0 in
 * other views.
 */
static int32_t draw_legend(struct canvas *canvas, const struct app *app)
{
	enum {
		ITEM = 48,
		STEPS = MAX_ENGINES + 1
	};
	const struct rect bar = app->layout.caption;
	const int32_t left = bar.x + bar.w - PAD - STEPS * ITEM;

	if (!document_state(app->document) ||
	    (app->view != VIEW_OVERDRAW && app->view != VIEW_AFBC))
		return 0;
	for (int32_t i = 0; i < STEPS; i++) {
		const struct rect item = { left + i * ITEM, bar.y + 5, ITEM, bar.h - 10 };
		const struct pen pen = { FONT_TEXT,
					 i < 2 && (i == 0 || app->view == VIEW_OVERDRAW) ? 0xffffff
											 : 0x101010,
					 ALIGN_CENTRE };

		canvas_fill(canvas, item,
			    app->view == VIEW_OVERDRAW ? overdraw_color(i) : heat_color(i / 4.0));
		canvas_text(canvas, item, pen, app->view == VIEW_OVERDRAW ? "%d" : "%d%%",
			    app->view == VIEW_OVERDRAW ? i : 25 * i);
	}
	return STEPS * ITEM + PAD;
}

static void draw_caption(struct canvas *canvas, const struct app *app)
{
	const struct scene *scene = app->document->scene;
	const struct notes *found = app->document->scanned.notes;
	const size_t n_notes = scene->notes.count + (found ? found->count : 0);
	struct rect box = rect_inset(app->layout.caption, PAD, 0);

	canvas_clip(canvas, app->layout.caption);
	canvas_fill(canvas, app->layout.caption, COLOR_STAGE);
	box.w -= draw_legend(canvas, app) + app->layout.chart.w;
	if (n_notes && app->view == VIEW_DISPLAY) {
		canvas_text(canvas, box, (struct pen){ FONT_TEXT, COLOR_WARNING, ALIGN_RIGHT },
			    "%zu note%s in the panel", n_notes, n_notes > 1 ? "s" : "");
		box.w -= 140;
	}
	if (*app->notice)
		canvas_text(canvas, box, PEN(FONT_BOLD, COLOR_TEXT), "%s", app->notice);
	else if (*app->picture.caption && app->picture.image.data)
		canvas_text(canvas, box,
			    PEN(FONT_TEXT, document_state(app->document) || app_shows_source(app)
						   ? COLOR_TEXT
						   : COLOR_BAD),
			    "%s", app->picture.caption);
	else
		canvas_text(canvas, box, PEN(FONT_TEXT, COLOR_DIM), "%s: %s, %s",
			    path_name(app->document->title), scene->product->name,
			    describe_mode(&app->document->mode).text);
}

static void draw_error_banner(struct canvas *canvas, const struct app *app)
{
	const struct rect stage = app->layout.stage;
	const struct rect line = { stage.x + 2 * PAD, stage.y + PAD + LINE, stage.w - 4 * PAD,
				   LINE };
	const struct pen pen = PEN(FONT_TEXT, 0xffffff);

	canvas_fill(canvas,
		    (struct rect){ stage.x + PAD, stage.y, stage.w - 2 * PAD,
				   canvas_paragraph(canvas, line, pen, false, app->error_text) +
					   LINE + 2 * PAD },
		    COLOR_BAD_BACK);
	canvas_text(canvas, (struct rect){ line.x, line.y - LINE, line.w, LINE },
		    PEN(FONT_BOLD, 0xffffff), "%s", app->document->kind->failure_title);
	canvas_paragraph(canvas, line, pen, true, app->error_text);
}

/*
 * Draws a progress bar while the viewer is taking a while to seek, to reload the scene, or to find
 * the next post with a problem.
 */
static void draw_progress(struct canvas *canvas, const struct app *app)
{
	const struct document *document = app->reloading ? app->reloading : app->document;
	const uint32_t done =
		app->search_direction ? app->document->scanned.count : document->n_done;
	const uint32_t total = app->search_direction ? app->document->n_posts : document->n_steps;
	const struct rect stage = app->layout.stage;
	const struct rect box = { stage.x + PAD, stage.y + stage.h - PAD - 2 * LINE,
				  stage.w - 2 * PAD, 2 * LINE };
	const struct pen pen = { FONT_TEXT, COLOR_TEXT, ALIGN_CENTRE };

	if (total == 0)
		return;
	canvas_fill(canvas, box, COLOR_RAISED);
	canvas_fill(canvas,
		    (struct rect){ box.x, box.y, (int32_t)((int64_t)box.w * done / total), box.h },
		    COLOR_SELECTED);
	if (app->search_direction)
		canvas_text(canvas, box, pen, "Looking for a problem: %u of %u posts checked", done,
			    total);
	else
		canvas_text(canvas, box, pen, "Playing what post %u depends on: %u of %u",
			    document->wanted, done, total);
}

static void draw_picture(struct canvas *canvas, const struct app *app)
{
	const struct hw_state *state = document_state(app->document);
	const struct camera *camera = &app->camera;

	canvas_outline_pixels(
		canvas,
		rect_inset(camera_screen_rect(camera, (struct rect){ 0, 0, (int32_t)camera->w,
								     (int32_t)camera->h }),
			   -1, -1),
		COLOR_RULE, 1);
	canvas_picture(canvas, &app->picture.image, app->picture.premultiplied, camera);
	if (camera->zoom >= (double)GRID_FROM_ZOOM)
		draw_grid(canvas, camera);
	if (app_shows_source(app))
		mark_crop(canvas, app);
	else if (!state)
		outline_rejected_layers(canvas, app);
	else if (app_shows_screen(app))
		outline_layers(canvas, app, state);
	if (app->pinned)
		mark_pin(canvas, app, state);
}

void draw_stage(struct canvas *canvas, const struct app *app)
{
	const struct rect stage = app->layout.stage;

	draw_caption(canvas, app);
	canvas_clip(canvas, stage);
	canvas_fill(canvas, stage, COLOR_STAGE);
	if (app->picture.image.data)
		draw_picture(canvas, app);
	else
		canvas_paragraph(canvas,
				 (struct rect){ stage.x + PAD, stage.y + stage.h / 2 - LINE,
						stage.w - 2 * PAD, LINE },
				 (struct pen){ FONT_TEXT, COLOR_DIM, ALIGN_CENTRE }, true,
				 app->picture.caption);
	if (!rect_empty(app->layout.chart))
		draw_chart(canvas, app);
	canvas_clip(canvas, stage);
	if (*app->error_text)
		draw_error_banner(canvas, app);
	draw_progress(canvas, app);
}
