/* Interprets the -o option, which says where the pictures of posts are written. */
#ifndef REPLAY_OUTPUT_DESTINATION_H
#define REPLAY_OUTPUT_DESTINATION_H

#include "io/guard.h"

enum output_kind {
	OUTPUT_NONE,
	OUTPUT_DIRECTORY,
	OUTPUT_PNG,
	OUTPUT_VIDEO,
};

struct destination {
	enum output_kind kind;
	/* Allocated path of the output file or directory, which the struct's owner frees. */
	char *path;
};

/*
 * Decides from the `path` of -o whether the output is a directory, one PNG file or a video. If
 * `path` is NULL, the pictures go to a directory under out/ that is named after `scene`.
 */
bool destination_choose(struct destination *to, const char *path, const char *scene,
			struct error *error);
/*
 * Returns the path of one of a post's files. `suffix` is "" for the frame, or ".writeback.png" or
 * ".writeback.raw" for the write-back. The caller frees the string.
 */
char *destination_file(const struct destination *to, uint32_t post, const char *suffix);
/*
 * Returns the path NAME.N.y4m, in which a video continues after a mode change. `number` starts at
 * 2. The caller frees the string.
 */
char *destination_video_part(const struct destination *to, uint32_t number);
/*
 * Adds an accepted post's output files to `guard`, which keeps outputs from overwriting inputs. A
 * file that -o itself names is left out.
 */
void destination_guard_post(const struct destination *to, uint32_t post, bool writes_back,
			    struct guard *guard);

#endif
