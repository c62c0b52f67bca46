/*
 * Distinguishes scenes that any release of malidp-sim recorded from other files, which a new
 * recording must not overwrite.
 */
#ifndef SCENE_WRITE_RECORDED_H
#define SCENE_WRITE_RECORDED_H

#include "util/util.h"

#define RECORDED_CLOSING "\n  ]\n}\n"
#define RECORDED_BUFFERS_SUFFIX ".buffers/"

/*
 * Returns the comment that marks a scene file as the continuation of a recording, as a new string;
 * or NULL.
 */
char *recorded_part_comment(const char *buffers, uint32_t number);

/* Returns whether a file is a recorded scene that nobody has rewritten or added checks to. */
bool is_recorded_scene(const char *path);
/*
 * Returns whether a file is an unedited recorded scene, and is file `number` of the recording whose
 * buffers are in the directory `buffers`.
 */
bool is_recorded_part(const char *path, const char *buffers, uint32_t number);

#endif
