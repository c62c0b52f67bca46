/*
 * The AFBC decoding benchmark's input: a 1080p photograph in memory, as compressed AFBC and as a
 * PNG.
 */
#ifndef TESTS_BENCH_PHOTO_H
#define TESTS_BENCH_PHOTO_H

#include "sim/pixels/decoded.h"
#include "util/image.h"

struct photo {
	struct image image;
	/* A display hardware state whose only layer is the benchmark's photograph. */
	struct hw_state state;
	struct decoded_cache cache;
	void *png;
	size_t png_size;
};

/*
 * Builds the benchmark's photograph by tiling a file of 320x240 R, G, B pixels. Returns NULL if the
 * file cannot be read. Free the result with photo_destroy().
 */
struct photo *photo_create(const char *path);
void photo_destroy(struct photo *photo);

void run_afbc_decode(void *context, uint32_t set);
/* Times a hit in the decoded picture cache, as for a scene's buffer whose content is unchanged. */
void run_afbc_unchanged(void *context, uint32_t set);
void run_libpng_decode(void *context, uint32_t set);

#endif
