/* The table that maps a device's integer handles to its buffers and fences. */
#ifndef DRIVER_HANDLE_H
#define DRIVER_HANDLE_H

#include "sim/state.h"

enum object_kind {
	OBJECT_FREE,
	OBJECT_FENCE,
	OBJECT_ALLOCATED,
	OBJECT_BORROWED,
	OBJECT_MAPPED,
	/*
	 * A dma-buf, which is mapped like OBJECT_MAPPED, and synchronised with DMA_BUF_IOCTL_SYNC
	 * around each access.
	 */
	OBJECT_DMA_BUF,
	/* A buffer with a size but no memory, for a device that only checks commits. */
	OBJECT_SIZE_ONLY,
};

/* Who wrote a buffer's bytes, which some diagnostics take into account. */
enum buffer_origin {
	ORIGIN_CALLER,
	ORIGIN_RAW_FILE,
	ORIGIN_SIMULATOR,
};

struct object {
	enum object_kind kind;
	uint32_t generation;
	/*
	 * The index of the handle table's next free element plus one, or 0 at the end of the free
	 * list.
	 */
	uint32_t next_free;
	uint8_t *memory;
	size_t size;
	bool read_only;
	/* For a dma-buf, a duplicate of its file descriptor, which the handle table owns. */
	int fd;
	/* The DMA_BUF_SYNC_* directions of the CPU access in progress, or 0 if there is none. */
	uint32_t access;
	enum buffer_origin origin;
	/*
	 * What a scene file says about the buffer's contents. Its `generated` member is unused
	 * here, because the buffer's `origin` says whether the simulator generated the contents.
	 */
	struct hw_content content;
	int64_t signal_ns;
};

struct handles {
	struct object *slots;
	size_t count, capacity;
	/* The index of the handle table's first free element plus one, or 0 if none is free. */
	uint32_t first_free;
};

/*
 * Adds a buffer or fence to the handle table, which takes ownership, and returns its handle. On
 * failure, frees the object's resources and returns -ENOMEM.
 */
int handles_add(struct handles *handles, struct object object);
/*
 * Returns the buffer for a handle, or NULL if the handle is not a valid buffer handle. The table
 * owns the object, and the pointer is valid until the next handles_add().
 */
struct object *handles_buffer(const struct handles *handles, int32_t handle);
/* Returns the fence for a handle, or NULL. The pointer is valid until the next handles_add(). */
struct object *handles_fence(const struct handles *handles, int32_t handle);
/* Returns the buffer whose memory starts at the given address, or NULL. */
const struct object *handles_buffer_at(const struct handles *handles, const uint8_t *memory);
/* Frees a handle and the resources that its object owns. Returns false for an invalid handle. */
bool handles_release(struct handles *handles, int32_t handle);
void handles_finish(struct handles *handles);

bool fd_is_dma_buf(int fd);
/*
 * Call handles_begin_access() before using a buffer's memory and handles_end_access() afterwards,
 * to keep a dma-buf's caches coherent. The calls ignore handles that are not dma-bufs, and may be
 * repeated.
 */
void handles_begin_access(const struct handles *handles, int32_t handle, bool writing);
void handles_end_access(const struct handles *handles, int32_t handle);

#endif
