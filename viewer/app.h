/*
 * The viewer's state, and the functions through which input changes it. This half of the viewer
 * does not depend on SDL.
 */
#ifndef VIEWER_APP_H
#define VIEWER_APP_H

#include "sim/pixels/probe.h"
#include "viewer/camera.h"
#include "viewer/layout.h"
#include "viewer/picture.h"

/* The codes of keys that have no character. Any other key's code is its ASCII character. */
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
	/*
	 * The mouse button went down on the picture. The press is a click unless the mouse moves.
	 */
	DRAG_UNDECIDED,
	DRAG_PAN,
	DRAG_SCRUB,
};

struct app {
	struct viewer_options options;
	struct document *document;
	/*
	 * A reloaded copy of the scene, which replaces `document` once it has reached the post on
	 * show, or NULL.
	 */
	struct document *reloading;
	/* An eventfd that is readable when the viewer has work to do in app_update(). */
	int wake;
	uint32_t n_reloads;
	/* The fingerprint of the scene's files, from files_stamp(), when they were last loaded. */
	uint64_t files_stamp;
	/*
	 * Whether the notes from playing the scene have been passed to the callback
	 * `options.show_notes`.
	 */
	bool notes_shown;
	/* The rest of the keys from `--keys`, which are still to be pressed. */
	const char *keys;
	/*
	 * The direction in which the viewer is searching for a post with a problem: 1 forwards, -1
	 * backwards, or 0 for no search.
	 */
	int32_t search_direction;
	/*
	 * Why the viewer last failed to reload the scene or play a post, or "" if nothing has
	 * failed.
	 */
	char error_text[sizeof(((struct error *)NULL)->text)];
	/* A message that the viewer shows above the picture until the next key press. */
	char notice[512];

	struct layout layout;
	double scale;
	enum view_kind view;
	struct camera camera;
	struct picture picture;
	/* The current post's hardware state, without the layers that the user has hidden. */
	struct hw_state shown;

	/*
	 * The document_layer_key() of the selected layer and of the layer that the user is viewing
	 * alone, or NO_LAYER.
	 */
	int32_t selected, solo;
	/* A bit mask of the hidden layers, indexed by document_layer_key(). */
	uint32_t hidden;
	bool outlines, help, quit;
	int32_t scroll, list_height;

	double mouse_x, mouse_y; /* The mouse's position in the window, in pixels. */
	enum drag drag;
	bool pinned;
	struct point pin;

	bool playing, looping;
	/* The real time that corresponds to time 0 of the scene during the viewer's playback. */
	int64_t play_origin_ns;
};

/*
 * Opens the scene or running program that the options name. Call app_finish() even if this function
 * fails.
 */
bool app_init(struct app *app, const struct viewer_options *options, struct error *error);
void app_finish(struct app *app);

/*
 * The viewer's input handlers take sizes and positions in pixels, and `now_ns` from any monotonic
 * clock.
 */
void app_resize(struct app *app, int32_t w, int32_t h, double scale);
void app_key(struct app *app, int32_t key, bool shift, int64_t now_ns);
void app_mouse_move(struct app *app, double x, double y);
void app_mouse_button(struct app *app, bool down, int64_t now_ns);
void app_wheel(struct app *app, int32_t steps);

/*
 * Updates the viewer with what has been played from its scene, or received from a running program,
 * since the last call.
 */
void app_update(struct app *app);
/*
 * Blocks until the viewer shows the requested post and the background scan has checked every post
 * for problems.
 */
void app_wait_until_idle(struct app *app);
/*
 * Advances the viewer's playback. Returns the time at which to call app_tick() again, or -1 if
 * there is no need until after the next app_update().
 */
int64_t app_tick(struct app *app, int64_t now_ns);
/*
 * Starts to reload the scene, and returns true, if one of its files has changed or the last attempt
 * to load or play it failed.
 */
bool app_poll_files(struct app *app);

/*
 * The functions from app_open_document() to app_refresh() are internal to app.c, app_document.c and
 * input.c.
 */
bool app_open_document(struct app *app, struct error *error);
void app_close_document(struct app *app);
void app_seek(struct app *app, int64_t post);
void app_reload(struct app *app);
void app_save_frame(struct app *app);
/*
 * Rebuilds the viewer's picture after a change of the current post, the selected view or the
 * layers' visibility.
 */
void app_refresh(struct app *app);

/* Returns the selected layer's index in the current post, or NO_LAYER. */
int32_t app_selected_layer(const struct app *app);
/*
 * Whether the viewer's window shows `button`. For a running program there are no buttons to step
 * back or loop.
 */
bool app_has_button(const struct app *app, enum button button);
/*
 * Whether the viewer's picture has the coordinates of the simulated screen, rather than of a
 * buffer.
 */
bool app_shows_screen(const struct app *app);
bool app_shows_source(const struct app *app);
/*
 * Gets the pixel of the picture that the user has pinned or, if there is none, the pixel under the
 * mouse. Returns false if there is neither.
 */
bool app_focused_pixel(const struct app *app, struct point *point);
/*
 * Gets what each layer did to the pixel that the user has pinned, or else to the pixel under the
 * mouse. Returns false unless that pixel is on the screen of an accepted post.
 */
bool app_probe(const struct app *app, struct probe *probe);

#endif
