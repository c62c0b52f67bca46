/* Measures the superblock payloads of AFBC layers, and caches the sizes for unchanged content. */
#include "sim/timing/afbc_cost.h"

#include <errno.h>
#include <math.h>

#include "util/isal.h"

static struct afbc_payload measure_block(const struct afbc_buffer *buffer,
					 const struct afbc_layout *real, uint32_t bx, uint32_t by)
{
	uint32_t words[AFBC_BLOCK * AFBC_BLOCK];
	struct afbc_block block;

	afbc_read_header(buffer, bx, by, &block);
	if (!buffer->layout.options.plain || block.kind != AFBC_BLOCK_PAYLOAD || block.coded)
		return block.payload;
	afbc_decode_block(buffer, bx, by, words, AFBC_BLOCK);

	struct afbc_payload payload = afbc_measure_block(real, words, AFBC_BLOCK);

	payload.offset = block.payload.offset;
	return payload;
}

static const struct afbc_payload *measure_blocks(struct scratch *scratch,
						 const struct hw_layer *layer,
						 const struct afbc_buffer *buffer)
{
	const struct afbc_layout real = layer_afbc_layout(layer);
	const size_t n_blocks = (size_t)buffer->blocks_w * buffer->blocks_h;
	struct afbc_payload *payloads = scratch_reserve(scratch, n_blocks * sizeof(*payloads));

	if (!payloads)
		return NULL;
	for (uint32_t i = 0; i < n_blocks; i++)
		payloads[i] =
			measure_block(buffer, &real, i % buffer->blocks_w, i / buffer->blocks_w);
	return payloads;
}

/*
 * Returns the CRC of an AFBC buffer in the simulator's plain (uncompressed) packing, up to the last
 * byte that its payloads can reach.
 */
static uint32_t content_crc(const struct afbc_buffer *buffer)
{
	const uint64_t n_blocks = (uint64_t)buffer->blocks_w * buffer->blocks_h;
	const uint64_t largest_payload = (uint64_t)AFBC_SUBBLOCKS * 64;
	uint64_t end = n_blocks * AFBC_HEADER_BYTES;

	for (uint64_t i = 0; i < n_blocks; i++)
		end = MAX(end, load32(buffer->data + i * AFBC_HEADER_BYTES) + largest_payload);
	return crc32_add(0, buffer->data, MIN(end, buffer->size));
}

/*
 * Returns the cache entry with the AFBC payload sizes of a layer's content. On a miss, invalidates
 * and returns the least recently used entry.
 */
static struct afbc_cost_entry *find_entry(struct afbc_cost_cache *cache,
					  const struct hw_layer *layer, uint32_t crc)
{
	struct afbc_cost_entry *oldest = &cache->entries[0];

	for (size_t i = 0; i < ARRAY_SIZE(cache->entries); i++) {
		struct afbc_cost_entry *entry = &cache->entries[i];

		if (entry->valid && entry->crc == crc &&
		    entry->layer.afbc.content.version == layer->afbc.content.version &&
		    layers_read_afbc_alike(&entry->layer, layer))
			return entry;
		if (entry->last_used < oldest->last_used)
			oldest = entry;
	}
	oldest->valid = false;
	return oldest;
}

const struct afbc_payload *afbc_cost_lookup(struct afbc_cost_cache *cache,
					    const struct hw_layer *layer)
{
	const bool versioned = layer->afbc.content.version != 0;
	const struct afbc_buffer buffer = layer_afbc_buffer(layer);

	if (!versioned && !buffer.layout.options.plain)
		return measure_blocks(&cache->uncached, layer, &buffer);

	const uint32_t crc = versioned ? 0 : content_crc(&buffer);
	struct afbc_cost_entry *entry = find_entry(cache, layer, crc);

	entry->last_used = ++cache->clock;
	if (entry->valid)
		return entry->payloads.data;

	const struct afbc_payload *payloads = measure_blocks(&entry->payloads, layer, &buffer);

	entry->layer = *layer;
	entry->crc = crc;
	/*
	 * If the AFBC buffer changed while it was measured, its payload sizes are used for this
	 * frame only.
	 */
	entry->valid = payloads && (versioned || content_crc(&buffer) == crc);
	cache->misses++;
	return payloads;
}

void afbc_cost_finish(struct afbc_cost_cache *cache)
{
	for (size_t i = 0; i < ARRAY_SIZE(cache->entries); i++)
		scratch_finish(&cache->entries[i].payloads);
	scratch_finish(&cache->uncached);
}

int afbc_meter_start(struct afbc_meter *meter, struct afbc_cost_cache *cache,
		     const struct hw_state *state, const struct hw_layer *layer)
{
	*meter = (struct afbc_meter){
		.layout = layer_afbc_layout(layer),
		.n_blocks = layer->afbc.blocks_w * layer->afbc.blocks_h,
		.given_ratio = layer_given_afbc_ratio(state, layer),
	};
	if (meter->given_ratio != 0)
		return 0;
	meter->payloads = afbc_cost_lookup(cache, layer);
	return meter->payloads ? 0 : -ENOMEM;
}

struct afbc_payload afbc_meter_read(struct afbc_meter *meter, uint32_t index)
{
	/*
	 * With a configured AFBC compression ratio the buffer's content is ignored, and each
	 * payload is taken to be in the space reserved for its superblock.
	 */
	if (!meter->payloads)
		return (struct afbc_payload){
			.offset =
				(uint32_t)afbc_slot_offset(&meter->layout, meter->n_blocks, index),
			.bytes = (uint16_t)ceil(meter->layout.raw_bytes * meter->given_ratio),
		};
	meter->blocks_read++;
	meter->bytes_read += meter->payloads[index].bytes;
	return meter->payloads[index];
}

double afbc_meter_ratio(const struct afbc_meter *meter)
{
	if (meter->blocks_read == 0)
		return meter->given_ratio;
	/*
	 * Cap the compression ratio at 1: AFBC headers can claim more than the uncompressed size,
	 * though no encoder does.
	 */
	return fmin((double)meter->bytes_read /
			    (double)(meter->blocks_read * meter->layout.raw_bytes),
		    1);
}
