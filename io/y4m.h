/* Writes YUV4MPEG2 video, in 8-bit 4:4:4. */
#ifndef IO_Y4M_H
#define IO_Y4M_H

#include "io/file.h"
#include "util/image.h"

/* A picture is repeated until the next is due, but for no more frames than this. */
enum {
	Y4M_LONGEST_HOLD = 600
};

struct y4m {
	struct atomic_file out;
	uint8_t *planes; /* the last frame */
	size_t frame_bytes;
	double frame_ns;
	int32_t matrix[3][4]; /* in 1/65536, with the offset and half a step last */
	int64_t last_flip_ns; /* or -1 */
	int64_t last_hold;    /* the frames from the picture before the last to that one */
};

struct y4m_shape {
	uint32_t w, h;
	uint64_t rate, scale; /* frames a second, as a fraction */
	double kr, kb;	      /* the weights of red and blue in luma */
	bool full_range;
};

/* Starts a video in a sink that is open. It takes ownership of the sink, even if it fails. */
bool y4m_start(struct y4m *video, struct atomic_file out, struct y4m_shape shape,
	       struct error *error);
/* Whether a file has the header that y4m_start() writes, which other programs' videos do not. */
bool y4m_is_ours(const char *path);
/* The frame is 8-bit RGB. */
bool y4m_add_frame(struct y4m *video, const struct image *frame, int64_t flip_ns,
		   struct error *error);
/* Takes a zeroed one. To keep the file, commit its sink first. */
void y4m_finish(struct y4m *video);

#endif
