/*
 * A submission is one ADF post or one KMS atomic commit whose buffer handles belong to a device.
 * A scene (replay/replay.c) and a running program (run/captured_commit.c) both turn their posts
 * into submissions, and play them with the functions in this header.
 */
#ifndef REPLAY_SUBMISSION_H
#define REPLAY_SUBMISSION_H

#include <malidp-sim/device.h>

#include "driver/outcome.h"
#include "kms/commit.h"
#include "sim/pixels/codec.h"

enum submission_kind {
	SUBMISSION_ADF_POST,
	SUBMISSION_KMS_COMMIT,
};

/* What the submitter knows about the memory behind an ADF buffer or a KMS plane. */
struct buffer_info {
	const char *name;
	/* How the whole buffer is laid out. `stored.surface` is zeroed if the layout is unknown. */
	struct storage stored;
};

/*
 * A submission (an ADF post or a KMS commit) owns nothing that it points to. It may point into
 * itself, so do not copy it.
 */
struct submission {
	struct malidp_device *device;
	enum submission_kind kind;
	union {
		struct {
			const struct adf_buffer_config *buffers;
			uint32_t n_buffers;
			const struct malidp_custom_data *custom;
		} adf;
		struct {
			/* The KMS atomic commit, which points to `planes` and `writeback`. */
			struct kms_commit commit;
			struct kms_plane planes[MAX_ENGINES];
			struct kms_fb writeback;
			/* When the commit's last in-fence signals, or -1 if it has no in-fence. */
			int64_t fence_ns;
		} kms;
	};
	/* The name and layout of each ADF buffer or each KMS plane, in the submission's order. */
	const struct buffer_info *infos;
};

/* Makes `submission` an ADF post. The arrays must last as long as the submission is in use. */
void submission_set_post(struct submission *submission, const struct adf_buffer_config *buffers,
			 uint32_t n_buffers, const struct malidp_custom_data *custom);
/*
 * Makes `submission` a KMS commit with no in-fence. The planes and the write-back framebuffer are
 * copied, so that the caller can then put the device's handles into the copies.
 */
void submission_set_commit(struct submission *submission, const struct kms_commit *commit);

/*
 * Runs the driver's checks on an ADF post or KMS commit without showing it. Returns 0 or a negative
 * errno.
 */
int submission_check(const struct submission *submission);
/*
 * Checks an ADF post or KMS commit and, if it passes, scans it out. Returns 0 or a negative errno.
 */
int submission_play(const struct submission *submission);
/*
 * Returns the outcome of a submission that has just been checked or played, with the origin of each
 * layer filled in. The outcome is valid until the device's next submission.
 */
struct outcome submission_outcome(const struct submission *submission);
/* Returns the rectangle on screen that a diagnostic points at, or an empty rectangle. */
struct rect submission_rect_of(const struct submission *submission,
			       const struct diagnostic *diagnostic);

#endif
