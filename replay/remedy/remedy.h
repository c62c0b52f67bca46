/*
 * What to change about a post that underruns. Each remedy is an edit of the scene's own text, and
 * is listed only after the post has been loaded with it, accepted, and seen to hold.
 */
#ifndef REPLAY_REMEDY_REMEDY_H
#define REPLAY_REMEDY_REMEDY_H

#include "replay/replay.h"

/* A scene as its file has it. */
struct scene_source {
	const char *path;
	const struct overrides *overrides;
	cJSON *json; /* with the overrides applied */
};

/* Loads a scene as scene_load() does, and keeps its JSON. The caller deletes that. */
struct scene *scene_load_with_source(struct scene_source *source, struct error *error);

/*
 * Adds `short_limits` and `remedies` to `timing`, for the post that was just played with its
 * timing. Both are empty if it holds. Fails only for lack of memory.
 */
bool remedies_add(const struct scene_source *source, const struct replay *replay, cJSON *timing);

#endif
