/* Gzip files, through ISA-L, which is fast enough to keep up with a display. */
#ifndef IO_GZIP_H
#define IO_GZIP_H

#include "io/error.h"

/* Writes a file of one member, as file_write() does for PATH_DERIVED. `size` must be under 4 GiB.
 */
bool gzip_write(const char *path, const void *data, size_t size, struct error *error);
/* Whether a file starts as gzip_write()'s do, and its trailer says that it holds `size` bytes. */
bool gzip_claims_size(const char *path, uint64_t size);

/* Reads any part of the content of a file, which may have several members. Threads may share it. */
struct gzip_reader;

/*
 * Inflates the whole file once, to check it and to find its size. If the caller knows the size,
 * `known_size` is not 0, and the check is left to the first read. Returns NULL on error.
 */
struct gzip_reader *gzip_reader_create(const char *path, uint64_t known_size, struct error *error);
/* Accepts NULL. */
void gzip_reader_destroy(struct gzip_reader *reader);
uint64_t gzip_reader_size(const struct gzip_reader *reader);
/* Fails if there is damage anywhere in the file. A `size` of 0 does only that check. */
bool gzip_reader_read(struct gzip_reader *reader, uint64_t offset, void *data, size_t size,
		      struct error *error);

#endif
