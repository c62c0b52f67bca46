/*
 * Compares a frame's memory traffic with the previous frame's, and simulates the bus only if they
 * differ.
 */
#include "sim/timing/memo.h"

struct memo_key {
	struct memo_key_part {
		const void *data;
		size_t size;
	} parts[3 + 5 * N_STREAMS];
	size_t n_parts, size;
};

static void key_add(struct memo_key *key, const void *data, size_t size)
{
	if (size != 0)
		key->parts[key->n_parts++] = (struct memo_key_part){ data, size };
	key->size += size;
}

static struct memo_key key_of(const struct traffic *traffic)
{
	const struct hw_state *state = traffic->state;
	struct memo_key key = { 0 };

	key_add(&key, &state->config, sizeof(state->config));
	key_add(&key, &state->memory, sizeof(state->memory));
	key_add(&key, &state->mode, sizeof(state->mode));
	for (size_t i = 0; i < N_STREAMS; i++) {
		const struct fifo_stream *stream = &traffic->streams[i];

		key_add(&key, &stream->capacity, sizeof(stream->capacity));
		key_add(&key, &stream->n_regions, sizeof(stream->n_regions));
		key_add(&key, &stream->n_segments, sizeof(stream->n_segments));
		key_add(&key, stream->regions, stream->n_regions * sizeof(*stream->regions));
		key_add(&key, stream->segments, stream->n_segments * sizeof(*stream->segments));
	}
	return key;
}

static bool has_key(const struct bus_memo *memo, const struct memo_key *key)
{
	const uint8_t *cached = memo->key.data;

	if (memo->key_size != key->size)
		return false;
	for (size_t i = 0; i < key->n_parts; cached += key->parts[i++].size) {
		if (memcmp(cached, key->parts[i].data, key->parts[i].size) != 0)
			return false;
	}
	return true;
}

void bus_memo_run(struct bus_memo *memo, const struct traffic *traffic,
		  struct fifo fifos[N_STREAMS], struct timing_line *lines)
{
	const size_t lines_size = traffic->state->mode.vdisplay * sizeof(*lines);
	const struct memo_key key = key_of(traffic);

	if (has_key(memo, &key)) {
		memcpy(fifos, memo->fifos, sizeof(memo->fifos));
		memcpy(lines, memo->lines.data, lines_size);
		memo->hits++;
		return;
	}
	bus_run(traffic, &traffic->state->memory, fifos, lines);

	uint8_t *cached = scratch_reserve(&memo->key, key.size);

	/*
	 * Failing to allocate the timing cache is harmless: the next frame is just simulated again.
	 */
	memo->key_size = 0;
	if (!cached)
		return;
	if (!scratch_reserve(&memo->lines, lines_size))
		return;
	for (size_t i = 0; i < key.n_parts; cached += key.parts[i++].size)
		memcpy(cached, key.parts[i].data, key.parts[i].size);
	memo->key_size = key.size;
	memcpy(memo->fifos, fifos, sizeof(memo->fifos));
	memcpy(memo->lines.data, lines, lines_size);
}

void bus_memo_finish(struct bus_memo *memo)
{
	scratch_finish(&memo->key);
	scratch_finish(&memo->lines);
}
