/* A reference picture: a PNG file that a frame or a write-back is compared with. */
#ifndef REPLAY_REFERENCE_H
#define REPLAY_REFERENCE_H

#include "driver/outcome.h"
#include "io/error.h"
#include "scene/scene.h"

enum picture_kind {
	PICTURE_FRAME,
	PICTURE_WRITEBACK,
};

enum {
	N_PICTURE_KINDS = PICTURE_WRITEBACK + 1
};

enum reference_state {
	REFERENCE_UNREAD, /* The PNG file was not read: the post has no picture to compare. */
	/* The reference PNG file's checksum proves that it equals the post's picture. */
	REFERENCE_IDENTICAL,
	/* The reference PNG file was decoded, and `image` has its pixels. */
	REFERENCE_DECODED,
	/* The reference PNG file could not be read, and `error` says why. */
	REFERENCE_UNREADABLE,
};

struct reference_picture {
	const char *path; /* Borrowed path of the PNG file, or NULL if there is no reference. */
	enum reference_state state;
	struct image image;
	struct error error;
};

/* Returns a post's frame or its write-back picture, or NULL if the post has none. */
const struct malidp_image *outcome_picture(const struct outcome *outcome, enum picture_kind kind);
/* Returns the PNG path that `expect` gives for a picture, or NULL. `expect` may be NULL. */
const char *expect_picture_path(const struct expect *expect, enum picture_kind kind);

/*
 * Reads as much of a PNG file as is needed to compare the file with the picture `actual`, so the
 * reference is valid for that picture only. Nothing is read if `path` or `actual` is NULL. The
 * caller frees the pixels with reference_finish().
 */
void reference_load(struct reference_picture *reference, const char *path,
		    const struct malidp_image *actual);
void reference_finish(struct reference_picture *reference);

/* Loads the reference pictures that `expect` names, for comparison with one post's outcome. */
void references_load(struct reference_picture references[N_PICTURE_KINDS],
		     const struct expect *expect, const struct outcome *outcome);
void references_finish(struct reference_picture references[N_PICTURE_KINDS]);

#endif
