/* PNG files. Samples are used as stored: no gamma or colour profile is applied. */
#ifndef IO_PNG_FILE_H
#define IO_PNG_FILE_H

#include "io/file.h"
#include "util/image.h"

enum {
	MAX_IMAGE_SIDE = 16384
};

/* Reads any kind of PNG into a zeroed or used image, as RGB or RGBA of 8 or 16 bits. */
bool png_file_read(const char *path, struct image *image, struct error *error);
/* Reads only as far as the size. */
bool png_file_size(const char *path, uint32_t *w, uint32_t *h, struct error *error);
/* Favours speed over size, unless it is for `keeping`. */
bool png_file_write(const char *path, enum sink_kind kind, const struct image *image, bool keeping,
		    struct error *error);

#endif
