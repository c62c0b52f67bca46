/*
 * One post or commit of a program, with the bytes that it had. It needs nothing of the device that
 * it was made on, so it can be held back, recorded or shown later, on any thread.
 */
#ifndef RUN_CAPTURED_COMMIT_H
#define RUN_CAPTURED_COMMIT_H

#include "adf/post.h"
#include "driver/outcome.h"
#include "kms/commit.h"
#include "run/bo.h"

enum {
	CAPTURED_MAX_ENTRIES = 56, /* ADF's limit on the buffers of a post */
	CAPTURED_MAX_BUFFERS = CAPTURED_MAX_ENTRIES * ADF_MAX_PLANES,
};

struct captured_commit {
	atomic_uint refcount;
	uint64_t tick; /* the vblank that it was shown at, or came after */
	struct drm_mode_modeinfo mode;

	/*
	 * Each handle in the commit, and each fd in the post, is 1 + an index here, or 0 for none.
	 */
	struct snapshot *buffers[CAPTURED_MAX_BUFFERS];
	bool written[CAPTURED_MAX_BUFFERS]; /* by write-back; the snapshot is from before that */
	uint32_t n_buffers;
	bool failed; /* memory ran out while it was made */

	/* A KMS commit, unless there is custom data. */
	struct kms_plane planes[MAX_ENGINES];
	uint32_t n_planes;
	struct kms_fb writeback;	  /* in use if it has a width */
	struct snapshot *gamma_lut, *ctm; /* held, or NULL */

	/* An ADF post, with no fences. The shot frees the custom data. */
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES];
	uint32_t n_entries;
	struct malidp_custom_data *custom;

	/* Only for whoever made it, and only until it has been handed to the screen. */
	struct bo *bos[CAPTURED_MAX_BUFFERS];
};

/* An empty one, with one holder. NULL if out of memory. */
struct captured_commit *captured_commit_create(const struct drm_mode_modeinfo *mode);
struct captured_commit *captured_commit_ref(struct captured_commit *captured);
/* Takes NULL. */
void captured_commit_unref(struct captured_commit *captured);
/* Takes a snapshot, once for each memory, and returns the handle to put in the shot. */
int32_t captured_commit_add_bo(struct captured_commit *captured, struct bo *bo, bool written);
/* It points into the shot. */
struct kms_commit captured_commit_as_kms(const struct captured_commit *captured);

/* Plays shots on a device of its own. Start with one that is zeroed but for `device`. */
struct commit_player {
	struct malidp_device *device;
	struct captured_commit *captured; /* the last one, which it holds */
	int32_t handles[CAPTURED_MAX_BUFFERS];
	char names[MAX_LAYERS][24];
	struct outcome outcome; /* of that shot; the caller sets its index */
};

/*
 * Posts it at a simulated time. Write-back goes to copies of its buffers. A change of mode starts
 * the time again from 0, as a recording's next file does. Returns 0 or -ENOMEM.
 */
int commit_player_play(struct commit_player *player, struct captured_commit *captured,
		       int64_t at_ns);
/* Lets go of the last shot, so that its snapshots can be reused. The frame stays. */
void commit_player_release(struct commit_player *player);
/* Destroys the device too. */
void commit_player_finish(struct commit_player *player);

#endif
