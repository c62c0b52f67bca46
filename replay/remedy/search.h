/* What the parts of a search for remedies share. */
#ifndef REPLAY_REMEDY_SEARCH_H
#define REPLAY_REMEDY_SEARCH_H

#include "replay/remedy/remedy.h"

enum remedy_kind {
	REMEDY_SETTING,
	REMEDY_AFBC,
	REMEDY_FORMAT,
	REMEDY_GPU,
};

/* A change that holds on the model, and has still to be run as a scene. */
struct candidate {
	enum remedy_kind kind;
	double size; /* the factor by which it changes what it touches */
	char text[512];
	struct overrides settings;
	cJSON *edits; /* values by their paths within the post, or NULL */
};

enum {
	MAX_CANDIDATES = 16 + 3 * MAX_LAYERS
};

struct search {
	const struct scene_source *source;
	const struct replay *replay;
	const struct hw_state *state; /* of the post that fails */
	struct timing *model;
	struct malidp_device *device; /* only to turn settings into a state */
	cJSON *scene;		      /* that post alone, at the top of a list of one */
	const cJSON *post;	      /* within it */
	uint32_t item;		      /* its place in the file's own list */

	struct candidate candidates[MAX_CANDIDATES];
	uint32_t n_candidates;
};

/* remedy.c */
/* Runs the model. */
bool search_holds(const struct search *search, const struct hw_state *state);
struct candidate *search_add(struct search *search, enum remedy_kind kind, double size,
			     cJSON *edits);

/* trial.c */
struct trial {
	struct scene *scene;
	struct replay *replay;
};

/* Fills in `scene`, `post` and `item`. */
bool trial_prepare(struct search *search);
/* Plays the post with changes, either of which may be NULL. Returns whether it is accepted. */
bool trial_run(struct trial *trial, const struct search *search, const cJSON *edits,
	       const struct overrides *settings, enum replay_depth depth);
void trial_finish(struct trial *trial);

/* settings.c. It also lists the limits that are short. */
void search_settings(struct search *search, struct remedies *remedies);
/* layers.c */
void search_layers(struct search *search);

#endif
