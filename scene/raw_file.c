#include "scene/raw_file.h"

#include <sys/stat.h>

#include "io/file.h"

const char *raw_signature_remark(const uint8_t *bytes, size_t size)
{
	if (size >= RAW_SIGNATURE_BYTES && memcmp(bytes, "\x89PNG\r\n\x1a\n", 8) == 0)
		return "starts as a PNG file does, but is read as raw pixels";
	if (size >= RAW_SIGNATURE_BYTES && memcmp(bytes, "YUV4MPEG2", 9) == 0)
		return "starts as a y4m file does, but is read as raw pixels, headers and all; "
		       "ffmpeg's `-f rawvideo` leaves those out";
	return NULL;
}

const char *raw_file_remark(const char *path)
{
	uint8_t start[RAW_SIGNATURE_BYTES];
	struct error error;

	if (!file_read_part(path, 0, start, sizeof(start), &error))
		return NULL;
	return raw_signature_remark(start, sizeof(start));
}

struct file_stamp file_stamp_of(const char *path)
{
	struct stat status;

	if (stat(path, &status) != 0)
		return (struct file_stamp){ 0 };
	return (struct file_stamp){ status.st_size,
				    (int64_t)((uint64_t)status.st_mtim.tv_sec * 1000000000 +
					      (uint64_t)status.st_mtim.tv_nsec) };
}
