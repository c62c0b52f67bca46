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
	int32_t handle; /* The handle by which the pool's checker knows this bo's size. */
	bool read_only;
	/* The mapped bytes, or NULL if the file could shrink under a mapping. */
	uint8_t *map;
	struct snapshot *latest; /* The most recent snapshot, or NULL. */
};

struct bo_pool {
	/* The device that checks commits. It never draws, so its handles have only sizes. */
	struct malidp_device *checker;
	struct bo *slots[BO_MAX_COUNT];
	uint64_t total, n_snapshots;
};

/*
 * Creates a zeroed bo of whole pages, and gives the caller a reference. Returns 0, or -ENOMEM past
 * one of the limits.
 */
int bo_create(struct bo_pool *pool, uint64_t size, struct bo **bo);
/*
 * Imports a dma-buf or a file, and gives the caller a reference. The caller keeps `fd`, and
 * importing the same file twice gives the same bo. Returns 0 or a negative errno.
 */
int bo_import(struct bo_pool *pool, int fd, struct bo **bo);
struct bo *bo_ref(struct bo *bo);
/* Drops a reference to a bo, which may be NULL. */
void bo_unref(struct bo *bo);

/*
 * Returns a snapshot of the bo's current bytes, or NULL if memory runs out. Unchanged bytes give
 * the previous snapshot. The bo owns the snapshot, so take a reference to keep it.
 */
struct snapshot *bo_take_snapshot(struct bo *bo);
/* Writes `size` bytes at `offset` from a full-size copy into the bo, as write-back does. */
void bo_store(const struct bo *bo, const uint8_t *copy, size_t offset, size_t size);

#endif
