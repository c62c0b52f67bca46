/* Gzip files of one member, through ISA-L, which is fast enough to keep up with a display. */
#ifndef IO_GZIP_H
#define IO_GZIP_H

#include "io/error.h"

/* As file_write() for a name that we chose. The size must be under 4 GiB. */
bool gzip_write(const char *path, const void *data, size_t size, struct error *error);

/* As file_size() and file_read_part(), for the bytes that the file holds compressed. */
bool gzip_size(const char *path, uint64_t *size, struct error *error);
bool gzip_read_part(const char *path, uint64_t offset, void *data, size_t size,
		    struct error *error);

#endif
