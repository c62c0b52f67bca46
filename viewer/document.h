/*
 * A document is what the viewer has open: a scene, or the screen of a running program. One post of
 * the document, the current post, has been played in full. Only the event loop's thread uses a
 * document, and no function in this header waits for long work.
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

enum problem_search {
	PROBLEM_FOUND, /* A post with a problem was found, and the document is seeking to it. */
	PROBLEM_NONE,  /* There is no post with a problem in the direction of the search. */
	/* The background scan has not got far enough, so search again after the next update. */
	PROBLEM_PENDING,
};

/* The operations and messages in which a scene and a running program differ. */
struct document_kind {
	/*
	 * Requests a post, or the last post if the document has fewer. A running program answers a
	 * request for any later post with its latest screen. It can go back only from a rejected
	 * commit to the frame that was on screen at the time.
	 */
	void (*seek)(struct document *document, uint32_t post);
	/*
	 * Requests the next post with a problem, forwards if `direction` is 1 and backwards if it
	 * is -1. In either direction, a running program goes to its last rejected commit.
	 */
	enum problem_search (*seek_problem)(struct document *document, int32_t direction);
	/*
	 * Takes in the work that other threads have finished. The current post changes at no other
	 * time. While `playing` is set, a running program's document follows the program's screen.
	 * Returns whether `outcome` is new; if `played` is then false, `error` says why.
	 */
	bool (*update)(struct document *document, bool playing, struct error *error);
	void (*destroy)(struct document *document);

	/* The title of the banner that shows why the document could not be loaded or played. */
	const char *failure_title;
	/* The notices for a search that finds no problem, forwards and backwards. */
	const char *no_later_problem, *no_earlier_problem;
};

struct document {
	const struct document_kind *kind;
	/* The scene, or NULL until it has loaded. A running program's scene holds only settings. */
	const struct scene *scene;
	/* The path that the scene is reloaded from and has its goldens beside, or NULL. */
	const char *scene_path;
	const char *title; /* The path of the scene or the program, as it is shown to the user. */
	struct drm_mode_modeinfo mode;
	struct renderer renderer; /* Draws pixel histories, and frames with hidden layers. */

	/* The current post's index or, for a running program, how many frames it had shown. */
	uint32_t post;
	const char *post_label; /* The words before the current post's number, such as "Frame". */
	/* Whether the current post was played. If not, `outcome` has at most an earlier frame. */
	bool played;
	/* The outcome of the current post, which is valid until an update gives a new outcome. */
	struct outcome outcome;
	/* The current post as the driver received it. It is valid only if `played` is set. */
	const struct submission *submission;
	/*
	 * The layers that the current post requested if it was rejected; otherwise an empty list.
	 */
	struct requested_layers requested;

	uint32_t wanted; /* The index of the post that was last requested with a seek. */
	bool busy;	 /* Whether a seek is still in progress. */
	/* How many posts a slow seek has to play, and has played. Both are 0 for a quick seek. */
	uint32_t n_steps, n_done;

	/* The number of posts on the timeline. A running program has no timeline, so it has 0. */
	uint32_t n_posts;
	/* An entry for each post on the timeline, and one more for the end of the scene. */
	const struct index_entry *post_index;
	struct scan_results scanned; /* What the background scan has found so far. */

	/* The counts, last rejection and end of a running program. A scene leaves them zeroed. */
	struct live_status status;
};

/*
 * Starts a thread that loads a scene and seeks to `post`. The thread writes to the eventfd `wake`
 * whenever an update is due. Returns a document that the caller destroys, or NULL on error.
 */
struct document *document_open_scene(const struct viewer_options *options, uint32_t post, int wake,
				     struct error *error);
/* Returns a document for a running program, which the caller destroys, or NULL on error. */
struct document *document_open_live(const struct viewer_options *options, struct error *error);
/* Stops a document's threads and frees the document. `document` may be NULL. */
void document_destroy(struct document *document);

/* Returns the hardware state of the current post, or NULL if the post was rejected. */
static inline const struct hw_state *document_state(const struct document *document)
{
	return document->outcome.state;
}

/* Whether the user can scrub, step back and loop, which a running program does not allow. */
static inline bool document_has_timeline(const struct document *document)
{
	return document->n_posts > 0;
}

/*
 * Returns a view of the frame on screen, which for a rejected post is an earlier post's frame. The
 * image has no data if nothing is on screen.
 */
struct image document_frame(const struct document *document);

/* Counts the current post's hardware layers or, if the post was rejected, its requested layers. */
uint32_t document_n_layers(const struct document *document);
/*
 * Returns a number that identifies a layer from one post to the next. The number depends on the
 * layer's engine, and on the layer's position among the layers of that engine.
 */
int32_t document_layer_key(const struct document *document, uint32_t index);
const char *document_layer_name(const struct document *document, uint32_t index);
const char *document_engine_name(const struct document *document, uint32_t index);

/* Whether the background scan has marked every post on the timeline. */
bool document_is_scanned(const struct document *document);
/* Returns a post's mark. Until the scan reaches the post, only a rejection is known. */
enum mark document_mark(const struct document *document, uint32_t post);

#endif
