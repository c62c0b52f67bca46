#include "run/bo.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/device.h"

enum {
	PAGE = 4096,
	/* A buffer object is compared with its last snapshot this many bytes at a time. */
	CHUNK = 64 << 10,
};

/*
 * Maps a buffer object if its file cannot shrink, since a mapping of a truncated file raises
 * SIGBUS.
 */
static void map_if_safe(struct bo *bo)
{
	const int seals = fcntl(bo->fd, F_GET_SEALS);

	bo->read_only = (fcntl(bo->fd, F_GETFL) & O_ACCMODE) == O_RDONLY ||
			(seals > 0 && (seals & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)));
	if (!fd_is_dma_buf(bo->fd) && !(seals > 0 && (seals & F_SEAL_SHRINK)))
		return;

	void *map = mmap(NULL, bo->size, PROT_READ | (bo->read_only ? 0 : PROT_WRITE), MAP_SHARED,
			 bo->fd, 0);
	struct stat status;

	if (map == MAP_FAILED)
		return;
	/*
	 * The buffer's memfd may have shrunk after its size was read and before it got
	 * F_SEAL_SHRINK.
	 */
	if (seals > 0 && (fstat(bo->fd, &status) != 0 || (size_t)status.st_size < bo->size)) {
		munmap(map, bo->size);
		return;
	}
	bo->map = map;
}

/* Adds a buffer object for `fd` to the pool, and takes ownership of `fd`. Returns 0 or -ENOMEM. */
static int add(struct bo_pool *pool, int fd, uint64_t size, struct bo **added)
{
	const struct object size_only = { .kind = OBJECT_SIZE_ONLY, .size = size };
	struct stat status;
	struct bo *bo = NULL;
	uint32_t slot = 0;

	while (slot < BO_MAX_COUNT && pool->slots[slot])
		slot++;
	if (slot == BO_MAX_COUNT || size > BO_MAX_BYTES || pool->total + size > BO_MAX_TOTAL)
		goto error;
	if (fstat(fd, &status) != 0)
		goto error;
	bo = malloc(sizeof(*bo));
	if (!bo)
		goto error;

	const int handle = handles_add(&pool->checker->handles, size_only);

	if (handle < 0)
		goto error;
	*bo = (struct bo){
		.pool = pool,
		.slot = slot,
		.refcount = 1,
		.fd = fd,
		.file_system = status.st_dev,
		.inode = status.st_ino,
		.size = size,
		.handle = handle,
	};
	map_if_safe(bo);
	pool->total += size;
	*added = pool->slots[slot] = bo;
	return 0;

error:
	free(bo);
	close(fd);
	return -ENOMEM;
}

int bo_create(struct bo_pool *pool, uint64_t size, struct bo **bo)
{
	if (size > BO_MAX_BYTES)
		return -ENOMEM;

	const int fd = memfd_create("malidp-sim-buffer", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	if (fd < 0)
		return -ENOMEM;
	size = align_up(size, PAGE);
	if (ftruncate(fd, (off_t)size) != 0 ||
	    fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
		close(fd);
		return -ENOMEM;
	}
	return add(pool, fd, size, bo);
}

int bo_import(struct bo_pool *pool, int fd, struct bo **bo)
{
	struct stat status;

	if (fstat(fd, &status) != 0)
		return -EBADF;
	for (size_t slot = 0; slot < BO_MAX_COUNT; slot++) {
		struct bo *known = pool->slots[slot];

		if (known && known->file_system == status.st_dev && known->inode == status.st_ino) {
			*bo = bo_ref(known);
			return 0;
		}
	}

	off_t size = S_ISREG(status.st_mode) ? status.st_size : 0;

	/* A dma-buf reports its size only through lseek(). */
	if (fd_is_dma_buf(fd))
		size = lseek(fd, 0, SEEK_END);
	if (size <= 0 || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY)
		return -EINVAL;

	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);

	if (copy < 0)
		return -ENOMEM;
	return add(pool, copy, (uint64_t)size, bo);
}

struct bo *bo_ref(struct bo *bo)
{
	bo->refcount++;
	return bo;
}

void bo_unref(struct bo *bo)
{
	if (!bo)
		return;
	assert(bo->refcount > 0);
	if (--bo->refcount > 0)
		return;
	bo->pool->slots[bo->slot] = NULL;
	bo->pool->total -= bo->size;
	malidp_handle_release(bo->pool->checker, bo->handle);
	if (bo->map)
		munmap(bo->map, bo->size);
	close(bo->fd);
	snapshot_unref(bo->latest);
	free(bo);
}

/*
 * Brackets CPU access with DMA_BUF_IOCTL_SYNC, which fails harmlessly on a memfd or a plain file.
 */
static void sync_caches(const struct bo *bo, uint64_t flags)
{
	ioctl(bo->fd, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ flags });
}

/*
 * Returns a buffer object's bytes at `offset`. Bytes that the program has truncated away read as
 * zeros.
 */
static const uint8_t *read_chunk(const struct bo *bo, size_t offset, size_t size,
				 uint8_t spare[static CHUNK])
{
	if (bo->map)
		return bo->map + offset;

	const ssize_t got = pread(bo->fd, spare, size, (off_t)offset);
	const size_t kept = (size_t)MAX(got, 0);

	memset(spare + kept, 0, size - kept);
	return spare;
}

struct snapshot *bo_take_snapshot(struct bo *bo)
{
	struct snapshot *old = bo->latest;
	uint8_t spare[CHUNK];
	size_t same = 0;

	sync_caches(bo, DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ);
	for (size_t n; old && same < bo->size; same += n) {
		n = MIN(bo->size - same, CHUNK);
		if (memcmp(read_chunk(bo, same, n, spare), old->data + same, n) != 0)
			break;
	}

	struct snapshot *now = old;

	/* A snapshot that only its buffer object refers to can be updated in place. */
	if (!old || (same < bo->size && old->refcount > 1))
		now = snapshot_create(NULL, bo->size);
	if (now && same < bo->size) {
		for (size_t at = now == old ? same : 0, n; at < bo->size; at += n) {
			n = MIN(bo->size - at, CHUNK);
			memcpy(now->data + at, read_chunk(bo, at, n, spare), n);
		}
		now->serial = ++bo->pool->n_snapshots;
	}
	sync_caches(bo, DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ);
	if (now != old)
		snapshot_unref(old);
	return bo->latest = now;
}

void bo_store(const struct bo *bo, const uint8_t *copy, size_t offset, size_t size)
{
	if (bo->read_only)
		return;
	sync_caches(bo, DMA_BUF_SYNC_START | DMA_BUF_SYNC_WRITE);
	if (bo->map)
		memcpy(bo->map + offset, copy + offset, size);
	else if (pwrite(bo->fd, copy + offset, size, (off_t)offset) < 0)
		/* The program made its own buffer unwritable, so it loses the write-back pixels. */
		errno = 0;
	sync_caches(bo, DMA_BUF_SYNC_END | DMA_BUF_SYNC_WRITE);
}
