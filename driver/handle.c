#include "driver/handle.h"

#include <errno.h>
#include <linux/dma-buf.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "util/scratch.h"

/*
 * A handle has an index into the handle table in its low bits and a generation count, which is
 * never 0, in its high bits. A stale handle is therefore rejected, and so are a zeroed field and a
 * real file descriptor.
 */
enum {
	SLOT_BITS = 20,
	MAX_SLOTS = 1 << SLOT_BITS,
	LAST_GENERATION = INT32_MAX >> SLOT_BITS,
};

static void object_finish(const struct object *object)
{
	if (object->kind == OBJECT_ALLOCATED)
		free(object->memory);
	else if (object->kind == OBJECT_MAPPED || object->kind == OBJECT_DMA_BUF)
		munmap(object->memory, object->size);
	if (object->kind == OBJECT_DMA_BUF)
		close(object->fd);
}

static bool add_free_slot(struct handles *handles)
{
	if (handles->count == MAX_SLOTS)
		return false;

	struct object *slots =
		array_grow(handles->slots, &handles->capacity, handles->count, sizeof(*slots));

	if (!slots)
		return false;
	handles->slots = slots;
	slots[handles->count++] = (struct object){ .kind = OBJECT_FREE };
	handles->first_free = (uint32_t)handles->count;
	return true;
}

int handles_add(struct handles *handles, struct object object)
{
	if (!handles->first_free) {
		if (!add_free_slot(handles)) {
			object_finish(&object);
			return -ENOMEM;
		}
	}

	const uint32_t number = handles->first_free - 1;
	struct object *slot = &handles->slots[number];

	handles->first_free = slot->next_free;
	object.generation = slot->generation % LAST_GENERATION + 1;
	*slot = object;
	return (int)(slot->generation << SLOT_BITS | number);
}

static struct object *find(const struct handles *handles, int32_t handle)
{
	const uint32_t number = (uint32_t)handle % MAX_SLOTS;

	if (number >= handles->count)
		return NULL;

	struct object *object = &handles->slots[number];

	if (object->kind == OBJECT_FREE || object->generation != (uint32_t)handle >> SLOT_BITS)
		return NULL;
	return object;
}

struct object *handles_buffer(const struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	return object && object->kind != OBJECT_FENCE ? object : NULL;
}

struct object *handles_fence(const struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	return object && object->kind == OBJECT_FENCE ? object : NULL;
}

const struct object *handles_buffer_at(const struct handles *handles, const uint8_t *memory)
{
	for (size_t i = 0; i < handles->count; i++) {
		if (handles->slots[i].kind != OBJECT_FREE && handles->slots[i].memory == memory)
			return &handles->slots[i];
	}
	return NULL;
}

bool handles_release(struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	if (!object)
		return false;
	object_finish(object);
	object->kind = OBJECT_FREE;
	object->next_free = handles->first_free;
	handles->first_free = (uint32_t)(object - handles->slots) + 1;
	return true;
}

void handles_finish(struct handles *handles)
{
	for (size_t i = 0; i < handles->count; i++)
		object_finish(&handles->slots[i]);
	free(handles->slots);
}

static bool sync_dma_buf(int fd, uint64_t flags)
{
	struct dma_buf_sync sync = { flags };

	while (ioctl(fd, DMA_BUF_IOCTL_SYNC, &sync) != 0) {
		if (errno != EINTR && errno != EAGAIN)
			return false;
	}
	return true;
}

/*
 * Before Linux 5.3, dma-bufs had no file system of their own, so the fallback is to try
 * DMA_BUF_IOCTL_SYNC on the file descriptor.
 */
bool fd_is_dma_buf(int fd)
{
	struct statfs system;

	if (fstatfs(fd, &system) == 0 && system.f_type == DMA_BUF_MAGIC)
		return true;
	if (!sync_dma_buf(fd, DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ))
		return false;
	return sync_dma_buf(fd, DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ);
}

void handles_begin_access(const struct handles *handles, int32_t handle, bool writing)
{
	struct object *object = find(handles, handle);
	const uint32_t wanted = writing ? DMA_BUF_SYNC_RW : DMA_BUF_SYNC_READ;

	if (!object || object->kind != OBJECT_DMA_BUF || (object->access & wanted) == wanted)
		return;
	handles_end_access(handles, handle);
	if (sync_dma_buf(object->fd, DMA_BUF_SYNC_START | wanted))
		object->access = wanted;
}

void handles_end_access(const struct handles *handles, int32_t handle)
{
	struct object *object = find(handles, handle);

	if (!object || !object->access)
		return;
	sync_dma_buf(object->fd, DMA_BUF_SYNC_END | object->access);
	object->access = 0;
}
