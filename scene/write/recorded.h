/* Tells the files that a journal wrote, in any release, from those that a recording must spare. */
#ifndef SCENE_WRITE_RECORDED_H
#define SCENE_WRITE_RECORDED_H

#include "util/util.h"

#define RECORDED_CLOSING "\n  ]\n}\n"
#define RECORDED_BUFFERS_SUFFIX ".buffers/"

/* The comment that marks a later part of a recording, as a new string; or NULL. */
char *recorded_part_comment(const char *buffers, uint32_t number);

/* Whether the file is a recorded scene that nobody has rewritten or added checks to. */
bool is_recorded_scene(const char *path);
/* Whether it is also part `number` of the recording whose buffers are in `buffers`. */
bool is_recorded_part(const char *path, const char *buffers, uint32_t number);

#endif
