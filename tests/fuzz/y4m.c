/*
 * Fuzzes the y4m video reader with arbitrary bytes. Each frame that the reader counts when it opens
 * the file must be readable, or fail with an error message.
 */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "scene/y4m_file.h"
#include "scene/y4m_store.h"
#include "sim/afbc/afbc.h"
#include "tests/fuzz/fuzz.h"

static void store(const struct y4m_file *video, const uint8_t *frame, const struct format *format)
{
	struct storage storage = { .surface = { .format = format, .w = video->w, .h = video->h },
				   .afbc = !format_is_linear(format) };
	const uint64_t size =
		storage.afbc ? afbc_buffer_bytes(format, afbc_blocks_for(video->w, video->h))
			     : surface_lay_out(&storage.surface, 1);
	uint8_t *memory = calloc(1, size);

	surface_attach(&storage.surface, memory, size);
	if (!memory || y4m_store(video, frame, &storage) != 0)
		abort();
	free(memory);
}

static void read_frame(const struct y4m_file *video, const char *path, uint32_t index)
{
	static const uint32_t others[] = { DRM_FORMAT_NV12, DRM_FORMAT_RGB565, DRM_FORMAT_P010,
					   DRM_FORMAT_YUV420_8BIT };
	uint8_t *frame = malloc(video->frame_bytes);
	struct error error = { 0 };

	if (y4m_file_read(video, path, index, frame, &error)) {
		store(video, frame, y4m_format(video));
		store(video, frame, format_from_fourcc(others[(index + video->w) % 4]));
	} else if (video->positions || !strstr(error.text, path)) {
		/*
		 * Reading a y4m frame may fail only if the reader calculated the frame's offset by
		 * assuming evenly spaced frames, and so never saw the frame when it opened the
		 * file.
		 */
		abort();
	}
	free(frame);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const int fd = memfd_create("y4m", MFD_CLOEXEC);
	struct y4m_file video;
	struct error error = { 0 };
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	if (write(fd, data, size) != (ssize_t)size)
		abort();
	if (!y4m_file_open(&video, path, &error)) {
		if (!strstr(error.text, path))
			abort();
	} else if (video.n_frames * video.frame_bytes > size) {
		abort();
	} else if (video.n_frames > 0) {
		read_frame(&video, path, 0);
		read_frame(&video, path, (uint32_t)(video.n_frames * 7 / 8));
	}
	y4m_file_finish(&video);
	close(fd);
	return 0;
}
