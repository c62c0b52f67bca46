/* Reading files, and writing them so that a failure leaves nothing half done. */
#ifndef IO_FILE_H
#define IO_FILE_H

#include <stdio.h>

#include "io/error.h"

#define MIB (1024ULL * 1024)
#define GIB (1024 * MIB)

struct bytes {
	uint8_t *data; /* the caller frees it */
	size_t size;
};

/* Reads a whole file, or standard input for "-". One above `limit` bytes is refused. */
bool file_read(const char *path, uint64_t limit, struct bytes *bytes, struct error *error);
/* The same through text_decode(). The caller frees the result. */
char *file_read_text(const char *path, uint64_t limit, struct error *error);
/* Fails for anything but a regular file. */
bool file_size(const char *path, uint64_t *size, struct error *error);
bool file_read_part(const char *path, uint64_t offset, void *data, size_t size,
		    struct error *error);

/* An output file, which gets its name only when it is whole. */
struct atomic_file {
	FILE *file;
	char *path;
	char *target;	 /* where the path's links lead */
	bool replaces;	 /* `file` is a temporary file, and not the target itself */
	char *temporary; /* the hidden name of that file, or NULL if it has none */
};

enum path_kind {
	PATH_DERIVED,	  /* a name that we chose: whatever has it is replaced */
	PATH_USER_FILE,	  /* links are followed, and a file that is replaced keeps its mode */
	PATH_USER_STREAM, /* the same, or "-", a pipe or a device, which are written in place */
};

/* Makes any missing folders. */
bool atomic_file_open(struct atomic_file *out, const char *path, enum path_kind kind,
		      struct error *error);
/* Both close it. A write that failed earlier is reported here. Discarding takes a closed sink. */
bool atomic_file_commit(struct atomic_file *out, struct error *error);
void atomic_file_discard(struct atomic_file *out);

bool file_write(const char *path, enum path_kind kind, const void *data, size_t size,
		struct error *error);

/* Reads the start of a regular file as a string. Any other file, or none, gives "". */
void file_read_head(const char *path, char *text, size_t size);

/* Whether two paths lead to one regular file. */
bool is_same_file(const char *a, const char *b);

/* "standard input" for "-", else the path. */
const char *path_for_messages(const char *path);
/* The part after the last slash. */
const char *path_name(const char *path);
/* Whether it names a file that is open already, as "-" and /dev/stdout do. */
bool path_is_stream(const char *path);
/* These return a new string, or NULL. */
char *path_follow_links(const char *path); /* of its last part; the end need not exist */
char *path_without_extension(const char *path);
char *path_beside(const char *file, const char *relative);

#endif
