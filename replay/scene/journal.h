/*
 * The files of a recording: a scene that grows post by post, and its buffers in a folder beside
 * it. A scene has one device, mode and display, and the loader has limits; past any of those the
 * recording goes on in NAME.2.json, NAME.3.json and so on.
 */
#ifndef REPLAY_SCENE_JOURNAL_H
#define REPLAY_SCENE_JOURNAL_H

#include "io/json_write.h"

struct journal;

/*
 * Starts an empty scene, and removes the later files of an earlier recording of that name. It
 * takes over `settings`, a scene with no posts. NULL on error.
 */
struct journal *journal_create(const char *path, cJSON *settings, struct error *error);
/* Takes NULL. */
void journal_destroy(struct journal *journal);
uint32_t journal_count_files(const struct journal *journal);

/* Takes them over. If they are new, the next post starts a file. */
bool journal_use_settings(struct journal *journal, cJSON *settings, struct error *error);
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
