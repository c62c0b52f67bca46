/*
 * What the viewer has open, with one post of it played in full: a scene, or the screen of a running
 * program. Only the event loop's thread uses this, and no call here waits for long work.
 */
#ifndef VIEWER_DOCUMENT_H
#define VIEWER_DOCUMENT_H

#include "replay/requested.h"
#include "replay/seek.h"
#include "run/live.h"
#include "sim/pixels/render.h"
#include "viewer/scan.h"
#include "viewer/viewer.h"

struct document;

struct document_kind {
	/* Asks for a post, or for the last if there are fewer. A program has only its latest. */
	void (*seek)(struct document *document, uint32_t post);
	/*
	 * Takes in what has happened meanwhile; the fields change at no other time. Returns whether
	 * `outcome` is new. If `played` is then false, the error says why.
	 */
	bool (*update)(struct document *document, struct error *error);
	/*
	 * The rectangle on screen that a diagnostic of a rejected post is about, or an empty one.
	 */
	struct rect (*rect_of)(const struct document *document,
			       const struct diagnostic *diagnostic);
	void (*destroy)(struct document *document);
};

struct document {
	const struct document_kind *kind;
	const struct scene *scene; /* NULL until it is loaded; of a program, only the settings */
	struct drm_mode_modeinfo mode;
	struct renderer renderer; /* for pixel history, and frames with layers hidden */

	uint32_t post;		/* of a program, how many frames it had shown by then */
	bool played;		/* if not, the outcome has nothing but perhaps an earlier frame */
	struct outcome outcome; /* it lasts until an update gives another */
	struct requested_layers requested; /* none unless the post is rejected */

	uint32_t wanted;	  /* the post that was last asked for */
	bool busy;		  /* it is still to come */
	uint32_t n_steps, n_done; /* posts to play on the way; 0 until that has taken a while */

	const struct index_entry
		*post_index;		 /* of a scene: one for each post, and one for the end */
	struct scan_results scanned;	 /* of a scene */
	const struct live_news *program; /* NULL for a scene */
};

/*
 * Both return NULL on error. A scene starts to load and to seek `post` on a thread of its own,
 * which writes to the eventfd `wake` whenever an update is due.
 */
struct document *document_open_scene(const struct viewer_options *options, uint32_t post, int wake,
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

/* The layers of that state, or else those that the post asked for. */
uint32_t document_n_layers(const struct document *document);
/* A number for a layer that lasts from post to post: its engine, and its place on that. */
int32_t document_layer_key(const struct document *document, uint32_t index);
const char *document_layer_name(const struct document *document, uint32_t index);
const char *document_engine_name(const struct document *document, uint32_t index);

/* Whether every post has its mark. */
bool document_is_scanned(const struct document *document);
/* As far as is known. */
enum mark document_mark(const struct document *document, uint32_t post);

#endif
