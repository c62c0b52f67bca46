/*
 * The files of a recording: a scene that grows post by post, and its buffers in a directory beside
 * the scene. A scene has only one device, mode and display, and the loader has limits. When a
 * setting changes or a limit is reached, the recording continues in NAME.2.json, NAME.3.json and so
 * on, which are called its parts.
 */
#ifndef SCENE_WRITE_JOURNAL_H
#define SCENE_WRITE_JOURNAL_H

#include "io/json/write.h"

struct journal;

/*
 * Returns the path of a recording's scene file `number`, counted from 1, as a new string; or NULL.
 */
char *journal_part_path(const char *path, uint32_t number);
/* Returns the path of a recording's directory of buffers, as a new string; or NULL. */
char *journal_buffers_path(const char *path);

/*
 * Creates a journal, which writes a recording's files, and takes ownership of `settings`, a scene
 * with no posts. Nothing is written until the first post, which replaces all the scene files of an
 * earlier recording. Any other file at `path` is an error. Returns NULL on error.
 */
struct journal *journal_create(const char *path, cJSON *settings, struct error *error);
/*
 * Writes a scene with no posts, unless an earlier recording is at the same path. It may only be
 * called before the first post is recorded.
 */
bool journal_ensure_scene(struct journal *journal, struct error *error);
/* Closes the scene file that is being recorded and frees the journal, which may be NULL. */
void journal_destroy(struct journal *journal);
uint32_t journal_count_files(const struct journal *journal);

/*
 * Sets the device, mode and display for posts recorded later, and takes ownership of `settings`. If
 * the settings have changed, the next post starts a new scene file.
 */
void journal_use_settings(struct journal *journal, cJSON *settings);
/*
 * Stores a buffer in a file named after a hash of its content, unless that file exists already.
 * Returns the file's path relative to the scene, as a new string, or NULL on error.
 */
char *journal_store(const struct journal *journal, const void *data, size_t size, bool compress,
		    struct error *error);
/*
 * Returns the content size that journal_store() put in a buffer's file name, or 0 for any other
 * name.
 */
uint64_t journal_stored_size(const char *path);
/*
 * Appends a post to the recording; the caller keeps ownership of `post`. `bytes` is the total size
 * of the buffers that the post names.
 */
bool journal_append(struct journal *journal, const cJSON *post, uint64_t bytes,
		    struct error *error);

#endif
