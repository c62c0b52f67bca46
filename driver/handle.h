/* A device's buffers and fences, known to the caller by handle. */
#ifndef DRIVER_HANDLE_H
#define DRIVER_HANDLE_H

#include "sim/state.h"

enum object_kind {
	OBJECT_FREE,
	OBJECT_FENCE,
	OBJECT_ALLOCATED,
	OBJECT_BORROWED,
	OBJECT_MAPPED,
	OBJECT_DMA_BUF,	  /* mapped too */
	OBJECT_SIZE_ONLY, /* a buffer with no memory, for a device that only checks commits */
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
	uint32_t next_free; /* a slot number plus one */
	uint8_t *memory;
	size_t size;
	bool read_only;
	int fd;		 /* our own, for a dma-buf */
	uint32_t access; /* the DMA_BUF_SYNC_ directions that it is open for */
	enum buffer_origin origin;
	struct hw_content content; /* a scene fills this in; `generated` goes by the origin */
	int64_t signal_ns;
};

struct handles {
	struct object *slots;
	size_t count, capacity;
	uint32_t first_free; /* a slot number plus one */
};

/* Takes over the object and returns its handle, or frees what it owns and returns -ENOMEM. */
int handles_add(struct handles *handles, struct object object);
/* NULL unless the handle is live and of that sort. The pointer lasts until the next add. */
struct object *handles_buffer(const struct handles *handles, int32_t handle);
struct object *handles_fence(const struct handles *handles, int32_t handle);
/* The buffer whose bytes start there, or NULL. */
const struct object *handles_buffer_at(const struct handles *handles, const uint8_t *memory);
bool handles_release(struct handles *handles, int32_t handle);
void handles_finish(struct handles *handles);

bool fd_is_dma_buf(int fd);
/*
 * These go round any use of a buffer's bytes, so that a dma-buf's caches are kept right. Both pass
 * over other handles, and may be repeated.
 */
void handles_begin_access(const struct handles *handles, int32_t handle, bool writing);
void handles_end_access(const struct handles *handles, int32_t handle);

#endif
