/* GEM handles: creating and mapping dumb buffers, and PRIME import and export. */
#include <errno.h>
#include <fcntl.h>

#include "run/drm/card.h"

/* The first fake offset that MAP_DUMB returns. Each buffer has a range of BO_MAX_BYTES offsets. */
#define MAP_START (1ULL << 32)

struct bo *card_lookup_bo(const struct card_file *file, uint32_t handle)
{
	return handle - 1 < CARD_MAX_HANDLES ? file->handles[handle - 1] : NULL;
}

/*
 * Returns a file's first GEM handle for a buffer object, or its first free handle if `bo` is NULL.
 * Returns 0 if there is no such handle.
 */
static int find_handle(const struct card_file *file, const struct bo *bo)
{
	for (int i = 0; i < CARD_MAX_HANDLES; i++) {
		if (file->handles[i] == bo)
			return i + 1;
	}
	return 0;
}

int card_add_handle(struct card_file *file, struct bo *bo)
{
	const int handle = find_handle(file, NULL);

	if (!handle)
		return -ENOSPC;
	file->handles[handle - 1] = bo_ref(bo);
	return handle;
}

int card_mode_create_dumb_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_create_dumb *dumb = arg;
	const uint64_t pitch = align_up(div_up((uint64_t)dumb->width * dumb->bpp, 8),
					file->card->product->rotated_pitch_align);
	const uint64_t size = mul_sat(pitch, dumb->height);
	/* The DRM core rounds bpp up to bytes, and the size in whole pages must fit in 32 bits. */
	const uint64_t core_size =
		mul_sat((uint64_t)((dumb->bpp + 7) / 8) * dumb->width, dumb->height);
	struct bo *bo;

	if (core_size == 0 || core_size > UINT32_MAX - 4095 || size > UINT32_MAX)
		return -EINVAL;

	const int err = bo_create(&file->card->screen->pool, size, &bo);

	if (err)
		return err;

	const int handle = card_add_handle(file, bo);

	bo_unref(bo);
	if (handle < 0)
		return handle;
	dumb->handle = (uint32_t)handle;
	dumb->pitch = (uint32_t)pitch;
	dumb->size = size;
	return 0;
}

int card_mode_map_dumb_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	struct drm_mode_map_dumb *map = arg;
	const struct bo *bo = card_lookup_bo(file, map->handle);

	if (!bo)
		return -ENOENT;
	map->offset = MAP_START + (uint64_t)bo->slot * BO_MAX_BYTES;
	return 0;
}

int card_mmap(void *opened, uint64_t offset, uint64_t size)
{
	const struct card_file *file = opened;
	const uint64_t slot = (offset - MAP_START) / BO_MAX_BYTES;
	const struct bo *bo = slot < BO_MAX_COUNT ? file->card->screen->pool.slots[slot] : NULL;

	if (!bo || offset % BO_MAX_BYTES != 0 || size > align_up(bo->size, 4096))
		return -EINVAL;
	if (!find_handle(file, bo))
		return -EACCES;
	return bo->fd;
}

/* The handler of GEM_CLOSE also serves MODE_DESTROY_DUMB, as both structs start with the handle. */
int card_gem_close_ioctl(struct card_file *file, struct call *call UNUSED, void *arg)
{
	const uint32_t handle = ((const struct drm_gem_close *)arg)->handle;
	struct bo *bo = card_lookup_bo(file, handle);

	if (!bo)
		return -EINVAL;
	file->handles[handle - 1] = NULL;
	bo_unref(bo);
	return 0;
}

int card_prime_handle_to_fd_ioctl(struct card_file *file, struct call *call, void *arg)
{
	const struct drm_prime_handle *prime = arg;
	const struct bo *bo = card_lookup_bo(file, prime->handle);

	if (prime->flags & ~(uint32_t)(DRM_CLOEXEC | DRM_RDWR))
		return -EINVAL;
	if (!bo)
		return -ENOENT;
	return call_give_fd(call, bo->fd, call->argument + offsetof(struct drm_prime_handle, fd),
			    prime->flags & DRM_CLOEXEC);
}

int card_prime_fd_to_handle_ioctl(struct card_file *file, struct call *call, void *arg)
{
	struct drm_prime_handle *prime = arg;
	const int fd = call_take_fd(call, prime->fd);
	struct bo *bo;

	if (fd < 0)
		return fd;

	const int err = bo_import(&file->card->screen->pool, fd, &bo);

	if (err)
		return err;

	/* Importing a buffer that the file already has gives the existing GEM handle. */
	int handle = find_handle(file, bo);

	if (!handle)
		handle = card_add_handle(file, bo);
	bo_unref(bo);
	if (handle < 0)
		return handle;
	prime->handle = (uint32_t)handle;
	return 0;
}
