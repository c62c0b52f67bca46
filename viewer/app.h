/* The viewer's state, and what input does to it. Nothing here knows of SDL. */
#ifndef VIEWER_APP_H
#define VIEWER_APP_H

#include "sim/pixels/probe.h"
#include "viewer/camera.h"
#include "viewer/layout.h"
#include "viewer/picture.h"

/* Other keys are their ASCII characters. */
enum app_key_code {
	KEY_LEFT = 256,
	KEY_RIGHT,
	KEY_UP,
	KEY_DOWN,
	KEY_HOME,
	KEY_END,
	KEY_ESCAPE,
};

enum {
	NO_LAYER = -1
};

enum drag {
	DRAG_NONE,
	DRAG_UNDECIDED, /* pressed on the picture: a click, unless it moves */
	DRAG_PAN,
	DRAG_SCRUB,
};

struct app {
	struct viewer_options options;
	struct document *document;
	struct document *reloading; /* to take its place; or NULL */
	int wake;		    /* an eventfd: readable when app_update() has work */
	uint32_t n_reloads;
	uint64_t files_stamp;
	bool notes_shown;	  /* those found while playing */
	const char *keys;	  /* of the options, still to be pressed */
	int32_t search_direction; /* for a problem: 1 forwards, -1 backwards, or 0 */
	char problem[sizeof(
		((struct error *)NULL)->text)]; /* why the last edit or post failed, or "" */
	char notice[512];			/* shown until the next key */

	struct layout layout;
	double scale;
	enum view_kind view;
	struct camera camera;
	struct picture picture;
	struct hw_state shown; /* the post's state, less the layers that are hidden */

	/* Layers are known by document_layer_key(). */
	int32_t selected, solo;
	uint32_t hidden;
	bool outlines, help, quit;
	int32_t scroll, list_height;

	double mouse_x, mouse_y; /* in pixels */
	enum drag drag;
	bool pinned;
	struct point pin;

	bool playing, looping;
	int64_t play_origin_ns; /* the clock's time at the scene's time 0 */
};

bool app_init(struct app *app, const struct viewer_options *options, struct error *error);
void app_finish(struct app *app);

/* Positions are in pixels; `now_ns` is from any steady clock. */
void app_resize(struct app *app, int32_t w, int32_t h, double scale);
void app_key(struct app *app, int32_t key, bool shift, int64_t now_ns);
void app_mouse_move(struct app *app, double x, double y);
void app_mouse_button(struct app *app, bool down, int64_t now_ns);
void app_wheel(struct app *app, int32_t steps);

/* Takes in what the document has made or been sent meanwhile. */
void app_update(struct app *app);
/* Waits until the post that was asked for is shown, and every post has its mark. */
void app_settle(struct app *app);
/* Moves playback on. Returns when it should be called next, or -1 if only after an update. */
int64_t app_tick(struct app *app, int64_t now_ns);
/* Starts to reload, and returns true, if a file has changed or the last try failed. */
bool app_poll_files(struct app *app);

/* For app.c and input.c. */
bool app_open_document(struct app *app, struct error *error);
void app_close_document(struct app *app);
void app_seek(struct app *app, int64_t post);
void app_reload(struct app *app);
void app_save_frame(struct app *app);
/* Makes the picture again, after the post, the view or the layers' visibility has changed. */
void app_refresh(struct app *app);

/* Its index in the current post, or NO_LAYER. */
int32_t app_selected_layer(const struct app *app);
/* A program has no going back. */
bool app_has_button(const struct app *app, enum button button);
/* Whether the picture has the screen's coordinates. */
bool app_shows_screen(const struct app *app);
bool app_shows_source(const struct app *app);
/* The pixel of the picture that is pinned, or else under the mouse. */
bool app_focus(const struct app *app, struct point *point);
/* Its history, if it is a pixel on screen of an accepted post. */
bool app_probe(const struct app *app, struct probe *probe);

#endif
