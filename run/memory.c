#include "run/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

enum {
	PAGE = 4096,
	CHUNK = 64 << 10, /* compared at a time */
};

static bool is_dma_buf(int fd)
{
	struct statfs system;

	return fstatfs(fd, &system) == 0 && system.f_type == DMA_BUF_MAGIC;
}

static void map_if_safe(struct memory *memory)
{
	const int seals = fcntl(memory->fd, F_GET_SEALS);

	memory->read_only = (fcntl(memory->fd, F_GETFL) & O_ACCMODE) == O_RDONLY ||
			    (seals > 0 && (seals & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)));
	if (!is_dma_buf(memory->fd) && !(seals > 0 && (seals & F_SEAL_SHRINK)))
		return;

	void *map = mmap(NULL, memory->size, PROT_READ | (memory->read_only ? 0 : PROT_WRITE),
			 MAP_SHARED, memory->fd, 0);
	struct stat status;

	/* It may have shrunk between being measured and being sealed. */
	if (map != MAP_FAILED && seals > 0 &&
	    (fstat(memory->fd, &status) != 0 || (size_t)status.st_size < memory->size))
		munmap(map, memory->size);
	else if (map != MAP_FAILED)
		memory->map = map;
}

/* Takes over `fd`. */
static int add(struct memory_pool *pool, int fd, uint64_t size, struct memory **added)
{
	struct stat status;
	uint32_t slot = 0;

	while (slot < MEMORY_MAX_COUNT && pool->slots[slot])
		slot++;

	const bool room = fd >= 0 && slot < MEMORY_MAX_COUNT && size <= MEMORY_MAX_BYTES &&
			  pool->total + size <= MEMORY_MAX_TOTAL;
	struct memory *memory = room && fstat(fd, &status) == 0 ? malloc(sizeof(*memory)) : NULL;
	const int handle = memory ? malidp_buffer_import(pool->judge, memory, size) : -ENOMEM;

	if (!memory || handle < 0) {
		free(memory);
		if (fd >= 0)
			close(fd);
		return -ENOMEM;
	}
	*memory = (struct memory){
		.pool = pool,
		.slot = slot,
		.holders = 1,
		.fd = fd,
		.file_system = status.st_dev,
		.inode = status.st_ino,
		.size = size,
		.handle = handle,
	};
	map_if_safe(memory);
	pool->total += size;
	*added = pool->slots[slot] = memory;
	return 0;
}

int memory_create(struct memory_pool *pool, uint64_t size, struct memory **memory)
{
	if (size > MEMORY_MAX_BYTES)
		return -ENOMEM;

	const int fd = memfd_create("malidp-sim-buffer", MFD_CLOEXEC | MFD_ALLOW_SEALING);

	size = align_up(size, PAGE);
	if (fd >= 0 && (ftruncate(fd, (off_t)size) != 0 ||
			fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0)) {
		close(fd);
		return -ENOMEM;
	}
	return add(pool, fd, size, memory);
}

int memory_import(struct memory_pool *pool, int fd, struct memory **memory)
{
	struct stat status;

	if (fstat(fd, &status) != 0)
		return -EBADF;
	for (size_t slot = 0; slot < MEMORY_MAX_COUNT; slot++) {
		struct memory *known = pool->slots[slot];

		if (known && known->file_system == status.st_dev && known->inode == status.st_ino) {
			*memory = memory_hold(known);
			return 0;
		}
	}

	/* A dma-buf tells its size only by seeking. */
	const off_t size = is_dma_buf(fd)	     ? lseek(fd, 0, SEEK_END)
			   : S_ISREG(status.st_mode) ? status.st_size
						     : 0;

	if (size <= 0 || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY)
		return -EINVAL;
	return add(pool, fcntl(fd, F_DUPFD_CLOEXEC, 0), (uint64_t)size, memory);
}

struct memory *memory_hold(struct memory *memory)
{
	memory->holders++;
	return memory;
}

void memory_drop(struct memory *memory)
{
	if (!memory || --memory->holders > 0)
		return;
	memory->pool->slots[memory->slot] = NULL;
	memory->pool->total -= memory->size;
	malidp_handle_release(memory->pool->judge, memory->handle);
	if (memory->map)
		munmap(memory->map, memory->size);
	close(memory->fd);
	snapshot_drop(memory->latest);
	free(memory);
}

/* Only a real dma-buf knows this call. */
static void sync_caches(const struct memory *memory, uint64_t flags)
{
	ioctl(memory->fd, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ flags });
}

/* What a truncated file has lost reads as zeros. */
static const uint8_t *read_chunk(const struct memory *memory, size_t offset, size_t size,
				 uint8_t spare[static CHUNK])
{
	if (memory->map)
		return memory->map + offset;

	const ssize_t got = pread(memory->fd, spare, size, (off_t)offset);
	const size_t kept = (size_t)MAX(got, 0);

	memset(spare + kept, 0, size - kept);
	return spare;
}

struct snapshot *memory_look(struct memory *memory)
{
	struct snapshot *old = memory->latest;
	uint8_t spare[CHUNK];
	size_t same = 0;

	sync_caches(memory, DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ);
	for (size_t n; old && same < memory->size; same += n) {
		n = MIN(memory->size - same, CHUNK);
		if (memcmp(read_chunk(memory, same, n, spare), old->data + same, n) != 0)
			break;
	}

	struct snapshot *now = old && (same == memory->size || old->holders == 1)
				       ? old
				       : snapshot_create(NULL, memory->size);

	if (now && same < memory->size) {
		for (size_t at = now == old ? same : 0, n; at < memory->size; at += n) {
			n = MIN(memory->size - at, CHUNK);
			memcpy(now->data + at, read_chunk(memory, at, n, spare), n);
		}
		now->serial = ++memory->pool->n_snapshots;
	}
	sync_caches(memory, DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ);
	if (now != old)
		snapshot_drop(old);
	return memory->latest = now;
}

void memory_store(const struct memory *memory, const uint8_t *copy, size_t offset, size_t size)
{
	if (memory->read_only)
		return;
	sync_caches(memory, DMA_BUF_SYNC_START | DMA_BUF_SYNC_WRITE);
	if (memory->map)
		memcpy(memory->map + offset, copy + offset, size);
	else if (pwrite(memory->fd, copy + offset, size, (off_t)offset) < 0)
		errno = 0; /* the program has made its own buffer unwritable, and gets no frame */
	sync_caches(memory, DMA_BUF_SYNC_END | DMA_BUF_SYNC_WRITE);
}
