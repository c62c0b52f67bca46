/*
 * What the viewer has open, with one post of it played in full: a scene, or the screen of a running
 * program. Only the event loop's thread uses this.
 */
#ifndef VIEWER_DOCUMENT_H
#define VIEWER_DOCUMENT_H

#include "replay/seek.h"
#include "run/live.h"
#include "sim/pixels/render.h"
#include "viewer/viewer.h"

struct document;

struct document_kind {
	/* Asks for a post. A program has only its latest to go on to. */
	void (*seek)(struct document *document, uint32_t post);
	/*
	 * Takes in what has happened meanwhile. Returns whether `outcome` is new; if `played` is
	 * then false, the error says why.
	 */
	bool (*update)(struct document *document, struct error *error);
	/* The rectangle on screen that a diagnostic of a rejected post is about, or an empty one.
	 */
	struct rect (*rect_of)(const struct document *document,
			       const struct diagnostic *diagnostic);
	void (*destroy)(struct document *document);
};

struct document {
	const struct document_kind *kind;
	const struct scene *scene; /* of a program, only the settings */
	struct drm_mode_modeinfo mode;
	struct renderer renderer; /* for pixel history, and frames with layers hidden */

	uint32_t post;		/* of a program, how many frames it had shown by then */
	bool played;		/* if not, the outcome is empty */
	struct outcome outcome; /* it lasts until an update gives another */

	const struct moment *moments;	 /* of a scene: one for each post, and one for the end */
	const struct notes *notes;	 /* of a scene: found while playing */
	const struct live_news *program; /* NULL for a scene */
};

/* Both return NULL on error. This one asks for `post`, or for the last if there are fewer. */
struct document *document_open_scene(const struct viewer_options *options, uint32_t post,
				     struct error *error);
struct document *document_open_live(const struct viewer_options *options, struct error *error);
/* Takes NULL. */
void document_destroy(struct document *document);

/* The hardware state of the current post, or NULL if it is rejected. */
static inline const struct hw_state *document_state(const struct document *document)
{
	return document->outcome.state;
}

/* What is on screen, which for a rejected post is an earlier one's frame. No data if nothing is. */
struct image document_frame(const struct document *document);

#endif
