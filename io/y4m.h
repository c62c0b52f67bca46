/* Writes YUV4MPEG2 video, in 8-bit 4:4:4. */
#ifndef IO_Y4M_H
#define IO_Y4M_H

#include "io/file.h"
#include "util/image.h"

/*
 * In a y4m video, each displayed picture is repeated until the next flip, but for at most this many
 * video frames.
 */
enum {
	Y4M_LONGEST_HOLD = 600
};

struct y4m {
	struct atomic_file out;
	uint8_t *planes; /* The Y, Cb and Cr planes of the video's latest frame. */
	size_t frame_bytes;
	double frame_ns;
	/*
	 * The RGB to YCbCr matrix in units of 1/65536. The last column is the offset, with half a
	 * step for rounding.
	 */
	int32_t matrix[3][4];
	int64_t last_flip_ns; /* The flip time of the last frame, or -1 before the first frame. */
	/* The number of video frames for which the second-to-last picture was repeated. */
	int64_t last_hold;
};

struct y4m_shape {
	uint32_t w, h;
	uint64_t rate, scale; /* The frame rate, as the fraction rate / scale. */
	double kr, kb;	      /* The weights of red and blue in luma. */
	bool full_range;
};

/* Starts a y4m video in an open atomic_file, and takes ownership of that file even on failure. */
bool y4m_start(struct y4m *video, struct atomic_file out, struct y4m_shape shape,
	       struct error *error);
/*
 * Returns whether a file has the header that y4m_start() writes, which other programs' videos do
 * not.
 */
bool y4m_is_ours(const char *path);
/* Appends an 8-bit RGB frame, after repeating the previous frame until `flip_ns`. */
bool y4m_add_frame(struct y4m *video, const struct image *frame, int64_t flip_ns,
		   struct error *error);
/*
 * Frees a y4m writer, which may be zeroed. Its file is discarded unless the caller has called
 * atomic_file_commit().
 */
void y4m_finish(struct y4m *video);

#endif
