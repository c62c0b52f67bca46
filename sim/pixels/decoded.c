/* Decodes AFBC layers before drawing, and caches the pictures whose content will not change. */
#include "sim/pixels/decoded.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>

#include "util/parallel.h"
#include "util/scratch.h"

enum {
	BLOCK_WORDS = AFBC_BLOCK * AFBC_BLOCK,
	/*
	 * For an AFBC picture of up to 4096x4096 pixels, a cache entry has room for all of it, so
	 * that the entry stays useful when the crop moves.
	 */
	MAX_WHOLE_BLOCKS = 256 * 256,
	BLOCKS_PER_THREAD = 512,
};

static size_t blocks_in(struct rect area)
{
	return (size_t)area.w * (size_t)area.h;
}

static void free_picture(struct decoded_picture *picture)
{
	free(picture->words);
	free(picture->results);
	*picture = (struct decoded_picture){ 0 };
}

/*
 * Returns the best decoded AFBC picture to evict from the cache, among those that the current frame
 * does not use, or NULL.
 */
static struct decoded_picture *find_stalest(struct decoded_cache *cache)
{
	struct decoded_picture *stalest = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++) {
		struct decoded_picture *picture = &cache->pictures[i];

		if (!picture->words || picture->last_frame == cache->frame)
			continue;
		if (picture->layer.afbc.content.version == 0)
			return picture;
		if (!stalest || picture->last_frame < stalest->last_frame)
			stalest = picture;
	}
	return stalest;
}

/*
 * Evicts the decoded AFBC pictures that cannot be used again, then the oldest until `blocks_wanted`
 * more superblocks fit the cache's memory budget. Returns a free cache entry.
 */
static struct decoded_picture *make_room(struct decoded_cache *cache, size_t blocks_wanted)
{
	for (;;) {
		struct decoded_picture *stalest = find_stalest(cache), *unused = NULL;
		size_t blocks = blocks_wanted;

		for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++) {
			blocks += blocks_in(cache->pictures[i].area);
			if (!cache->pictures[i].words)
				unused = &cache->pictures[i];
		}
		if (!stalest || (unused && stalest->layer.afbc.content.version != 0 &&
				 blocks * BLOCK_WORDS * sizeof(uint32_t) <= DECODED_BUDGET_BYTES))
			return unused;
		free_picture(stalest);
	}
}

static struct decoded_picture *find_cached(struct decoded_cache *cache,
					   const struct hw_layer *layer)
{
	const struct rect blocks = layer_afbc_blocks(layer);
	const uint64_t version = layer->afbc.content.version;

	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures) && version != 0; i++) {
		struct decoded_picture *picture = &cache->pictures[i];

		if (picture->layer.afbc.content.version == version &&
		    layers_read_afbc_alike(&picture->layer, layer) &&
		    rect_contains(picture->area, blocks)) {
			picture->last_frame = cache->frame;
			return picture;
		}
	}
	return NULL;
}

/*
 * Finds a stale decoded picture of the right size in the cache, to overwrite. Pages that are
 * already faulted in are much faster to write than fresh ones.
 */
static struct decoded_picture *find_reusable(struct decoded_cache *cache, size_t blocks)
{
	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++) {
		struct decoded_picture *picture = &cache->pictures[i];

		if (picture->layer.afbc.content.version == 0 &&
		    picture->last_frame != cache->frame && blocks_in(picture->area) == blocks)
			return picture;
	}
	return NULL;
}

static struct decoded_picture *add_picture(struct decoded_cache *cache,
					   const struct hw_layer *layer)
{
	const struct rect whole = { 0, 0, (int32_t)layer->afbc.blocks_w,
				    (int32_t)layer->afbc.blocks_h };
	const struct rect area = layer->afbc.content.version && blocks_in(whole) <= MAX_WHOLE_BLOCKS
					 ? whole
					 : layer_afbc_blocks(layer);
	const size_t blocks = blocks_in(area);
	struct decoded_picture *picture = find_reusable(cache, blocks);

	if (!picture) {
		picture = make_room(cache, blocks);
		/*
		 * A cache entry is always free, because the cache has more entries than a frame has
		 * layers.
		 */
		assert(picture);
		/*
		 * Allocate one spare AFBC superblock, as vector loops may read past the last row of
		 * pixels.
		 */
		picture->words = picture_alloc((blocks + 1) * BLOCK_WORDS * sizeof(uint32_t));
		picture->results = malloc(blocks);
	}
	if (!picture->words || !picture->results) {
		free_picture(picture);
		return NULL;
	}
	memset(picture->results, 0, blocks);
	picture->layer = *layer;
	picture->area = area;
	picture->last_frame = cache->frame;
	return picture;
}

struct decode_job {
	const struct decoded_picture *picture;
	const struct afbc_buffer *buffer;
	struct rect blocks;
};

static uint8_t *result_at(const struct decoded_picture *picture, int32_t bx, int32_t by)
{
	return &picture->results[(by - picture->area.y) * picture->area.w + bx - picture->area.x];
}

static size_t stride_of(const struct decoded_picture *picture)
{
	return (size_t)picture->area.w * AFBC_BLOCK;
}

/* Returns the decoded pixel word at (x, y), in the coordinates of the whole AFBC picture. */
static uint32_t *word_at(const struct decoded_picture *picture, uint32_t x, uint32_t y)
{
	return picture->words + (y - (size_t)picture->area.y * AFBC_BLOCK) * stride_of(picture) +
	       (x - (size_t)picture->area.x * AFBC_BLOCK);
}

static void decode_row(void *context, uint32_t thread, size_t row)
{
	const struct decode_job *job = context;
	const int32_t by = job->blocks.y + (int32_t)row;

	(void)thread;
	for (int32_t bx = job->blocks.x; bx < job->blocks.x + job->blocks.w; bx++) {
		uint8_t *result = result_at(job->picture, bx, by);
		uint32_t *words = word_at(job->picture, bx * AFBC_BLOCK, by * AFBC_BLOCK);

		if (!*result)
			*result = (uint8_t)(1 + afbc_decode_block(job->buffer, bx, by, words,
								  stride_of(job->picture)));
	}
}

/* Counts the decoded AFBC superblocks in `stats`, and returns how many are not yet decoded. */
static uint32_t count_blocks(const struct decoded_picture *picture, struct rect blocks,
			     struct afbc_stats *stats)
{
	uint32_t missing = 0;

	*stats = (struct afbc_stats){ 0 };
	for (int32_t by = blocks.y; by < blocks.y + blocks.h; by++) {
		for (int32_t bx = blocks.x; bx < blocks.x + blocks.w; bx++) {
			const uint8_t result = *result_at(picture, bx, by);

			if (result)
				afbc_stats_add(stats, result - 1);
			missing += !result;
		}
	}
	return missing;
}

static int prepare_layer(struct decoded_cache *cache, struct hw_layer *layer, uint32_t n_threads,
			 struct afbc_stats *stats)
{
	const struct afbc_buffer buffer = layer_afbc_buffer(layer);
	const struct rect blocks = layer_afbc_blocks(layer);
	struct decoded_picture *picture = find_cached(cache, layer);

	/*
	 * An AFBC buffer in the simulator's plain (uncompressed) packing is not decoded here unless
	 * it can be cached. Its headers give the superblock counts, and the pipeline unpacks it
	 * while drawing.
	 */
	if (layer->afbc.content.version == 0 && buffer.layout.options.plain) {
		*stats = afbc_count_blocks(&buffer, blocks);
		return 0;
	}
	if (!picture)
		picture = add_picture(cache, layer);
	if (!picture)
		return -ENOMEM;

	const uint32_t missing = count_blocks(picture, blocks, stats);
	struct decode_job job = { picture, &buffer, blocks };

	if (missing) {
		parallel_run(MIN(n_threads, 1 + missing / BLOCKS_PER_THREAD), (size_t)blocks.h,
			     decode_row, &job);
		count_blocks(picture, blocks, stats);
	}
	cache->blocks_decoded += missing;
	layer->afbc.words = word_at(picture, layer->afbc.crop_l, layer->afbc.crop_t);
	layer->afbc.stride = stride_of(picture);
	return 0;
}

int decoded_prepare(struct decoded_cache *cache, struct hw_state *state, uint32_t n_threads,
		    struct afbc_stats layer_stats[MAX_LAYERS])
{
	int err = 0;

	cache->frame++;
	/*
	 * First flag every cached AFBC picture that this frame needs as in use, so that no layer
	 * evicts another's picture.
	 */
	for (uint32_t i = 0; i < state->n_layers; i++) {
		state->layers[i].afbc.words = NULL;
		if (state->layers[i].afbc.enabled)
			find_cached(cache, &state->layers[i]);
	}
	for (uint32_t i = 0; i < state->n_layers && !err; i++) {
		if (state->layers[i].afbc.enabled)
			err = prepare_layer(cache, &state->layers[i], n_threads, &layer_stats[i]);
	}
	make_room(cache, 0);
	return err;
}

void decoded_forget(struct decoded_cache *cache, uint64_t version)
{
	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++) {
		if (cache->pictures[i].layer.afbc.content.version == version)
			cache->pictures[i].layer.afbc.content.version = 0;
	}
}

void decoded_finish(struct decoded_cache *cache)
{
	for (size_t i = 0; i < ARRAY_SIZE(cache->pictures); i++)
		free_picture(&cache->pictures[i]);
}
