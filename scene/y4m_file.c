#include "scene/y4m_file.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "io/file.h"
#include "io/png_file.h"
#include "util/scratch.h"

enum {
	MAX_LINE_LENGTH = 1024,
	/*
	 * If this many frames of a y4m file are evenly spaced, and the file's last frame fits that
	 * spacing, every frame is taken to be evenly spaced.
	 */
	FRAMES_SAMPLED = 256,
};

struct y4m_reader {
	const char *path;
	int fd;
	uint64_t size;
	struct error *error;
};

static bool is_chroma(uint32_t plane)
{
	return plane == CH_CB || plane == CH_CR;
}

uint32_t y4m_plane_w(const struct y4m_file *video, uint32_t plane)
{
	return (uint32_t)div_up(video->w, is_chroma(plane) ? video->hsub : 1);
}

uint32_t y4m_plane_h(const struct y4m_file *video, uint32_t plane)
{
	return (uint32_t)div_up(video->h, is_chroma(plane) ? video->vsub : 1);
}

const struct format *y4m_format(const struct y4m_file *video)
{
	const bool deep = video->bits > 8;

	if (video->n_planes == 4)
		return format_from_fourcc(DRM_FORMAT_ABGR8888);
	if (video->vsub == 2)
		return format_from_fourcc(deep ? DRM_FORMAT_P010 : DRM_FORMAT_YUV420);
	if (deep)
		return format_from_fourcc(FORMAT_VYU30);
	return format_from_fourcc(video->hsub > 1 ? DRM_FORMAT_YUYV : FORMAT_XYUV);
}

/*
 * Reads the line at file offset `at`, and strips its newline. Returns the line's length including
 * the newline, 0 if no newline was found, or -1 on error.
 */
static ssize_t read_line(const struct y4m_reader *reader, uint64_t at,
			 char line[MAX_LINE_LENGTH + 1])
{
	const ssize_t n = pread(reader->fd, line, MAX_LINE_LENGTH, (off_t)at);

	if (n < 0) {
		fail_errno(reader->error, reader->path, "read");
		return -1;
	}
	line[n] = '\0';

	char *end = memchr(line, '\n', (size_t)n);

	if (!end)
		return 0;
	*end = '\0';
	return end - line + 1;
}

static bool starts_with_word(const char *line, const char *word)
{
	const size_t n = strlen(word);

	return strncmp(line, word, n) == 0 && (line[n] == ' ' || line[n] == '\0');
}

/* Parses a decimal number. Returns 0 if the text has anything but digits, or more than nine. */
static uint32_t parse_count(const char *text)
{
	const size_t digits = strspn(text, "0123456789");

	return digits <= 9 && !text[digits] ? (uint32_t)strtoul(text, NULL, 10) : 0;
}

static bool parse_colour_space(const char *text, struct y4m_file *video)
{
	static const struct {
		const char *name;
		uint8_t n_planes, hsub, vsub;
		/* Whether a bit depth follows the colour space's name in a y4m header. */
		bool deep;
	} spaces[] = {
		{ .name = "420jpeg", .n_planes = 3, .hsub = 2, .vsub = 2 },
		{ .name = "420mpeg2", .n_planes = 3, .hsub = 2, .vsub = 2 },
		{ .name = "420paldv", .n_planes = 3, .hsub = 2, .vsub = 2 },
		{ .name = "420", .n_planes = 3, .hsub = 2, .vsub = 2 },
		{ .name = "411", .n_planes = 3, .hsub = 4, .vsub = 1 },
		{ .name = "422", .n_planes = 3, .hsub = 2, .vsub = 1 },
		{ .name = "444", .n_planes = 3, .hsub = 1, .vsub = 1 },
		{ .name = "444alpha", .n_planes = 4, .hsub = 1, .vsub = 1 },
		{ .name = "mono", .n_planes = 1, .hsub = 2, .vsub = 2 },
		{ .name = "420p", .n_planes = 3, .hsub = 2, .vsub = 2, .deep = true },
		{ .name = "422p", .n_planes = 3, .hsub = 2, .vsub = 1, .deep = true },
		{ .name = "444p", .n_planes = 3, .hsub = 1, .vsub = 1, .deep = true },
		{ .name = "mono", .n_planes = 1, .hsub = 2, .vsub = 2, .deep = true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++) {
		const size_t n = strlen(spaces[i].name);

		if (strncmp(text, spaces[i].name, n) != 0)
			continue;
		if (spaces[i].deep)
			video->bits = parse_count(text + n);
		else
			video->bits = text[n] ? 0 : 8;
		video->n_planes = spaces[i].n_planes;
		video->hsub = spaces[i].hsub;
		video->vsub = spaces[i].vsub;
		if (video->bits >= 8 && video->bits <= 16)
			return true;
	}
	return false;
}

static bool read_header(const struct y4m_reader *reader, struct y4m_file *video)
{
	char line[MAX_LINE_LENGTH + 1], *rest;
	const char *space = "420jpeg";
	const ssize_t length = read_line(reader, 0, line);

	if (length < 0)
		return false;
	if (!starts_with_word(line, "YUV4MPEG2"))
		return fail_with(reader->error,
				 "%s: this is no y4m file, which starts with YUV4MPEG2; `ffmpeg -i "
				 "FILE -pix_fmt yuv420p video.y4m` makes one",
				 reader->path);
	if (length == 0)
		return fail_with(reader->error, "%s: its header is cut short, or is over %d bytes",
				 reader->path, MAX_LINE_LENGTH);
	video->start = (uint64_t)length;
	strtok_r(line, " ", &rest);
	for (const char *word; (word = strtok_r(NULL, " ", &rest));) {
		if (word[0] == 'W')
			video->w = parse_count(word + 1);
		else if (word[0] == 'H')
			video->h = parse_count(word + 1);
		else if (word[0] == 'C')
			space = word + 1;
		else if (word[0] == 'I')
			video->interlaced = word[1] == 't' || word[1] == 'b' || word[1] == 'm';
		else if (strcmp(word, "XCOLORRANGE=FULL") == 0)
			video->range = Y4M_RANGE_FULL;
		else if (strcmp(word, "XCOLORRANGE=LIMITED") == 0)
			video->range = Y4M_RANGE_LIMITED;
	}
	if (MIN(video->w, video->h) == 0 || MAX(video->w, video->h) > MAX_IMAGE_SIDE)
		return fail_with(reader->error, "%s: its header needs a W and an H from 1 to %d",
				 reader->path, MAX_IMAGE_SIDE);
	if (!parse_colour_space(space, video))
		return fail_with(reader->error,
				 "%s: the colour space \"C%.40s\" is not supported; 420, 422, 444 "
				 "and mono are, at 8 to 16 bits, and so are 411 and 444alpha",
				 reader->path, space);
	for (uint32_t plane = 0; plane < video->n_planes; plane++)
		video->frame_bytes += (uint64_t)y4m_plane_w(video, plane) *
				      y4m_plane_h(video, plane) * div_up(video->bits, 8);
	return true;
}

/*
 * Reads the FRAME line that must be at file offset `at`. Returns the line's length, 0 if the file
 * ends within the line, or -1 on error.
 */
static ssize_t read_marker(const struct y4m_reader *reader, uint64_t at, uint64_t frame)
{
	char line[MAX_LINE_LENGTH + 1];
	const ssize_t length = read_line(reader, at, line);

	if (length < 0 || (length > 0 && starts_with_word(line, "FRAME")))
		return length;
	if (length == 0 && at + MAX_LINE_LENGTH > reader->size &&
	    strncmp(line, "FRAME", MIN(reader->size - at, strlen("FRAME"))) == 0)
		return 0;
	fail_with(reader->error,
		  "%s: frame %" PRIu64 " should start at byte %" PRIu64
		  ", but no FRAME line is there: the file is damaged, or its frames are not of the "
		  "size that its header gives",
		  reader->path, frame, at);
	return -1;
}

static bool is_evenly_spaced(const struct y4m_reader *reader, const struct y4m_file *video)
{
	const uint64_t n = (reader->size - video->start) / video->stride;
	const uint64_t last = video->start + (n - 1) * video->stride;

	return read_marker(reader, last, n - 1) == (ssize_t)(video->stride - video->frame_bytes);
}

/*
 * Finds the offset of each frame in a y4m file. A FRAME line may have parameters, so frames need
 * not be evenly spaced.
 */
static bool find_frames(const struct y4m_reader *reader, struct y4m_file *video)
{
	size_t capacity = 0;
	uint64_t at = video->start;
	bool even = true;

	while (at < reader->size) {
		if (even && video->n_frames == FRAMES_SAMPLED && is_evenly_spaced(reader, video)) {
			y4m_file_finish(video);
			video->n_frames = (reader->size - video->start) / video->stride;
			at = video->start + video->n_frames * video->stride;
			break;
		}

		const ssize_t length = read_marker(reader, at, video->n_frames);
		const uint64_t stride = (uint64_t)length + video->frame_bytes;

		if (length < 0)
			return false;
		if (length == 0 || stride > reader->size - at)
			break;

		uint64_t *positions =
			array_grow(video->positions, &capacity, video->n_frames, sizeof(at));

		if (!positions)
			return fail_memory(reader->error);
		even &= video->n_frames == 0 || stride == video->stride;
		video->stride = stride;
		video->positions = positions;
		positions[video->n_frames++] = at;
		at += stride;
	}
	video->cut_short = at < reader->size;
	return true;
}

/*
 * Returns whether the file ends, or a second frame starts, where a first frame of `frame_bytes`
 * would end.
 */
static bool frames_have_size(const struct y4m_reader *reader, const struct y4m_file *video,
			     uint64_t frame_bytes)
{
	const ssize_t marker = read_marker(reader, video->start, 0);
	const uint64_t end = video->start + (uint64_t)marker + frame_bytes;

	return marker > 0 && (end == reader->size || read_marker(reader, end, 1) > 0);
}

/*
 * Returns the size that a frame would have with rows padded to 4 bytes, and with 4:2:0 luma padded
 * to an even height.
 */
static uint64_t padded_frame_bytes(const struct y4m_file *video)
{
	uint64_t bytes = 0;

	for (uint32_t plane = 0; plane < video->n_planes; plane++)
		bytes += align_up(y4m_plane_w(video, plane), 4) *
			 align_up(y4m_plane_h(video, plane), is_chroma(plane) ? 1 : video->vsub);
	return bytes;
}

/*
 * Fails with an explanation if a y4m file's frames differ in size from what its header says, in the
 * way that a known bug in ffmpeg or GStreamer causes.
 */
static bool check_known_faults(const struct y4m_reader *reader, const struct y4m_file *video)
{
	if (video->n_planes != 3 || frames_have_size(reader, video, video->frame_bytes))
		return true;
	if (video->bits > 8 && video->w % video->hsub != 0 &&
	    frames_have_size(reader, video, video->frame_bytes - 2ULL * y4m_plane_h(video, CH_CB)))
		return fail_with(
			reader->error,
			"%s: each of its chroma rows is a byte short, as ffmpeg 5.1 writes them "
			"for an odd width at over 8 bits; crop or scale it to an even width",
			reader->path);
	if (video->bits == 8 && frames_have_size(reader, video, padded_frame_bytes(video)))
		return fail_with(
			reader->error,
			"%s: frame 1 should start at byte %" PRIu64
			", but no FRAME line is there: the planes are padded, as GStreamer 1.22's "
			"y4menc writes them and y4m does not allow; crop or scale the video to "
			"%" PRIu64 "x%" PRIu64 ", or write it with ffmpeg",
			reader->path, video->start + strlen("FRAME\n") + video->frame_bytes,
			align_up(video->w, 4ULL * video->hsub), align_up(video->h, video->vsub));
	return true;
}

static bool reader_open(struct y4m_reader *reader, const char *path, struct error *error)
{
	*reader = (struct y4m_reader){ .path = path, .fd = -1, .error = error };
	if (!file_size(path, &reader->size, error))
		return false;
	reader->fd = open(path, O_RDONLY | O_CLOEXEC);
	if (reader->fd < 0)
		return fail_errno(error, path, "read");
	return true;
}

static bool index_file(const struct y4m_reader *reader, struct y4m_file *video)
{
	if (!read_header(reader, video))
		return false;
	if (!check_known_faults(reader, video))
		return false;
	return find_frames(reader, video);
}

bool y4m_file_open(struct y4m_file *video, const char *path, struct error *error)
{
	struct y4m_reader reader;

	*video = (struct y4m_file){ 0 };
	if (!reader_open(&reader, path, error))
		return false;

	const bool ok = index_file(&reader, video);

	close(reader.fd);
	return ok;
}

void y4m_file_finish(struct y4m_file *video)
{
	free(video->positions);
	video->positions = NULL;
}

bool y4m_file_read(const struct y4m_file *video, const char *path, uint32_t frame, uint8_t *bytes,
		   struct error *error)
{
	const uint64_t at =
		video->positions ? video->positions[frame] : video->start + frame * video->stride;
	struct y4m_reader reader;

	if (!reader_open(&reader, path, error))
		return false;

	const ssize_t length = read_marker(&reader, at, frame);

	close(reader.fd);
	if (length == 0)
		return fail_with(error, "%s: it is cut short in frame %u", path, frame);
	if (length < 0)
		return false;
	if (!bytes)
		return true;
	return file_read_part(path, at + (uint64_t)length, bytes, video->frame_bytes, error);
}
