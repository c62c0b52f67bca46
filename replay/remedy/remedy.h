/*
 * Finds remedies: changes that fix a post that underruns or overruns. Each remedy is an edit of the
 * scene's JSON. A remedy is listed only after the edited post has been loaded, accepted by the
 * driver, and simulated with no underrun or overrun.
 */
#ifndef REPLAY_REMEDY_REMEDY_H
#define REPLAY_REMEDY_REMEDY_H

#include "replay/replay.h"

/* The JSON from which a scene was loaded. */
struct scene_source {
	const char *path;
	const struct overrides *overrides;
	cJSON *json; /* The parsed scene file, with the command line's overrides applied. */
};

/*
 * Loads a scene as scene_load() does, and also keeps the parsed file in `source->json`. The caller
 * destroys the scene and deletes the JSON.
 */
struct scene *scene_load_with_source(struct scene_source *source, struct error *error);

/* A device or memory setting that makes a post underrun even if all other settings are ideal. */
struct short_limit {
	char key[64]; /* The setting's JSON path in a scene, such as "memory.latency_ns". */
	double value, needed;
	/*
	 * A sentence that gives the cause of the underrun, the setting's value and the value that
	 * is needed.
	 */
	char text[256];
};

enum remedy_edit_kind {
	/* The edit changes a setting in the scene file's `device` or `memory` object. */
	EDIT_SETTING,
	/* The edit sets a JSON key of one of the post's layers in the scene file. */
	EDIT_SET,
	/*
	 * The edit removes one of the post's layers, or a JSON key of a layer, from the scene file.
	 */
	EDIT_REMOVE,
};

struct remedy_edit {
	enum remedy_edit_kind kind;
	char path[160]; /* The JSON path in the scene file of the value that is edited. */
	/* Owned new value for the JSON path `path`; a JSON null for EDIT_REMOVE. */
	cJSON *value;
};

struct remedy {
	/* A sentence that tells the user what to change to fix the underrun or overrun. */
	char text[512];
	struct remedy_edit *edits; /* Owned array of scene edits, to be applied in order. */
	size_t n_edits;
};

enum {
	MAX_SETTING_REMEDIES = 3,
	/*
	 * Besides the remedies that change settings, an underrun gets at most one that uses AFBC,
	 * one that uses another format, and one that uses GPU composition.
	 */
	MAX_REMEDIES = MAX_SETTING_REMEDIES + 3,
};

struct remedies {
	struct short_limit short_limits[N_SCENE_PARAMS];
	size_t n_short_limits;
	struct remedy
		/* The remedies for the underrun or overrun, smallest change first. */
		items[MAX_REMEDIES];
	size_t count;
};

/*
 * Finds the settings that make the post that `replay` has just timed underrun or overrun, and the
 * remedies. Both lists are empty if the post does neither. Returns false if memory runs out. In
 * either case the caller must call remedies_finish().
 */
bool remedies_find(struct remedies *remedies, const struct scene_source *source,
		   const struct replay *replay);
void remedies_finish(struct remedies *remedies);
/*
 * Adds the causes of an underrun and its fixes, as `short_limits` and `remedies`, to the `timing`
 * object of a post's report.
 */
void remedies_add_json(const struct remedies *remedies, cJSON *timing);

#endif
