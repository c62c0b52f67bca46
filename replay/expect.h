/*
 * Checks a frame and its planes against a post's `expect`, the results that the scene file says to
 * expect. The checks are pure functions: they use no files, print nothing and keep no state. The
 * caller loads the reference pictures beforehand, and decides what a mismatch means.
 */
#ifndef REPLAY_EXPECT_H
#define REPLAY_EXPECT_H

#include "replay/compare.h"
#include "replay/reference.h"

enum mismatch_kind {
	MISMATCH_VALUE,	     /* An expected value differs, or an expected picture is absent. */
	MISMATCH_PICTURE,    /* A picture differs from its reference in size or in pixels. */
	MISMATCH_UNREADABLE, /* A reference picture could not be read, so nothing was compared. */
};

struct mismatch {
	enum mismatch_kind kind;
	char *text; /* Owned sentence that says what the test expected and what it found. */

	/* The fields `picture`, `tolerance` and `difference` are set for MISMATCH_PICTURE only. */
	enum picture_kind picture;
	uint32_t tolerance;
	/*
	 * The pixels that differ from the reference picture; empty if the two pictures differ in
	 * size.
	 */
	struct difference difference;
};

/*
 * The ways in which a post differs from what its test expects. The caller frees the list with
 * mismatch_list_finish().
 */
struct mismatch_list {
	struct mismatch *items;
	size_t count, capacity;
	bool out_of_memory; /* True if a mismatch was found but could not be stored. */
	struct notes notes; /* Notes on picture channels and bits that were not compared. */
};

/*
 * Lists each way in which a post's outcome differs from `expect`. `references` has the pictures
 * that `expect` names, indexed by enum picture_kind. A colour channel may differ by `min_tolerance`
 * or by the tolerance in `expect`, whichever is larger.
 */
struct mismatch_list check_expect(const struct expect *expect, const struct outcome *outcome,
				  const struct reference_picture references[N_PICTURE_KINDS],
				  uint32_t min_tolerance);
/* Compares a post's frame or write-back with one reference picture, such as a golden. */
struct mismatch_list check_reference(const struct outcome *outcome, enum picture_kind kind,
				     const struct reference_picture *reference, uint32_t tolerance);
void mismatch_list_finish(struct mismatch_list *list);

#endif
