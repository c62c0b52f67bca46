#include "io/y4m.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static uint64_t greatest_common_divisor(uint64_t a, uint64_t b)
{
	return b == 0 ? a : greatest_common_divisor(b, a % b);
}

static void set_matrix(struct y4m *video, const struct y4m_shape *shape)
{
	const int32_t black = shape->full_range ? 0 : 16;
	const double kr = shape->kr, kb = shape->kb;
	const double y = shape->full_range ? 65536 : 65536 * 219.0 / 255,
		     c = shape->full_range ? 32768 : 32768 * 224.0 / 255;
	/*
	 * Each row of the RGB to YCbCr matrix is given as the weights of red and of blue, and the
	 * sum of all three weights, which keeps grey exact.
	 */
	const double rows[3][3] = { { y * kr, y * kb, y },
				    { -c * kr / (1 - kb), c, 0 },
				    { c, -c * kb / (1 - kr), 0 } };

	for (size_t i = 0; i < 3; i++) {
		int32_t *row = video->matrix[i];

		row[0] = (int32_t)lround(rows[i][0]);
		row[2] = (int32_t)lround(rows[i][1]);
		row[1] = (int32_t)lround(rows[i][2]) - row[0] - row[2];
		row[3] = (i ? 128 : black) * 65536 + 32768;
	}
}

bool y4m_is_ours(const char *path)
{
	char head[128];
	int length = 0;

	file_read_head(path, head, sizeof(head));
	sscanf(head, "YUV4MPEG2 W%*[0-9] H%*[0-9] F%*[0-9:] Ip A1:1 C444 XCOLORRANGE=%n", &length);
	return length > 0;
}

bool y4m_start(struct y4m *video, struct atomic_file out, struct y4m_shape shape,
	       struct error *error)
{
	uint64_t rate = shape.rate, scale = shape.scale;
	const uint64_t common = greatest_common_divisor(rate, scale);

	/* Video players store the frame rate's numerator and denominator in 31 bits. */
	for (rate /= common, scale /= common; MAX(rate, scale) > INT32_MAX; rate /= 2)
		scale = MAX(scale / 2, 1);

	*video = (struct y4m){
		.out = out,
		.frame_bytes = (size_t)3 * shape.w * shape.h,
		.frame_ns = 1e9 * (double)shape.scale / (double)shape.rate,
		.last_flip_ns = -1,
	};
	set_matrix(video, &shape);
	video->planes = malloc(video->frame_bytes);
	if (!video->planes)
		return fail_memory(error);
	fprintf(video->out.file,
		"YUV4MPEG2 W%u H%u F%" PRIu64 ":%" PRIu64 " Ip A1:1 C444 XCOLORRANGE=%s\n", shape.w,
		shape.h, rate, scale, shape.full_range ? "FULL" : "LIMITED");
	return true;
}

static void write_frame(const struct y4m *video)
{
	fputs("FRAME\n", video->out.file);
	fwrite(video->planes, 1, video->frame_bytes, video->out.file);
}

bool y4m_add_frame(struct y4m *video, const struct image *frame, int64_t flip_ns,
		   struct error *error)
{
	const size_t n = video->frame_bytes / 3;
	const int64_t held =
		video->last_flip_ns < 0
			? 0
			: llround((double)(flip_ns - video->last_flip_ns) / video->frame_ns);

	for (int64_t i = 1; i < MIN(held, Y4M_LONGEST_HOLD) && !ferror(video->out.file); i++)
		write_frame(video);
	for (size_t c = 0; c < 3; c++) {
		const int32_t r = video->matrix[c][0], g = video->matrix[c][1],
			      b = video->matrix[c][2], offset = video->matrix[c][3];
		const uint8_t *rgb = frame->data;
		uint8_t *plane = video->planes + c * n;

		for (size_t i = 0; i < n; i++, rgb += 3)
			plane[i] = (uint8_t)MIN(
				(r * rgb[0] + g * rgb[1] + b * rgb[2] + offset) >> 16, UINT8_MAX);
	}
	write_frame(video);
	video->last_flip_ns = flip_ns;
	video->last_hold = held;
	/*
	 * atomic_file_commit() on a file that has had a write error reports the error and discards
	 * the file.
	 */
	if (ferror(video->out.file))
		return atomic_file_commit(&video->out, error);
	return true;
}

void y4m_finish(struct y4m *video)
{
	atomic_file_discard(&video->out);
	free(video->planes);
}
