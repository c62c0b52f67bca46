/* The state and functions that the files of the remedy search share. Private to replay/remedy/. */
#ifndef REPLAY_REMEDY_SEARCH_H
#define REPLAY_REMEDY_SEARCH_H

#include "replay/remedy/remedy.h"

enum remedy_kind {
	REMEDY_SETTING,
	REMEDY_AFBC,
	REMEDY_FORMAT,
	REMEDY_GPU,
};

/* A change that fixes an underrun in the timing model, but has not yet been played as a scene. */
struct candidate {
	enum remedy_kind kind;
	double size; /* The factor by which the remedy changes a value. Smaller is listed first. */
	char text[512];
	struct overrides settings;
	cJSON *edits; /* Owned object that maps JSON paths within the post to new values, or NULL.
		       */
};

enum {
	MAX_CANDIDATES = 16 + 3 * MAX_LAYERS
};

struct search {
	const struct scene_source *source;
	const struct replay *replay;
	const struct hw_state *state; /* The hardware state of the post that underruns. */
	struct timing *model;
	struct malidp_device *device; /* A scratch device that converts settings into a hw_state. */
	cJSON *scene;	   /* Owned JSON of a scene that has only the underrunning post. */
	const cJSON *post; /* The underrunning post's JSON, which points into `scene`. */
	uint32_t position; /* The post's index in the `posts` list of the original file. */

	struct candidate candidates[MAX_CANDIDATES];
	uint32_t n_candidates;
};

/* Runs the timing model on `state`, and returns true if there is no underrun and no overrun. */
bool search_meets_timing(const struct search *search, const struct hw_state *state);
/*
 * Appends a candidate remedy and returns it, for the caller to write its text. The search takes
 * ownership of `edits`, which may be NULL.
 */
struct candidate *search_add(struct search *search, enum remedy_kind kind, double size,
			     cJSON *edits);

/* Adds candidate remedies that change settings, and lists the short limits in `remedies`. */
void search_settings(struct search *search, struct remedies *remedies);
/* Adds candidate remedies that change one layer of the post. */
void search_layers(struct search *search);

/* An edited copy of the underrunning post, which is loaded and played as a scene of its own. */
struct remedy_trial {
	struct scene *scene;
	struct replay *replay;
};

/* Builds the one-post scene in `search->scene`, and sets `search->post` and `search->position`. */
bool trial_prepare(struct search *search);
/*
 * Plays the underrunning post with `edits` and `settings` applied; either may be NULL. Returns
 * whether the driver accepts the post. In either case the caller must call trial_finish().
 */
bool trial_play(struct remedy_trial *trial, const struct search *search, const cJSON *edits,
		const struct overrides *settings, enum replay_depth depth);
void trial_finish(struct remedy_trial *trial);

#endif
