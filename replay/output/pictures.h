/*
 * Writes the frames and write-backs of accepted posts as PNG files or video, for `render` and
 * `run`.
 */
#ifndef REPLAY_OUTPUT_PICTURES_H
#define REPLAY_OUTPUT_PICTURES_H

#include "driver/outcome.h"
#include "io/async_writer.h"
#include "io/stream.h"
#include "io/y4m.h"
#include "replay/output/destination.h"

/*
 * A writer of frames and write-backs to PNG or video files. The caller sets the fields from `to` to
 * `waiter`, and zeroes the others.
 */
struct pictures {
	struct destination to;
	enum yuv_encoding yuv; /* The YUV matrix and range to use if the output is a video. */
	/* Optional callback, which gets the path of each PNG or raw file that is written. */
	void (*wrote)(void *context, const char *path);
	void *context;
	/* Optional callback that is polled while a write to the pipe that -o names is blocked. */
	const struct stream_waiter *waiter;

	struct async_writer writer;
	struct y4m video;
	struct drm_mode_modeinfo video_mode;
	uint32_t n_videos;
};

/*
 * Prepares to write pictures. A video is opened at once, so that a bad path fails before any work.
 */
bool pictures_start(struct pictures *pictures, const struct drm_mode_modeinfo *mode,
		    uint32_t n_threads, struct error *error);
/*
 * Writes an accepted post's frame and write-back, with the frame taken from `frame` rather than
 * from `outcome`. After a mode change, a video continues in NAME.2.y4m.
 */
bool pictures_add(struct pictures *pictures, const struct outcome *outcome,
		  const struct image *frame, struct error *error);
/* Waits until all picture files are written, and completes the video if it has any frame. */
bool pictures_commit(struct pictures *pictures, struct error *error);
/*
 * For a post that this invocation wrote no frame for, returns the path of a frame that an earlier
 * command left in the output directory, or NULL. The caller frees the string.
 */
char *pictures_stale_frame(const struct pictures *pictures, uint32_t post);
/*
 * After pictures_commit(), returns the path of a further NAME.N.y4m that an earlier command left
 * and this video did not replace, or NULL. The caller frees the string.
 */
char *pictures_stale_video(const struct pictures *pictures);
void pictures_finish(struct pictures *pictures);

#endif
