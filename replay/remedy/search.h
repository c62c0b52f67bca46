/*
 * The state and functions that are shared by the files that search for remedies for an underrun.
 * Private to replay/remedy/.
 */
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
	/*
	 * The factor by which the underrun remedy changes a value, such as a clock rate. Remedies
	 * with smaller factors are listed first.
	 */
	double size;
	char text[512];
	struct overrides settings;
	/*
	 * Owned object with the underrun remedy's edits, which maps JSON paths within the post to
	 * new values, or NULL.
	 */
	cJSON *edits;
};

enum {
	MAX_CANDIDATES = 16 + 3 * MAX_LAYERS
};

struct search {
	const struct scene_source *source;
	const struct replay *replay;
	const struct hw_state *state; /* The hardware state of the post that underruns. */
	struct timing *model;
	/*
	 * A scratch simulated device, used only to turn candidate device and memory settings into a
	 * hw_state.
	 */
	struct malidp_device *device;
	cJSON *scene;	   /* Owned JSON of a scene that has only the underrunning post. */
	const cJSON *post; /* The underrunning post's JSON, which points into `scene`. */
	/* The underrunning post's index in the `posts` list of the original scene file. */
	uint32_t position;

	struct candidate candidates[MAX_CANDIDATES];
	uint32_t n_candidates;
};

/* Runs the timing model on `state`, and returns true if there is no underrun and no overrun. */
bool search_meets_timing(const struct search *search, const struct hw_state *state);
/*
 * Appends a candidate remedy for an underrun and returns it, for the caller to write its text.
 * `search` takes ownership of `edits`, which may be NULL.
 */
struct candidate *search_add(struct search *search, enum remedy_kind kind, double size,
			     cJSON *edits);

/*
 * Adds candidate remedies that change device or memory settings, and lists in `remedies` the
 * settings that cause the underrun.
 */
void search_settings(struct search *search, struct remedies *remedies);
/* Adds candidate remedies for an underrun that each change one layer of the post. */
void search_layers(struct search *search);

/*
 * A copy of the underrunning post with a remedy applied, which is loaded and played as a scene of
 * its own.
 */
struct remedy_trial {
	struct scene *scene;
	struct replay *replay;
};

/*
 * Builds a scene that has only the underrunning post in `search->scene`, and sets `search->post`
 * and `search->position`.
 */
bool trial_prepare(struct search *search);
/*
 * Plays the underrunning post with `edits` and `settings` applied; either may be NULL. Returns
 * whether the driver accepts the post. In either case the caller must call trial_finish().
 */
bool trial_play(struct remedy_trial *trial, const struct search *search, const cJSON *edits,
		const struct overrides *settings, enum replay_depth depth);
void trial_finish(struct remedy_trial *trial);

#endif
