/*
 * A scene's goldens: its stored, known-good results. Those of NAME.json are in NAME.golden/, which
 * has NNNN.png and NNNN.writeback.png for each accepted post, and the check results of all posts in
 * verdicts.json. Every later release must be able to read these files.
 */
#ifndef REGRESS_GOLDEN_H
#define REGRESS_GOLDEN_H

#include <cJSON.h>

#include "regress/case.h"

enum {
	GOLDEN_VERSION = 1
};

struct golden {
	char *directory;
	cJSON *stored; /* The parsed verdicts.json, or NULL if there is none. */
	/*
	 * The driver's verdict that the goldens store for the next post, which points into the
	 * parsed verdicts.json.
	 */
	const cJSON *next_stored;
	/* Under --update, the new array of per-post results for verdicts.json; otherwise NULL. */
	cJSON *updated;
};

/* Returns the path of a post's golden picture. The caller frees the string. */
char *golden_picture_path(const char *scene_path, uint32_t post, enum picture_kind kind);

/*
 * Protects from being overwritten every file that a scene is compared with: its goldens, and the
 * pictures that its `expect`s name. `scene` is NULL if the scene could not be loaded.
 */
void guard_goldens(struct guard *guard, const char *scene_path, const struct scene *scene);

/*
 * Reads a scene's verdicts.json. A scene with no goldens is not an error, and when `updating`,
 * neither is an unreadable verdicts.json. The caller must call golden_finish() even on failure.
 */
bool golden_open(struct golden *golden, const char *scene_path, bool updating, struct error *error);
void golden_finish(struct golden *golden);

/* A callback that checks or updates one post, just after the post has been played. */
typedef void post_visitor(struct golden *golden, struct case_context *ctx);

/* Skips the entries in the goldens' verdicts.json for `n_posts` posts that will not be played. */
void golden_skip_posts(struct golden *golden, uint32_t n_posts);
/* Compares the driver's verdict on the current post, and the post's pictures, with its goldens. */
void golden_check_post(struct golden *golden, struct case_context *ctx);
/*
 * Writes the current post's golden pictures if they have changed, and keeps the driver's verdict on
 * the post for verdicts.json.
 */
void golden_update_post(struct golden *golden, struct case_context *ctx);
/*
 * Call this function after a scene's last post. Under --update it writes verdicts.json and removes
 * stale pictures. Otherwise it checks the number of posts, and adds a note for each stale picture.
 */
void golden_end_scene(struct golden *golden, struct case_context *ctx);

/*
 * Returns whether any post of the scene has a golden picture, counting any changes that --update
 * has just made.
 */
bool golden_has_pictures(const struct golden *golden);
/* For a scene that has passed, reports which of its posts had no pixels compared. */
void note_unchecked_posts(struct case_context *ctx, const struct golden *golden);

#endif
