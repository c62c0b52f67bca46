/* Signs that a file of raw pixels is not what it is taken for, or what it was. */
#ifndef SCENE_RAW_FILE_H
#define SCENE_RAW_FILE_H

#include "util/util.h"

enum {
	RAW_SIGNATURE_BYTES = 9
};

/* If the bytes start as a PNG or y4m file does, words that say so, to follow its name; or NULL. */
const char *raw_signature_remark(const uint8_t *bytes, size_t size);
/* The same for a regular file. */
const char *raw_file_remark(const char *path);

/* What changes when a file does. */
struct file_stamp {
	int64_t size, modified_ns;
};

/* Zeros if there is no such file. */
struct file_stamp file_stamp_of(const char *path);

#endif
