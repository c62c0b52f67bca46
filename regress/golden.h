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
	/* The next post's stored check result, which points into the parsed verdicts.json. */
	const cJSON *next_stored;
	/* Under --update, the array of new check results; otherwise NULL. */
	cJSON *updated;
};

/* Returns the path of a post's golden picture. The caller frees the string. */
char *golden_picture_path(const char *scene_path, uint32_t post, enum picture_kind kind);

/*
 * Adds to the overwrite guard every file that a scene is compared with: its goldens, and the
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

/* Skips the stored check results of `n_posts` posts that will not be played. */
void golden_skip_posts(struct golden *golden, uint32_t n_posts);
/* Compares the current post's check result and pictures with its goldens. */
void golden_check_post(struct golden *golden, struct case_context *ctx);
/* Writes the current post's golden pictures if they have changed, and keeps its check result. */
void golden_update_post(struct golden *golden, struct case_context *ctx);
/*
 * Call this function after a scene's last post. Under --update it writes verdicts.json and removes
 * stale pictures. Otherwise it checks the number of posts, and adds a note for each stale picture.
 */
void golden_end_scene(struct golden *golden, struct case_context *ctx);

/* Returns whether any post has a picture in the scene's goldens, as read or as just updated. */
bool golden_has_pictures(const struct golden *golden);
/* For a scene that has passed, reports which of its posts had no pixels compared. */
void note_unchecked_posts(struct case_context *ctx, const struct golden *golden);

#endif
