/* Where the pictures of posts go, as -o says. */
#ifndef REPLAY_OUTPUT_DESTINATION_H
#define REPLAY_OUTPUT_DESTINATION_H

#include "io/guard.h"

enum output_kind {
	OUTPUT_NONE,
	OUTPUT_FOLDER,
	OUTPUT_PNG,
	OUTPUT_VIDEO,
};

struct destination {
	enum output_kind kind;
	char *path; /* the caller frees it */
};

/*
 * Tells what kind of output a path of -o stands for. If `path` is NULL, the pictures go to a
 * directory under out/ that is named after `scene`.
 */
bool destination_choose(struct destination *to, const char *path, const char *scene,
			struct error *error);
/* One of a post's files, as a new string: its frame for "", else the output's picture or bytes. */
char *destination_file(const struct destination *to, uint32_t post, const char *suffix);
/* The file in which a video goes on after a change of mode, from number 2, as a new string. */
char *destination_video_part(const struct destination *to, uint32_t number);
/* Lists the files of an accepted post, other than one that -o names itself. */
void destination_guard_post(const struct destination *to, uint32_t post, bool writes_back,
			    struct guard *guard);

#endif
