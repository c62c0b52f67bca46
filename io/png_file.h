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

/* What these write carries a seal, which png_write.c describes. */
bool png_file_write(const char *path, enum path_kind kind, const struct image *image,
		    struct error *error);
/* Writes the image to a sink that is open, and closes the sink whether it fails or not. */
bool png_file_commit(struct atomic_file *out, const struct image *image, struct error *error);
/* Fails only for lack of memory: look at the stream for failed writes. */
bool png_file_print(FILE *file, const struct image *image);
/*
 * Whether the file's seal shows, with no decoding, that it holds exactly this image. False says
 * nothing about its pixels: read them.
 */
bool png_file_is_sealed_as(const char *path, const struct image *image);

#endif
