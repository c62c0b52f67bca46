#include "sim/timing/afbc_cost.h"

#include <libdeflate.h>

/* What four siblings cost when the largest is `excess` above their parent. */
static uint32_t group_bits(int32_t excess)
{
	const uint32_t width = 31 - (uint32_t)__builtin_clz(2 * (uint32_t)excess + 1);

	return width < 2 ? 4 * width : 2 + 3 * width;
}

/* A tree of minima: the root, four 2x2 quads, then pixels, each stored as its excess. */
static uint32_t component_bits(const int32_t samples[16], uint32_t root_bits)
{
	int32_t lowest = INT32_MAX, highest_quad = INT32_MIN;
	uint32_t groups = 0;

	for (size_t quad = 0; quad < 4; quad++) {
		const int32_t *s = samples + quad / 2 * 8 + quad % 2 * 2;
		const int32_t low = MIN(MIN(s[0], s[1]), MIN(s[4], s[5]));
		const int32_t high = MAX(MAX(s[0], s[1]), MAX(s[4], s[5]));

		groups += group_bits(high - low);
		lowest = MIN(lowest, low);
		highest_quad = MAX(highest_quad, low);
	}
	groups += group_bits(highest_quad - lowest);
	return root_bits + 4 + (groups ? 4 * 2 + groups : 0);
}

uint32_t afbc_estimate_subblock(const struct format *format, bool ytr, const uint32_t *words,
				size_t stride)
{
	const struct word_layout layout = word_layout_packed(format);
	uint32_t widths[N_CHANNELS], bits = 0;
	int32_t samples[N_CHANNELS][16];

	for (uint32_t c = 0; c < N_CHANNELS; c++) {
		widths[c] = layout.bits[c];
		for (size_t y = 0; y < 4; y++) {
			for (size_t x = 0; x < 4; x++)
				samples[c][4 * y + x] =
					(int32_t)word_field(words[y * stride + x], &layout, c);
		}
	}
	if (ytr && !format_is_yuv(format)) {
		for (size_t i = 0; i < 16; i++) {
			const int32_t r = samples[0][i], g = samples[1][i], b = samples[2][i];

			samples[0][i] = (r + 2 * g + b) >> 2;
			samples[1][i] = r - g;
			samples[2][i] = b - g;
		}
		/* A difference needs a sign bit. */
		widths[0] = layout.bits[CH_G];
		widths[1] = widths[2] = layout.bits[CH_G] + 1U;
	}
	for (uint32_t c = 0; c < N_CHANNELS && widths[c]; c++)
		bits += component_bits(samples[c], widths[c]);

	const uint32_t raw_bytes = afbc_raw_bytes(format);

	return MIN((bits + 7) / 8, raw_bytes);
}

static struct afbc_payload estimate_block(const struct afbc_buffer *buffer, bool ytr, uint32_t bx,
					  uint32_t by)
{
	uint32_t words[AFBC_BLOCK * AFBC_BLOCK], bytes = 0;
	struct afbc_block block;

	afbc_read_header(buffer, bx, by, &block);
	if (block.kind != AFBC_BLOCK_PAYLOAD)
		return (struct afbc_payload){ block.payload_offset, block.payload_bytes };

	afbc_decode_block(buffer, bx, by, words, AFBC_BLOCK);
	for (size_t i = 0; i < AFBC_SUBBLOCKS; i++) {
		const size_t first = afbc_subblock_y[i] * AFBC_BLOCK + afbc_subblock_x[i];

		bytes += block.codes[i] == AFBC_CODE_RAW
				 ? afbc_estimate_subblock(buffer->format, ytr, words + first,
							  AFBC_BLOCK)
				 : block.codes[i];
	}
	return (struct afbc_payload){ block.payload_offset, bytes };
}

/* How far into the buffer its headers and payloads can reach. */
static uint64_t content_bytes(const struct afbc_buffer *buffer, uint64_t n_blocks)
{
	const uint64_t largest_payload = (uint64_t)AFBC_SUBBLOCKS * 64;
	uint64_t end = n_blocks * AFBC_HEADER_BYTES;

	for (uint64_t i = 0; i < n_blocks; i++)
		end = MAX(end, load32(buffer->data + i * AFBC_HEADER_BYTES) + largest_payload);
	return MIN(end, buffer->size);
}

const struct afbc_payload *afbc_cost_lookup(struct afbc_cost_cache *cache,
					    const struct hw_layer *layer)
{
	const struct afbc_buffer buffer = layer_afbc_buffer(layer);
	const uint64_t n_blocks = (uint64_t)buffer.blocks_w * buffer.blocks_h;
	const uint64_t n_bytes = content_bytes(&buffer, n_blocks);
	const uint32_t crc = libdeflate_crc32(0, buffer.data, n_bytes);
	struct afbc_cost_entry *oldest = &cache->entries[0];

	for (size_t i = 0; i < ARRAY_SIZE(cache->entries); i++) {
		struct afbc_cost_entry *entry = &cache->entries[i];

		if (entry->format == buffer.format && entry->n_blocks == n_blocks &&
		    entry->n_bytes == n_bytes && entry->crc == crc &&
		    entry->ytr == layer->afbc.ytr) {
			entry->last_used = ++cache->clock;
			return entry->payloads.data;
		}
		if (entry->last_used < oldest->last_used)
			oldest = entry;
	}

	struct afbc_payload *payloads =
		scratch_reserve(&oldest->payloads, n_blocks * sizeof(*payloads));

	oldest->format = NULL;
	if (!payloads)
		return NULL;
	for (uint32_t i = 0; i < n_blocks; i++)
		payloads[i] = estimate_block(&buffer, layer->afbc.ytr, i % buffer.blocks_w,
					     i / buffer.blocks_w);
	*oldest = (struct afbc_cost_entry){
		.format = buffer.format,
		.n_blocks = n_blocks,
		.n_bytes = n_bytes,
		.crc = crc,
		.ytr = layer->afbc.ytr,
		.last_used = ++cache->clock,
		.payloads = oldest->payloads,
	};
	cache->misses++;
	return payloads;
}

void afbc_cost_finish(struct afbc_cost_cache *cache)
{
	for (size_t i = 0; i < ARRAY_SIZE(cache->entries); i++)
		scratch_finish(&cache->entries[i].payloads);
}
