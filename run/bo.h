/*
 * The buffers that a device shares with programs. A program may write to one, or truncate it, at
 * any time, so nothing is drawn from it directly: frames are made from snapshots.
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
	int32_t handle; /* by which the pool's judge knows its size */
	bool read_only;
	uint8_t *map;		 /* NULL if the file could shrink under a mapping */
	struct snapshot *latest; /* or NULL */
};

struct bo_pool {
	struct malidp_device *checker; /* it never draws, so its handles have no real bytes */
	struct bo *slots[BO_MAX_COUNT];
	uint64_t total, n_snapshots;
};

/* Both give the caller a hold, and return 0 or a negative errno: -ENOMEM past a limit. */
/* Zeroed, and rounded up to whole pages. */
int bo_create(struct bo_pool *pool, uint64_t size, struct bo **bo);
/* The caller keeps `fd`. A file that the pool has already gives the same memory. */
int bo_import(struct bo_pool *pool, int fd, struct bo **bo);
struct bo *bo_ref(struct bo *bo);
/* Takes NULL. */
void bo_unref(struct bo *bo);

/* Its bytes now: the same snapshot as before if they have not changed. NULL if out of memory. */
struct snapshot *bo_take_snapshot(struct bo *bo);
/* Puts back part of a changed copy of its bytes. */
void bo_store(const struct bo *bo, const uint8_t *copy, size_t offset, size_t size);

#endif
