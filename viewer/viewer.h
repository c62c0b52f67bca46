/*
 * The viewer is a window that shows the frames, layers and pixels of a scene or a running program.
 */
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "io/error.h"
#include "io/notes.h"
#include "scene/override.h"

enum view_kind {
	VIEW_DISPLAY,
	VIEW_WRITEBACK,
	VIEW_GOLDEN,
	VIEW_OVERDRAW,
	VIEW_AFBC,
	VIEW_FIFO,
	VIEW_SOURCE,
	N_VIEWS,
};

#define VIEW_NAMES                                                                                 \
	{                                                                                          \
		"display", "writeback", "golden", "overdraw", "afbc", "fifo", "source"             \
	}

struct viewer_options {
	const char *path;
	/* Settings from the command line that override the scene's own, or NULL. */
	const struct overrides *overrides;
	/* If set, the viewer shows this running program, and `path` is only the window's title. */
	struct live *live;
	const struct scene *settings; /* The device settings of the running program. */
	uint32_t n_threads;
	uint32_t width, height; /* The window's size, in logical pixels (points). */
	uint32_t post;
	enum view_kind view;
	bool pinned;
	uint32_t pin[2];
	const char *keys; /* Keys to press once the window has opened, or NULL. */
	/* If set, the viewer draws its window once into this PNG file and returns. */
	const char *screenshot;
	uint32_t scale; /* The window's HiDPI scale factor, or 0 to use the desktop's. */
	/* Optional callback that gets the scene's notes for the user after each load. */
	void (*show_notes)(const char *name, const struct notes *notes);
};

/*
 * Starts SDL's video, and fails if there is no display. SDL installs no signal handlers. Block any
 * signals that must stay blocked in SDL's threads before calling this function.
 */
bool viewer_can_open(struct error *error);
/*
 * Runs the viewer until its window closes, and then sets `live->quit`, even after an error. The
 * window also closes if the viewer is woken and finds `live->quit` set, or if the running program
 * has ended and the viewer is not paused.
 */
bool viewer_run(const struct viewer_options *options, struct error *error);

#endif
