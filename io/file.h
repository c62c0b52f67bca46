/* Reading files, writing them atomically, and working with paths. */
#ifndef IO_FILE_H
#define IO_FILE_H

#include <stdio.h>

#include "io/error.h"

#define MIB (1024ULL * 1024)
#define GIB (1024 * MIB)

struct bytes {
	uint8_t *data; /* The bytes, which the caller frees. */
	size_t size;
};

/* Reads a whole file, or standard input for "-". A file above `limit` bytes is an error. */
bool file_read(const char *path, uint64_t limit, struct bytes *bytes, struct error *error);
/* Reads a whole file and converts it with text_decode(). The caller frees the result. */
char *file_read_text(const char *path, uint64_t limit, struct error *error);
/* Gets the size of a regular file. Any other kind of file is an error. */
bool file_size(const char *path, uint64_t *size, struct error *error);
bool file_read_part(const char *path, uint64_t offset, void *data, size_t size,
		    struct error *error);

/*
 * An output file that gets its name only when it is complete, so that a failure leaves nothing half
 * written.
 */
struct atomic_file {
	FILE *file;
	char *path;
	char *target; /* The output path after following its symbolic links. */
	/* True if `file` is a temporary file that will be renamed over `target`. */
	bool replaces;
	char *temporary; /* The temporary file's hidden name, or NULL if it has no name. */
};

enum path_kind {
	/*
	 * An output path that malidp-sim chose. Whatever is at that path is replaced, even a link.
	 */
	PATH_DERIVED,
	/*
	 * An output path that the user gave. Links are followed, and a file that is overwritten
	 * keeps its permissions.
	 */
	PATH_USER_FILE,
	/* Like PATH_USER_FILE, but "-", a pipe or a device is allowed, and is written in place. */
	PATH_USER_STREAM,
};

/*
 * Opens an output file that will get its name only when it is committed, and creates any missing
 * parent directories.
 */
bool atomic_file_open(struct atomic_file *out, const char *path, enum path_kind kind,
		      struct error *error);
/*
 * Gives an atomically written file its final name and closes it. Any earlier write error is
 * reported here.
 */
bool atomic_file_commit(struct atomic_file *out, struct error *error);
/*
 * Closes an atomically written file and discards its content. The struct may be already closed or
 * zeroed.
 */
void atomic_file_discard(struct atomic_file *out);

bool file_write(const char *path, enum path_kind kind, const void *data, size_t size,
		struct error *error);

/* Reads the start of a regular file as a string. A missing or special file gives "". */
void file_read_head(const char *path, char *text, size_t size);

/* Returns whether two paths lead to the same regular file. */
bool is_same_file(const char *a, const char *b);

/* Returns "standard input" for the path "-", and otherwise the path itself. */
const char *path_for_messages(const char *path);
/* Returns the part of a path after its last slash. */
const char *path_name(const char *path);
/* Returns whether a path names an fd that is already open, as "-" and /dev/stdout do. */
bool path_is_stream(const char *path);
/*
 * Follows the symbolic links of a path's last component, to a file that need not exist. Returns a
 * new string, or NULL with errno set.
 */
char *path_follow_links(const char *path);
/* Returns a path without its extension as a new string, or NULL if memory runs out. */
char *path_without_extension(const char *path);
/* Resolves `relative` against the directory of `file`. Returns a new string, or NULL. */
char *path_beside(const char *file, const char *relative);

#endif
