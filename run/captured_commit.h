/*
 * One KMS commit or ADF post of a running program, with a snapshot of each buffer that it uses. A
 * captured commit does not refer to the device that it was made on, so it can be deferred,
 * recorded or shown later, on any thread.
 */
#ifndef RUN_CAPTURED_COMMIT_H
#define RUN_CAPTURED_COMMIT_H

#include "adf/post.h"
#include "replay/submission.h"
#include "run/bo.h"

enum {
	CAPTURED_MAX_ENTRIES = 56, /* ADF's limit on the number of buffers in a post. */
	CAPTURED_MAX_BUFFERS = CAPTURED_MAX_ENTRIES * ADF_MAX_PLANES,
};

struct captured_commit {
	atomic_uint refcount;
	/* The vblank at which the commit was shown or, if it was rejected, the vblank before it. */
	uint64_t tick;
	struct drm_mode_modeinfo mode;

	/*
	 * The snapshots of the commit's buffers. Each framebuffer handle in a KMS commit, and each
	 * fd in an ADF post, is 1 + an index into this array, or 0 for no buffer.
	 */
	struct snapshot *buffers[CAPTURED_MAX_BUFFERS];
	/*
	 * Whether write-back writes to each of the commit's buffers. Such a buffer's snapshot has
	 * its bytes from before the write.
	 */
	bool written[CAPTURED_MAX_BUFFERS];
	uint32_t n_buffers;
	bool failed; /* Whether memory ran out while the commit was being captured. */

	/*
	 * The state of a captured KMS commit. These fields are unused for an ADF post, which is
	 * when `custom` is set.
	 */
	struct kms_plane planes[MAX_ENGINES];
	uint32_t n_planes;
	struct kms_fb writeback; /* The write-back framebuffer; its width is 0 if there is none. */
	/* References to the CRTC's GAMMA_LUT and CTM blobs. Each is NULL if it is not set. */
	struct snapshot *gamma_lut, *ctm;

	/* An ADF post, without its fences. The captured commit owns `custom`. */
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES];
	uint32_t n_entries;
	struct malidp_custom_data *custom;

	/*
	 * The buffer object that each snapshot was copied from. These are not references, so only
	 * the thread that captured the commit may use them, and only until it has handed the commit
	 * to the screen.
	 */
	struct bo *bos[CAPTURED_MAX_BUFFERS];
};

/*
 * Returns an empty captured commit with one reference, which the caller owns, or NULL if out of
 * memory.
 */
struct captured_commit *captured_commit_create(const struct drm_mode_modeinfo *mode);
/* Adds a reference to a captured commit, and returns the commit. `captured` may be NULL. */
struct captured_commit *captured_commit_ref(struct captured_commit *captured);
/* Removes a reference, and frees the commit if it was the last one. `captured` may be NULL. */
void captured_commit_unref(struct captured_commit *captured);
/*
 * Adds a snapshot of a buffer object to a captured commit, unless the commit already has one.
 * Returns the handle by which the commit's framebuffers or ADF buffers refer to the snapshot.
 */
int32_t captured_commit_add_bo(struct captured_commit *captured, struct bo *bo, bool written);
/* Returns a captured KMS commit as a struct kms_commit, which points into `captured`. */
struct kms_commit captured_commit_as_kms(const struct captured_commit *captured);

/*
 * A commit player imports captured commits into a simulated device that it owns, and replays them
 * there. To initialize a player, zero it and set `device`.
 */
struct commit_player {
	struct malidp_device *device;
	/* A reference to the commit that was replayed last, or NULL. */
	struct captured_commit *captured;
	/* The replaying device's handle for each of the buffer snapshots in `captured`. */
	int32_t handles[CAPTURED_MAX_BUFFERS];

	/*
	 * The last replayed commit in the form that the driver received. The fields after it are
	 * the arrays that it points to.
	 */
	struct submission submission;
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES];
	struct buffer_info infos[CAPTURED_MAX_ENTRIES];
	char names[CAPTURED_MAX_ENTRIES][32];

	/* The result of the commit that was replayed last. The caller sets its `index`. */
	struct outcome outcome;
};

/*
 * Replays a captured commit on the player's device at a simulated time, and keeps a reference to
 * the commit. Write-back goes to copies of the commit's buffers. A change of mode restarts the time
 * from 0, as it does in a recording, which starts a new file there. Returns 0, even for a commit
 * that the driver rejects, or -ENOMEM.
 */
int commit_player_play(struct commit_player *player, struct captured_commit *captured,
		       int64_t at_ns);
/*
 * Unrefs the commit that was replayed last, so that its buffer snapshots can be reused. The frame
 * that was drawn from it stays valid.
 */
void commit_player_release(struct commit_player *player);
/* Unrefs the commit that was replayed last, and destroys the device that replayed it. */
void commit_player_finish(struct commit_player *player);

#endif
