/*
 * Builds the photograph that the AFBC decoding benchmark uses, and decodes it from AFBC and from
 * PNG.
 */
#include "tests/bench/photo.h"

#include <png.h>
#include <stdlib.h>

#include "io/file.h"
#include "sim/pixels/codec.h"
#include "tests/bench/workload.h"

enum {
	TILE_W = 320,
	TILE_H = 240,
	W = 1920,
	H = 1080,
};

static void store_as_afbc(struct photo *photo)
{
	struct storage storage = {
		.surface = { .format = format_from_name("BGR888"), .w = W, .h = H },
		.afbc = true,
		.compress = true,
	};
	const uint64_t size = afbc_buffer_bytes(storage.surface.format, afbc_blocks_for(W, H));
	uint8_t *memory = picture_alloc(size);

	surface_attach(&storage.surface, memory, size);
	require(memory, "out of memory");
	require(codec_encode(&storage, rows_of_image, &photo->image) == 0, "out of memory");
	photo->state.n_layers = 1;
	photo->state.layers[0] = (struct hw_layer){
		.source = storage.surface,
		.afbc = { .enabled = true,
			  .blocks_w = W / AFBC_BLOCK,
			  .blocks_h = H / AFBC_BLOCK + 1 },
	};
}

/* Encodes the benchmark's photograph as a PNG, with libpng's default filters and compression. */
static void store_as_png(struct photo *photo)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION, .width = W, .height = H, .format = PNG_FORMAT_RGB
	};

	photo->png_size = (size_t)4 * W * H;
	photo->png = malloc(photo->png_size);
	require(photo->png, "out of memory");
	require(png_image_write_to_memory(&png, photo->png, &photo->png_size, 0, photo->image.data,
					  0, NULL),
		"libpng cannot write");
}

struct photo *photo_create(const char *path)
{
	uint8_t *tile = malloc((size_t)3 * TILE_W * TILE_H);
	struct error error;

	if (!tile || !file_read_part(path, 0, tile, (size_t)3 * TILE_W * TILE_H, &error)) {
		free(tile);
		return NULL;
	}

	struct photo *photo = calloc(1, sizeof(*photo));

	require(photo, "out of memory");
	require(image_reshape(&photo->image, W, H, 3, 8) == 0, "out of memory");
	for (size_t i = 0; i < (size_t)W * H; i += TILE_W)
		memcpy(photo->image.data + 3 * i, tile + i / W % TILE_H * 3 * TILE_W,
		       (size_t)3 * TILE_W);
	free(tile);
	store_as_afbc(photo);
	store_as_png(photo);
	return photo;
}

void photo_destroy(struct photo *photo)
{
	decoded_finish(&photo->cache);
	free(photo->state.layers[0].source.planes[0].memory);
	image_finish(&photo->image);
	free(photo->png);
	free(photo);
}

static void prepare(struct photo *photo, uint64_t version)
{
	struct afbc_stats layer_stats[MAX_LAYERS];

	photo->state.layers[0].afbc.content.version = version;
	require(decoded_prepare(&photo->cache, &photo->state, 1, layer_stats) == 0 &&
			layer_stats[0].decoded == afbc_blocks_for(W, H),
		"the photograph does not decode");
}

void run_afbc_decode(void *context, uint32_t set)
{
	(void)set;
	prepare(context, 0);
}

void run_afbc_unchanged(void *context, uint32_t set)
{
	(void)set;
	prepare(context, 1);
}

void run_libpng_decode(void *context, uint32_t set)
{
	const struct photo *photo = context;
	png_image png = { .version = PNG_IMAGE_VERSION };

	(void)set;
	require(png_image_begin_read_from_memory(&png, photo->png, photo->png_size) &&
			png_image_finish_read(&png, NULL, photo->image.data, 0, NULL),
		"libpng cannot read");
}
