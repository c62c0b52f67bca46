/* A 1080p photograph as real AFBC and as a PNG file, both in memory. */
#ifndef TESTS_BENCH_PHOTO_H
#define TESTS_BENCH_PHOTO_H

#include "sim/pixels/decoded.h"
#include "util/image.h"

struct photo {
	struct image image;
	struct hw_state state; /* one layer */
	struct decoded_cache cache;
	void *png;
	size_t png_size;
};

/* Repeats a file of 320x240 R, G, B bytes. NULL if that cannot be read. */
struct photo *photo_create(const char *path);
void photo_destroy(struct photo *photo);

void run_afbc_decode(void *context, uint32_t set);
/* As for a scene's buffer, whose content has a version. */
void run_afbc_unchanged(void *context, uint32_t set);
void run_libpng_decode(void *context, uint32_t set);

#endif
