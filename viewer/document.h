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
	/*
	 * A post with a problem, such as an underrun, was found, and the viewer is seeking to it.
	 */
	PROBLEM_FOUND,
	/*
	 * No post in the direction of the viewer's search has a warning, underrun or other problem.
	 */
	PROBLEM_NONE,
	/*
	 * The background scan for problems has not got far enough through the scene, so search
	 * again after the viewer's next update.
	 */
	PROBLEM_PENDING,
};

/*
 * The viewer's operations and messages that depend on whether it shows a scene or a running
 * program.
 */
struct document_kind {
	/*
	 * Asks the viewer to show a post, or the last post if there are fewer. A running program
	 * has no history: seeking forwards shows its latest frame, and seeking backwards only goes
	 * from a rejected commit to the frame that was on screen then.
	 */
	void (*seek)(struct document *document, uint32_t post);
	/*
	 * Requests the next post with a problem, forwards if `direction` is 1 and backwards if it
	 * is -1. In either direction, a running program goes to its last rejected commit.
	 */
	enum problem_search (*seek_problem)(struct document *document, int32_t direction);
	/*
	 * Takes in what other threads have played or captured for the viewer. The current post
	 * changes at no other time. While `playing` is set, the viewer of a running program follows
	 * the program's screen. Returns whether `outcome` is new; if `played` is then false,
	 * `error` says why.
	 */
	bool (*update)(struct document *document, bool playing, struct error *error);
	void (*destroy)(struct document *document);

	/*
	 * The title of the viewer's banner that shows why the scene or commit could not be loaded
	 * or played.
	 */
	const char *failure_title;
	/*
	 * The messages that the viewer shows when no later post, or no earlier post, has a problem.
	 */
	const char *no_later_problem, *no_earlier_problem;
};

struct document {
	const struct document_kind *kind;
	/*
	 * The scene on show, or NULL until it has loaded. For a running program, this is a scene
	 * with no posts that holds only the device settings.
	 */
	const struct scene *scene;
	/* The scene file's path, for reloading the scene and finding its goldens, or NULL. */
	const char *scene_path;
	const char *title; /* The path of the scene or the program, as it is shown to the user. */
	struct drm_mode_modeinfo mode;
	/*
	 * Renders frames without the layers that the user has hidden, and works out what each layer
	 * did to a pixel.
	 */
	struct renderer renderer;

	/*
	 * The current post's index in the scene or, for a running program, how many frames the
	 * program had shown by then.
	 */
	uint32_t post;
	/* The label that the viewer shows before the current post's number, such as "Frame". */
	const char *post_label;
	/*
	 * Whether the viewer could play the current post. If not, `outcome` holds at most the frame
	 * of an earlier post.
	 */
	bool played;
	/*
	 * The result of playing the current post, which is valid until update() gives the viewer a
	 * new one.
	 */
	struct outcome outcome;
	/* The current post as the driver received it. It is valid only if `played` is set. */
	const struct submission *submission;
	/*
	 * The layers that the current post requested if it was rejected; otherwise an empty list.
	 */
	struct requested_layers requested;

	uint32_t wanted; /* The index of the post that was last requested with a seek. */
	bool busy;	 /* Whether the viewer is still seeking to the requested post. */
	/* How many posts a slow seek has to play, and has played. Both are 0 for a quick seek. */
	uint32_t n_steps, n_done;

	/* The number of posts on the timeline. A running program has no timeline, so it has 0. */
	uint32_t n_posts;
	/*
	 * The seek index: an entry for each post on the viewer's timeline, and one more for the end
	 * of the scene.
	 */
	const struct index_entry *post_index;
	/* The problems that the background scan of the scene has found so far. */
	struct scan_results scanned;

	/*
	 * A running program's frame and rejection counts, its last rejected commit, and whether it
	 * has ended. These are zero for a scene.
	 */
	struct live_status status;
};

/*
 * Starts a thread that loads a scene for the viewer and seeks to `post`. The thread writes to the
 * eventfd `wake` whenever it has something new to show. Returns a document that the caller
 * destroys, or NULL on error.
 */
struct document *document_open_scene(const struct viewer_options *options, uint32_t post, int wake,
				     struct error *error);
/*
 * Opens a running program for the viewer. Returns a document that the caller destroys, or NULL on
 * error.
 */
struct document *document_open_live(const struct viewer_options *options, struct error *error);
/* Stops the threads of the viewer's open scene or program, and frees it. `document` may be NULL. */
void document_destroy(struct document *document);

/* Returns the hardware state of the current post, or NULL if the post was rejected. */
static inline const struct hw_state *document_state(const struct document *document)
{
	return document->outcome.state;
}

/*
 * Whether the user can scrub, step back and loop in the viewer, which is not possible for a running
 * program.
 */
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
 * layer's overlay engine, and on the layer's position among the layers of that engine.
 */
int32_t document_layer_key(const struct document *document, uint32_t index);
const char *document_layer_name(const struct document *document, uint32_t index);
const char *document_engine_name(const struct document *document, uint32_t index);

/* Whether the background scan has checked every post on the viewer's timeline for problems. */
bool document_is_scanned(const struct document *document);
/*
 * Returns a post's worst problem, as the timeline shows it. Until the background scan reaches the
 * post, only a rejection is known.
 */
enum mark document_mark(const struct document *document, uint32_t post);

#endif
