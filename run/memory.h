/*
 * The buffers that a device shares with programs. A program may write to one, or truncate it, at
 * any time, so nothing is drawn from it directly: frames are made from snapshots.
 */
#ifndef RUN_MEMORY_H
#define RUN_MEMORY_H

#include <malidp-sim/device.h>
#include <sys/types.h>

#include "run/snapshot.h"

enum {
	MEMORY_MAX_COUNT = 1024,
	MEMORY_MAX_BYTES = 256 << 20,
};

#define MEMORY_MAX_TOTAL (4ULL << 30)

struct memory {
	struct memory_pool *pool;
	uint32_t slot, holders;
	int fd;
	dev_t file_system;
	ino_t inode;
	size_t size;
	int32_t handle; /* by which the pool's judge knows its size */
	bool read_only;
	uint8_t *map;		 /* NULL if the file could shrink under a mapping */
	struct snapshot *latest; /* or NULL */
};

struct memory_pool {
	struct malidp_device *judge; /* it never draws, so its handles have no real bytes */
	struct memory *slots[MEMORY_MAX_COUNT];
	uint64_t total, n_snapshots;
};

/* Both give the caller a hold, and return 0 or a negative errno: -ENOMEM past a limit. */
/* Zeroed, and rounded up to whole pages. */
int memory_create(struct memory_pool *pool, uint64_t size, struct memory **memory);
/* The caller keeps `fd`. A file that the pool has already gives the same memory. */
int memory_import(struct memory_pool *pool, int fd, struct memory **memory);
struct memory *memory_hold(struct memory *memory);
/* Takes NULL. */
void memory_drop(struct memory *memory);

/* Its bytes now: the same snapshot as before if they have not changed. NULL if out of memory. */
struct snapshot *memory_look(struct memory *memory);
/* Puts back part of a changed copy of its bytes. */
void memory_store(const struct memory *memory, const uint8_t *copy, size_t offset, size_t size);

#endif
