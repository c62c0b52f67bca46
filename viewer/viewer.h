/* The viewer: a window on a scene's frames, layers and pixels. */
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
	const struct overrides *overrides; /* or NULL */
	struct live *live; /* if set, it shows a running program, and `path` is only a title */
	const struct scene *settings; /* of that program's device */
	uint32_t n_threads;
	uint32_t width, height; /* of the window, in points */
	uint32_t post;
	enum view_kind view;
	bool pinned;
	uint32_t pin[2];
	const char *keys;	/* to press first, or NULL */
	const char *screenshot; /* if set, the window is drawn once into this file */
	uint32_t scale;		/* pixels to a point; 0 to go by the screen */
	void (*show_notes)(const char *name,
			   const struct notes *notes); /* after each load; or NULL */
};

/* Fails if there is no display. It takes over no signal; block any that must be before calling. */
bool viewer_can_open(struct error *error);
/*
 * Returns when the window is closed, and then sets `live->quit`, after an error too. It also closes
 * if it is woken and finds that set, or when the program has ended and it is not paused.
 */
bool viewer_run(const struct viewer_options *options, struct error *error);

#endif
