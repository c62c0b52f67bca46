#include "viewer/app.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/png_file.h"
#include "io/text.h"
#include "sim/mode.h"
#include "viewer/watch.h"

int32_t layer_key(const struct hw_state *state, uint32_t index)
{
	int32_t key = (int32_t)state->layers[index].engine;

	for (uint32_t i = 0; i < index; i++)
		key += state->layers[i].engine == state->layers[index].engine;
	return key;
}

static int32_t find_layer(const struct hw_state *state, int32_t key)
{
	for (uint32_t i = 0; state && i < state->n_layers; i++) {
		if (layer_key(state, i) == key)
			return (int32_t)i;
	}
	return NO_LAYER;
}

int32_t app_selected_layer(const struct app *app)
{
	return find_layer(document_state(app->document), app->selected);
}

static void frame_picture(struct app *app)
{
	const struct drm_mode_modeinfo *mode = &app->document->mode;
	const struct image *image = &app->picture.image;
	const bool with_chart = app->view == VIEW_FIFO && document_state(app->document);

	app->layout = layout_window(app->layout.window.w, app->layout.window.h, with_chart);
	camera_frame(&app->camera, rect_scaled(app->layout.stage, app->scale),
		     image->data ? image->w : mode->hdisplay,
		     image->data ? image->h : mode->vdisplay);
}

/* Returns whether any layer is left out. */
static bool hide_layers(struct app *app, const struct hw_state *state)
{
	const int32_t solo = find_layer(state, app->solo);
	bool any = false;

	app->shown = *state;
	for (uint32_t i = 0; i < state->n_layers; i++) {
		const bool hidden = solo != NO_LAYER ? (int32_t)i != solo
						     : app->hidden >> layer_key(state, i) & 1;

		app->shown.layers[i].shown &= !hidden;
		any |= hidden;
	}
	return any;
}

void app_refresh(struct app *app)
{
	const struct hw_state *state = document_state(app->document);
	const bool filtered = state && hide_layers(app, state);

	if (state && state->n_layers && app->view == VIEW_SOURCE &&
	    app_selected_layer(app) == NO_LAYER)
		app->selected = layer_key(state, state->n_layers - 1);

	const struct picture_request request = {
		.view = app->view,
		.scene_path = app->options.path,
		.state = state ? &app->shown : NULL,
		.filtered = filtered,
		.layer = (uint32_t)MAX(app_selected_layer(app), 0),
		.n_threads = app->options.n_threads,
	};

	picture_make(&app->picture, app->document, &request);
	frame_picture(app);
}

static void show_notes(const struct app *app)
{
	const struct document *document = app->document;

	if (!app->options.show_notes)
		return;
	app->options.show_notes(document->scene->path, &document->scene->notes);
	app->options.show_notes(document->scene->path, document->notes);
}

bool app_init(struct app *app, const struct viewer_options *options, struct error *error)
{
	*app = (struct app){
		.options = *options,
		.document = options->live ? document_open_live(options, error)
					  : document_open_scene(options, options->post, error),
		.layout.window = { 0, 0, MIN_WINDOW_W, MIN_WINDOW_H },
		.scale = 1,
		.view = options->view,
		.selected = NO_LAYER,
		.solo = NO_LAYER,
		.mouse_x = -1,
		.pinned = options->pinned,
		.pin = { options->pin[0], options->pin[1] },
		.playing = options->live != NULL,
	};
	if (!app->document)
		return false;
	app_refresh(app);
	if (options->live)
		return true;

	const struct scene *scene = app->document->scene;

	if (!scene_check_post(scene, options->post, error) ||
	    !scene_check_pixel(scene, app->pin.x, app->pin.y, error))
		return false;
	app->files_stamp = files_stamp(options->path, scene);
	show_notes(app);
	return true;
}

void app_finish(struct app *app)
{
	picture_finish(&app->picture);
	document_destroy(app->document);
}

void app_resize(struct app *app, int32_t w, int32_t h, double scale)
{
	app->scale = scale;
	app->layout.window.w = MAX((int32_t)ceil(w / scale), MIN_WINDOW_W);
	app->layout.window.h = MAX((int32_t)ceil(h / scale), MIN_WINDOW_H);
	frame_picture(app);
}

void app_update(struct app *app)
{
	struct document *document = app->document;
	struct error error;

	if (document->program && app->playing)
		document->kind->seek(document, UINT32_MAX);
	if (document->kind->update(document, &error)) {
		if (!document->played) {
			memcpy(app->problem, error.text, sizeof(app->problem));
			app->playing = false;
		} else if (document->program) {
			app->problem[0] = '\0';
		}
		app_refresh(app);
	}
	if (document->program)
		app->quit |= (document->program->ended && app->playing) || app->options.live->quit;
}

void app_seek(struct app *app, int64_t post)
{
	struct document *document = app->document;
	const int32_t last = document->program ? INT32_MAX : (int32_t)document->scene->n_posts - 1;

	document->kind->seek(document, (uint32_t)clamp(post, 0, last));
	app_update(app);
}

int64_t app_tick(struct app *app, int64_t now_ns)
{
	const struct document *document = app->document;
	const struct moment *moments = document->moments;
	const uint32_t next = document->post + 1;
	const bool at_end = next == document->scene->n_posts;

	if (document->program)
		return -1;
	if (!app->playing || now_ns < app->play_origin_ns + moments[next].ns)
		return app->playing ? app->play_origin_ns + moments[next].ns : -1;
	if (at_end && !app->looping) {
		app->playing = false;
		return -1;
	}

	const int64_t due_ns = app->play_origin_ns + moments[next].ns;
	const int64_t frame_ns = (int64_t)(1e9 / mode_refresh_hz(&document->mode));

	/* If drawing is too slow, playback slows down: no post is skipped. */
	app_seek(app, at_end ? 0 : next);
	app->play_origin_ns = MAX(due_ns, now_ns - frame_ns) - moments[document->post].ns;
	return app->play_origin_ns + moments[document->post + 1].ns;
}

void app_reload(struct app *app)
{
	struct error error;

	if (app->options.live || strcmp(app->options.path, "-") == 0)
		return;

	/* Taken first, so that an edit made during the load is not missed. */
	const uint64_t before = files_stamp(app->options.path, app->document->scene);
	struct document *fresh = document_open_scene(&app->options, app->document->post, &error);
	const bool settled = before == files_stamp(app->options.path, app->document->scene);

	app->files_stamp = fresh && settled ? files_stamp(app->options.path, fresh->scene) : before;
	if (!fresh) {
		memcpy(app->problem, error.text, sizeof(app->problem));
		return;
	}
	document_destroy(app->document);
	app->document = fresh;
	app->problem[0] = '\0';
	show_notes(app);
	app_refresh(app);
}

bool app_poll_files(struct app *app)
{
	/* What failed may be a file that the last good scene does not name. */
	if (!*app->problem &&
	    files_stamp(app->options.path, app->document->scene) == app->files_stamp)
		return false;
	app_reload(app);
	return true;
}

void app_save_frame(struct app *app)
{
	const struct image frame = document_frame(app->document);
	char *stem = path_without_extension(
		strcmp(app->options.path, "-") ? path_name(app->options.path) : "stdin");
	char *path = stem ? text_format("%s-%04u.png", stem, app->document->post) : NULL;
	struct error error;

	for (uint32_t n = 2; path && access(path, F_OK) == 0; n++) {
		free(path);
		path = text_format("%s-%04u-%u.png", stem, app->document->post, n);
	}
	if (!frame.data || !path)
		snprintf(app->notice, sizeof(app->notice), "There is no frame to save");
	else if (png_file_write(path, SINK_OURS, &frame, true, &error))
		snprintf(app->notice, sizeof(app->notice), "Saved %s", path);
	else
		snprintf(app->notice, sizeof(app->notice), "%s", error.text);
	free(path);
	free(stem);
}

bool app_shows_screen(const struct app *app)
{
	return !document_state(app->document) ||
	       (app->view != VIEW_WRITEBACK && app->view != VIEW_SOURCE);
}

bool app_focus(const struct app *app, struct point *point)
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

	if (!document_state(app->document) ||
	    !(app_shows_screen(app) ? app_focus(app, &point) : app->pinned))
		return false;
	return point.x < mode->hdisplay && point.y < mode->vdisplay &&
	       probe_pixel(&app->document->renderer, &app->shown, point.x, point.y, probe) == 0;
}
