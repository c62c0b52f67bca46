/*
 * Reading and writing PNG files. Samples are used as stored: no gamma or colour profile is applied.
 */
#ifndef IO_PNG_FILE_H
#define IO_PNG_FILE_H

#include "io/file.h"
#include "util/image.h"

enum {
	MAX_IMAGE_SIDE = 16384
};

/*
 * Reads any kind of PNG as RGB or RGBA of 8 or 16 bits. The image may be zeroed or already in use.
 */
bool png_file_read(const char *path, struct image *image, struct error *error);
/* Reads a PNG file's width and height without decoding its pixels. */
bool png_file_size(const char *path, uint32_t *w, uint32_t *h, struct error *error);

/*
 * Writes a PNG file atomically. Every PNG that malidp-sim writes carries a private checksum chunk,
 * which png_write.c describes.
 */
bool png_file_write(const char *path, enum path_kind kind, const struct image *image,
		    struct error *error);
/* Writes a PNG to an atomic_file that is open, and closes that file even on failure. */
bool png_file_commit(struct atomic_file *out, const struct image *image, struct error *error);
/* Writes a PNG to a stream. This fails only for lack of memory, so check ferror() afterwards. */
bool png_file_print(FILE *file, const struct image *image);
/*
 * Returns true if a PNG file's checksum chunk proves, without decoding, that the file holds exactly
 * this image. After false, the pixels may still be equal, so decode the file and compare them.
 */
bool png_file_is_sealed_as(const char *path, const struct image *image);

#endif
