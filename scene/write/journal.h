/*
 * The files of a recording: a scene that grows post by post, and its buffers in a folder beside
 * it. A scene has one device, mode and display, and the loader has limits; past any of those the
 * recording goes on in NAME.2.json, NAME.3.json and so on.
 */
#ifndef SCENE_WRITE_JOURNAL_H
#define SCENE_WRITE_JOURNAL_H

#include "io/json/write.h"

struct journal;

/* The paths of part `number`, from 1, and of the buffers' directory, as new strings; or NULL. */
char *journal_part_path(const char *path, uint32_t number);
char *journal_buffers_path(const char *path);

/*
 * Takes ownership of `settings`, a scene with no posts. Nothing is written until the first post,
 * which replaces an earlier recording and all its parts. Any other file at `path` is an error.
 * Returns NULL on error.
 */
struct journal *journal_create(const char *path, cJSON *settings, struct error *error);
/* Writes a scene with no posts, unless an earlier recording is there. Call it before any post. */
bool journal_ensure_scene(struct journal *journal, struct error *error);
/* Accepts NULL. */
void journal_destroy(struct journal *journal);
uint32_t journal_count_files(const struct journal *journal);

/* Takes ownership of `settings`. If they differ from the last, the next post starts a file. */
void journal_use_settings(struct journal *journal, cJSON *settings);
/*
 * Stores bytes under a name made from them, unless that is there already. Returns the name, as a
 * scene gives it, in a new string; or NULL.
 */
char *journal_store(const struct journal *journal, const void *data, size_t size, bool compress,
		    struct error *error);
/* The size that the name of a stored buffer gives for its content; 0 for any other name. */
uint64_t journal_stored_size(const char *path);
/* `bytes` is the sum of the sizes of the buffers that the post names. */
bool journal_append(struct journal *journal, const cJSON *post, uint64_t bytes,
		    struct error *error);

#endif
