/* Writes the pictures of accepted posts to where -o says, for `render` and `run`. */
#ifndef REPLAY_OUTPUT_PICTURES_H
#define REPLAY_OUTPUT_PICTURES_H

#include "driver/outcome.h"
#include "io/async_writer.h"
#include "io/stream.h"
#include "io/y4m.h"
#include "replay/output/destination.h"

/* Start with one that is zeroed but for these first five. */
struct pictures {
	struct destination to;
	enum yuv_encoding yuv;				/* of a video */
	void (*wrote)(void *context, const char *path); /* told of each picture; may be NULL */
	void *context;
	const struct stream_waiter *waiter; /* for a pipe that -o names; may be NULL */

	struct async_writer writer;
	struct y4m video;
	struct drm_mode_modeinfo video_mode;
	uint32_t n_videos;
};

/* A video is opened at once, so that a bad path fails before any work is done. */
bool pictures_start(struct pictures *pictures, const struct drm_mode_modeinfo *mode,
		    uint32_t n_threads, struct error *error);
/* `frame` stands for the outcome's. At a change of mode a video goes on in NAME.2.y4m. */
bool pictures_add(struct pictures *pictures, const struct outcome *outcome,
		  const struct image *frame, struct error *error);
/* Waits for the files, and keeps a video that has a frame. */
bool pictures_commit(struct pictures *pictures, struct error *error);
/*
 * Both look for a file that an earlier run has left and this one has not replaced, and return its
 * path as a new string; or NULL. One looks for the frame of a post that has none this time, and the
 * other for the part after the last of a video that has been committed.
 */
char *pictures_stale_frame(const struct pictures *pictures, uint32_t post);
char *pictures_stale_video(const struct pictures *pictures);
void pictures_finish(struct pictures *pictures);

#endif
