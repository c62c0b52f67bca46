#include "replay/checkpoint.h"

#include <math.h>
#include <stdlib.h>

static void checkpoint_finish(struct checkpoint *checkpoint)
{
	free(checkpoint->played);
	free(checkpoint->buffers);
	free(checkpoint->bytes);
}

static void remove_checkpoint(struct checkpoints *list, uint32_t index)
{
	struct checkpoint *item = &list->items[index];

	list->size -= item->size;
	checkpoint_finish(item);
	*item = (struct checkpoint){ 0 };
	list->count--;
	memmove(item, item + 1, (list->count - index) * sizeof(*item));
}

/*
 * Returns the index of the seek checkpoint to evict: the one whose removal leaves the fewest posts
 * between its neighbours, relative to its distance from the post `near`.
 */
static uint32_t least_useful(const struct checkpoints *list, uint32_t near)
{
	double least = INFINITY;
	uint32_t found = 0;

	for (uint32_t i = 0; i < list->count; i++) {
		const uint32_t post = list->items[i].next, from = i ? list->items[i - 1].next : 0;
		const uint32_t to = i + 1 < list->count ? list->items[i + 1].next : MAX(near, post);
		const double loss = (to - from) / sqrt(fabs((double)post - near) + 1);

		if (loss < least) {
			least = loss;
			found = i;
		}
	}
	return found;
}

static bool may_have_changed(const struct replay *replay, size_t index)
{
	return replay->resident[index].filled && replay->scene->buffers[index].written;
}

static bool copy_buffers(struct checkpoint *checkpoint, struct replay *replay, const bool *played)
{
	struct error error;
	uint64_t at = 0;

	checkpoint->played = malloc(checkpoint->next * sizeof(*played) + 1);
	checkpoint->buffers = calloc(checkpoint->n_buffers + 1, sizeof(*checkpoint->buffers));
	checkpoint->bytes = malloc(checkpoint->size + 1);
	if (!checkpoint->played || !checkpoint->buffers || !checkpoint->bytes)
		return false;
	memcpy(checkpoint->played, played, checkpoint->next * sizeof(*played));
	for (int32_t index = 0, n = 0; n < (int32_t)checkpoint->n_buffers; index++) {
		const uint64_t size = replay->scene->buffers[index].size;

		if (!may_have_changed(replay, index))
			continue;
		checkpoint->buffers[n++] = index;
		memcpy(checkpoint->bytes + at, replay_memory(replay, index, &error), size);
		at += size;
	}
	return true;
}

void checkpoints_add(struct checkpoints *list, struct replay *replay, const bool *played,
		     uint32_t near)
{
	struct checkpoint checkpoint = { .next = replay->next };
	uint32_t position = 0;

	for (size_t i = 0; i < replay->scene->n_buffers; i++) {
		if (may_have_changed(replay, i)) {
			checkpoint.n_buffers++;
			checkpoint.size += replay->scene->buffers[i].size;
		}
	}
	if (checkpoint.size > CHECKPOINTS_MAX_BYTES)
		return;
	while (list->count == CHECKPOINTS_MAX ||
	       list->size + checkpoint.size > CHECKPOINTS_MAX_BYTES)
		remove_checkpoint(list, least_useful(list, near));
	if (!copy_buffers(&checkpoint, replay, played)) {
		checkpoint_finish(&checkpoint);
		return;
	}
	while (position < list->count && list->items[position].next < checkpoint.next)
		position++;
	memmove(&list->items[position + 1], &list->items[position],
		(list->count - position) * sizeof(checkpoint));
	list->count++;
	list->items[position] = checkpoint;
	list->size += checkpoint.size;
}

void checkpoints_finish(struct checkpoints *list)
{
	for (uint32_t i = 0; i < list->count; i++)
		checkpoint_finish(&list->items[i]);
}

bool checkpoint_restore(const struct checkpoint *checkpoint, struct replay *replay,
			struct error *error)
{
	const uint8_t *from = checkpoint->bytes;

	for (uint32_t i = 0; i < checkpoint->n_buffers; i++) {
		const uint64_t size = replay->scene->buffers[checkpoint->buffers[i]].size;
		uint8_t *memory = replay_memory(replay, checkpoint->buffers[i], error);

		if (!memory)
			return false;
		memcpy(memory, from, size);
		from += size;
	}
	return true;
}
