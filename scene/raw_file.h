/*
 * Detects a raw pixel file that is really a PNG or y4m file, and a file that has changed since it
 * was loaded.
 */
#ifndef SCENE_RAW_FILE_H
#define SCENE_RAW_FILE_H

#include "util/util.h"

enum {
	RAW_SIGNATURE_BYTES = 9
};

/*
 * If the bytes start as a PNG or y4m file does, returns a static remark that says so, to be printed
 * after the file's name. Otherwise returns NULL.
 */
const char *raw_signature_remark(const uint8_t *bytes, size_t size);
/*
 * Returns raw_signature_remark() for the start of a regular file, or NULL if the file cannot be
 * read.
 */
const char *raw_file_remark(const char *path);

/* A file's size and modification time, which show whether the file has changed. */
struct file_stamp {
	int64_t size, modified_ns;
};

/* Returns a file's size and modification time, or zeros if the file does not exist. */
struct file_stamp file_stamp_of(const char *path);

#endif
