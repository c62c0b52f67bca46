/*
 * Buffer objects (bos) are the memory that the device shares with programs. A program may write to
 * a bo, or truncate it, at any time, so frames are drawn from snapshots and never from the bo
 * itself.
 */
#ifndef RUN_BO_H
#define RUN_BO_H

#include <malidp-sim/device.h>
#include <sys/types.h>

#include "run/snapshot.h"

enum {
	BO_MAX_COUNT = 1024,
	BO_MAX_BYTES = 256 << 20,
};

#define BO_MAX_TOTAL (4ULL << 30)

struct bo {
	struct bo_pool *pool;
	uint32_t slot, refcount;
	int fd;
	dev_t file_system;
	ino_t inode;
	size_t size;
	/* The buffer's handle on the device that checks commits, which knows only its size. */
	int32_t handle;
	bool read_only;
	/* The buffer's mapped bytes, or NULL if its file could shrink under a mapping. */
	uint8_t *map;
	struct snapshot *latest; /* The most recent copy of the buffer's bytes, or NULL. */
};

struct bo_pool {
	/*
	 * The simulated device that checks commits. It never draws, so it knows only the size of
	 * each buffer.
	 */
	struct malidp_device *checker;
	struct bo *slots[BO_MAX_COUNT];
	uint64_t total, n_snapshots;
};

/*
 * Creates a zeroed buffer object of whole pages, and gives the caller a reference. Returns 0, or
 * -ENOMEM past a limit on the number or size of buffers.
 */
int bo_create(struct bo_pool *pool, uint64_t size, struct bo **bo);
/*
 * Imports a dma-buf or a file as a buffer object, and gives the caller a reference. The caller
 * keeps `fd`, and importing the same file twice gives the same object. Returns 0 or a negative
 * errno.
 */
int bo_import(struct bo_pool *pool, int fd, struct bo **bo);
struct bo *bo_ref(struct bo *bo);
/* Drops a reference to a buffer object, which may be NULL. */
void bo_unref(struct bo *bo);

/*
 * Returns a snapshot of a buffer object's current bytes, or NULL if memory runs out. Unchanged
 * bytes give the previous snapshot. The buffer object owns the snapshot, so take a reference to
 * keep it.
 */
struct snapshot *bo_take_snapshot(struct bo *bo);
/*
 * Copies `size` bytes at `offset` into a buffer object, from the same offset in `copy`, which is as
 * large as the buffer. Write-back stores its pixels this way.
 */
void bo_store(const struct bo *bo, const uint8_t *copy, size_t offset, size_t size);

#endif
