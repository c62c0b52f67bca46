#include "viewer/app.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"

static int32_t find_layer(const struct document *document, int32_t key)
{
	for (uint32_t i = 0; i < document_n_layers(document); i++) {
		if (document_layer_key(document, i) == key)
			return (int32_t)i;
	}
	return NO_LAYER;
}

int32_t app_selected_layer(const struct app *app)
{
	return find_layer(app->document, app->selected);
}

static void update_layout(struct app *app)
{
	const struct drm_mode_modeinfo *mode = &app->document->mode;
	const struct image *image = &app->picture.image;
	const bool with_chart = app->view == VIEW_FIFO && document_state(app->document);

	app->layout = layout_window(app->layout.window.w, app->layout.window.h, with_chart);
	camera_set_viewport(&app->camera, rect_scaled(app->layout.stage, app->scale),
			    image->data ? image->w : mode->hdisplay,
			    image->data ? image->h : mode->vdisplay);
}

/*
 * Copies a hardware state into `app->shown` with the user's hidden layers turned off. Returns
 * whether any layer is hidden.
 */
static bool hide_layers(struct app *app, const struct hw_state *state)
{
	const int32_t solo = find_layer(app->document, app->solo);
	bool any = false;

	app->shown = *state;
	for (uint32_t i = 0; i < state->n_layers; i++) {
		const bool hidden =
			solo != NO_LAYER ? (int32_t)i != solo
					 : app->hidden >> document_layer_key(app->document, i) & 1;

		app->shown.layers[i].shown &= !hidden;
		any |= hidden;
	}
	return any;
}

void app_refresh(struct app *app)
{
	const struct hw_state *state = document_state(app->document);
	bool filtered = false;

	if (state)
		filtered = hide_layers(app, state);
	if (app_shows_source(app) && app_selected_layer(app) == NO_LAYER)
		app->selected =
			document_layer_key(app->document, document_n_layers(app->document) - 1);

	const struct picture_request request = {
		.view = app->view,
		.state = state ? &app->shown : NULL,
		.filtered = filtered,
		.layer = (uint32_t)MAX(app_selected_layer(app), 0),
		.n_threads = app->options.n_threads,
	};

	picture_make(&app->picture, app->document, &request);
	update_layout(app);
}

bool app_init(struct app *app, const struct viewer_options *options, struct error *error)
{
	*app = (struct app){
		.options = *options,
		.wake = -1,
		.layout.window = { 0, 0, MIN_WINDOW_W, MIN_WINDOW_H },
		.keys = options->keys,
		.scale = 1,
		.view = options->view,
		.selected = NO_LAYER,
		.solo = NO_LAYER,
		.mouse_x = -1,
		.pinned = options->pinned,
		.pin = { options->pin[0], options->pin[1] },
		.playing = options->live != NULL,
	};
	if (!app_open_document(app, error))
		return false;
	app_refresh(app);
	return true;
}

void app_finish(struct app *app)
{
	picture_finish(&app->picture);
	app_close_document(app);
}

void app_resize(struct app *app, int32_t w, int32_t h, double scale)
{
	app->scale = scale;
	app->layout.window.w = MAX((int32_t)ceil(w / scale), MIN_WINDOW_W);
	app->layout.window.h = MAX((int32_t)ceil(h / scale), MIN_WINDOW_H);
	update_layout(app);
}

/* Returns a name for the current frame that no file has yet, or NULL. The caller frees the name. */
static char *unused_frame_path(const struct app *app)
{
	const bool from_stdin = strcmp(app->options.path, "-") == 0;
	char *stem = path_without_extension(from_stdin ? "stdin" : path_name(app->options.path));

	if (!stem)
		return NULL;

	char *path = text_format("%s-%04u.png", stem, app->document->post);

	for (uint32_t n = 2; path && access(path, F_OK) == 0; n++) {
		free(path);
		path = text_format("%s-%04u-%u.png", stem, app->document->post, n);
	}
	free(stem);
	return path;
}

void app_save_frame(struct app *app)
{
	const struct image frame = document_frame(app->document);
	char *path = unused_frame_path(app);
	struct error error;

	if (!frame.data || !path)
		snprintf(app->notice, sizeof(app->notice), "There is no frame to save");
	else if (png_file_write(path, PATH_DERIVED, &frame, &error))
		snprintf(app->notice, sizeof(app->notice), "Saved %s", path);
	else
		snprintf(app->notice, sizeof(app->notice), "%s", error.text);
	free(path);
}

bool app_shows_source(const struct app *app)
{
	return app->view == VIEW_SOURCE && document_n_layers(app->document) > 0;
}

bool app_shows_screen(const struct app *app)
{
	if (!document_state(app->document))
		return !app_shows_source(app);
	return app->view != VIEW_WRITEBACK && app->view != VIEW_SOURCE;
}

bool app_focused_pixel(const struct app *app, struct point *point)
{
	const struct camera *camera = &app->camera;
	const double x = floor(camera_picture_x(camera, app->mouse_x + 0.5)),
		     y = floor(camera_picture_y(camera, app->mouse_y + 0.5));

	if (app->pinned && app_shows_screen(app)) {
		*point = app->pin;
		return point->x < camera->w && point->y < camera->h;
	}
	if (!app->picture.image.data ||
	    !rect_has_point(camera->viewport, (int32_t)app->mouse_x, (int32_t)app->mouse_y) ||
	    x < 0 || y < 0 || x >= camera->w || y >= camera->h)
		return false;
	*point = (struct point){ (uint32_t)x, (uint32_t)y };
	return true;
}

bool app_probe(const struct app *app, struct probe *probe)
{
	const struct drm_mode_modeinfo *mode = &app->document->mode;
	struct point point = app->pin;

	if (!document_state(app->document))
		return false;
	if (app_shows_screen(app)) {
		if (!app_focused_pixel(app, &point))
			return false;
	} else if (!app->pinned) {
		return false;
	}
	if (point.x >= mode->hdisplay || point.y >= mode->vdisplay)
		return false;
	return probe_pixel(&app->document->renderer, &app->shown, point.x, point.y, probe) == 0;
}
