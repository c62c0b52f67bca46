/* Reading and writing gzip files with ISA-L, which is fast enough to keep up with a display. */
#ifndef IO_GZIP_H
#define IO_GZIP_H

#include "io/error.h"

/*
 * Atomically writes a gzip file with one member, replacing whatever is at `path`, even a link.
 * `size` must be under 4 GiB.
 */
bool gzip_write(const char *path, const void *data, size_t size, struct error *error);
/*
 * Returns whether a file has a gzip header, and a trailer that gives its content as `size` bytes.
 */
bool gzip_claims_size(const char *path, uint64_t size);

/*
 * A gzip reader gives random access to the content of a gzip file, which may have several members.
 * Threads may share a reader.
 */
struct gzip_reader;

/*
 * Creates a reader, and inflates the whole file once to check it and find its size. If `known_size`
 * is not 0, that check is left to the first read. Returns NULL on error.
 */
struct gzip_reader *gzip_reader_create(const char *path, uint64_t known_size, struct error *error);
/* Frees a gzip reader, which may be NULL. */
void gzip_reader_destroy(struct gzip_reader *reader);
uint64_t gzip_reader_size(const struct gzip_reader *reader);
/*
 * Reads part of a gzip file's uncompressed content, and fails if the file is damaged anywhere. A
 * `size` of 0 only checks the file.
 */
bool gzip_reader_read(struct gzip_reader *reader, uint64_t offset, void *data, size_t size,
		      struct error *error);

#endif
