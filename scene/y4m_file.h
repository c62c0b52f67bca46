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

/* A frame is planes of Y, Cb, Cr and alpha, in that order, with tight rows. */
struct y4m_file {
	uint32_t w, h;
	uint32_t n_planes; /* 1, 3 or 4 */
	uint32_t hsub, vsub;
	uint32_t bits; /* above 8, a sample is two bytes, the low one first */
	enum y4m_range range;
	bool interlaced;

	uint64_t frame_bytes;
	uint64_t n_frames;   /* whole ones */
	bool cut_short;	     /* a part of one more follows them */
	uint64_t start;	     /* of the first FRAME line */
	uint64_t stride;     /* from one of those lines to the next, if there is no list */
	uint64_t *positions; /* of each of them, or NULL */
};

/* Reads the header and finds the frames, but reads no pixels. Finish it even if this fails. */
bool y4m_file_open(struct y4m_file *video, const char *path, struct error *error);
void y4m_file_finish(struct y4m_file *video);
/* Reads `frame_bytes` of one of its frames. Given NULL, only checks that the frame is there. */
bool y4m_file_read(const struct y4m_file *video, const char *path, uint32_t frame, uint8_t *bytes,
		   struct error *error);

/* The samples in a row of a plane, and its rows. */
uint32_t y4m_plane_w(const struct y4m_file *video, uint32_t plane);
uint32_t y4m_plane_h(const struct y4m_file *video, uint32_t plane);
/* The format that holds its samples most nearly as they are; if there is one, Mali-DP reads it. */
const struct format *y4m_format(const struct y4m_file *video);

#endif
