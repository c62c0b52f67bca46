/* Reads YUV4MPEG2 video, a frame at a time. */
#ifndef SCENE_Y4M_FILE_H
#define SCENE_Y4M_FILE_H

#include "io/error.h"
#include "sim/format.h"

enum y4m_range {
	Y4M_RANGE_UNSTATED,
	Y4M_RANGE_LIMITED,
	Y4M_RANGE_FULL,
};

/*
 * An indexed y4m file. Each frame has planes of Y, Cb, Cr and alpha, in that order, with no padding
 * between rows.
 */
struct y4m_file {
	uint32_t w, h;
	uint32_t n_planes; /* The number of planes in each video frame: 1, 3 or 4. */
	uint32_t hsub, vsub;
	/* Bits per sample. Above 8 bits, a sample takes two bytes, little-endian. */
	uint32_t bits;
	enum y4m_range range;
	bool interlaced;

	uint64_t frame_bytes;
	uint64_t n_frames; /* The number of complete frames in the y4m file. */
	bool cut_short;	   /* Whether the y4m file ends with an incomplete frame. */
	uint64_t start;	   /* The offset of the y4m file's first FRAME line. */
	/*
	 * The distance in bytes between the y4m file's FRAME lines, which is used if `positions` is
	 * NULL.
	 */
	uint64_t stride;
	/*
	 * The offset of each FRAME line in the y4m file, or NULL if the frames are evenly spaced.
	 */
	uint64_t *positions;
};

/*
 * Reads a y4m file's header and finds its frames, but reads no pixels. Call y4m_file_finish()
 * afterwards, even on failure.
 */
bool y4m_file_open(struct y4m_file *video, const char *path, struct error *error);
void y4m_file_finish(struct y4m_file *video);
/*
 * Reads one frame, which takes `video->frame_bytes`, into `bytes`. If `bytes` is NULL, only checks
 * that the frame exists.
 */
bool y4m_file_read(const struct y4m_file *video, const char *path, uint32_t frame, uint8_t *bytes,
		   struct error *error);

/* y4m_plane_w() and y4m_plane_h() return the width and height of a video's plane, in samples. */
uint32_t y4m_plane_w(const struct y4m_file *video, uint32_t plane);
uint32_t y4m_plane_h(const struct y4m_file *video, uint32_t plane);
/*
 * Returns the pixel format that holds a video's samples with the least change, preferring a format
 * that Mali-DP can read.
 */
const struct format *y4m_format(const struct y4m_file *video);

#endif
