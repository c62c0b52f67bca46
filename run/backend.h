/*
 * A backend is a simulated kernel driver: DRM/KMS in run/drm/, or ADF in run/adf/. It serves the
 * device nodes that the program opens, and shows the program's commits on a struct screen.
 */
#ifndef RUN_BACKEND_H
#define RUN_BACKEND_H

#include "run/captured_commit.h"
#include "run/node.h"

/* How soon the program needs the next vblank, which sets the pace under --fast. */
enum urgency {
	URGENCY_IDLE,
	URGENCY_PACED,	 /* The program wants vblanks at their real rate. */
	URGENCY_WAITING, /* The program is waiting for the next vblank. */
};

struct backend {
	const struct node *nodes;
	size_t n_nodes;
	/*
	 * Handles one vblank. A `late` vblank is one that the simulator missed while it was held
	 * up: the counter advances, but nothing new is scanned out.
	 */
	void (*vblank)(struct backend *backend, bool late);
	enum urgency (*urgency)(const struct backend *backend);
	/*
	 * Returns a new reference to what is being scanned out, with its buffers' current bytes, or
	 * NULL if memory runs out. `is_console` is set if that is the screen which a program finds
	 * at its start, and not one of its own making.
	 */
	struct captured_commit *(*capture)(const struct backend *backend, bool *is_console);
	/* Tells the backend that the screen's monitor was replaced. Returns 0 or -ENOMEM. */
	int (*hotplug)(struct backend *backend);
	/* Frees the backend. Every file on its nodes must have been closed. */
	void (*destroy)(struct backend *backend);
};

#endif
