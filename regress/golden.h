/*
 * A scene's goldens, in NAME.golden/ beside NAME.json: NNNN.png and NNNN.writeback.png for each
 * accepted post, and verdicts.json for all. Every later release must be able to read them.
 */
#ifndef REGRESS_GOLDEN_H
#define REGRESS_GOLDEN_H

#include <cJSON.h>

#include "regress/case.h"

enum {
	GOLDEN_VERSION = 1
};

struct golden {
	char *folder;
	cJSON *stored;		   /* verdicts.json, or NULL */
	const cJSON *next_verdict; /* in it */
	cJSON *fresh;		   /* the verdicts of this run, when updating */
};

/* The file of a post's picture, as a new string. */
char *golden_picture_path(const char *scene_path, uint32_t post, enum picture_kind kind);

/* Lists all that a scene is compared with: its goldens, and the pictures of its `expect`s. */
void guard_goldens(struct guard *guard, const char *scene_path, const struct scene *scene);

/* Having no goldens is no error; nor, when updating, is having broken ones. */
bool golden_open(struct golden *golden, const char *scene_path, bool updating, struct error *error);
void golden_finish(struct golden *golden);

/* What is done with each post of a run, in order. */
typedef void post_visitor(struct golden *golden, struct case_run *run);

/* Passes over the verdicts of posts that are not visited. */
void golden_skip_posts(struct golden *golden, uint32_t n_posts);
void golden_check_post(struct golden *golden, struct case_run *run);
void golden_update_post(struct golden *golden, struct case_run *run);
/* After the last post. An update writes the verdicts and removes what is stale. */
void golden_conclude(struct golden *golden, struct case_run *run);

/* Whether any post has a picture in the goldens that were checked, or that an update has written.
 */
bool golden_has_pictures(const struct golden *golden);
/* For a scene that has passed: says which of its posts had no pixels compared. */
void note_unchecked_posts(struct case_run *run, const struct golden *golden);

#endif
