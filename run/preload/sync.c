/* The ioctls of dma-bufs and fences, for the memfds and eventfds that stand in for them. */
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "run/preload/preload.h"

/* Through a pipe, so that a bad pointer is an error. Returns 0 or a negative errno. */
static int copy(void *to, const void *from, size_t size)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
		return -errno;

	const bool whole = NEXT(write)(ends[1], from, size) == (ssize_t)size &&
			   NEXT(read)(ends[0], to, size) == (ssize_t)size;

	close(ends[0]);
	close(ends[1]);
	return whole ? 0 : -EFAULT;
}

static int sync_buffer(const void *argument)
{
	struct dma_buf_sync sync = { 0 };
	const int status = copy(&sync, argument, sizeof(sync));

	if (status)
		return status;
	return (sync.flags & ~(uint64_t)DMA_BUF_SYNC_VALID_FLAGS_MASK) ||
			       !(sync.flags & DMA_BUF_SYNC_RW)
		       ? -EINVAL
		       : 0;
}

/* An eventfd does not know when it was signalled, so the time given is that of the question. */
static int describe_fence(int fd, void *argument)
{
	struct sync_file_info file = { 0 };
	int status = copy(&file, argument, sizeof(file));
	struct timespec now;

	if (status || file.flags || file.pad)
		return status ? status : -EINVAL;
	clock_gettime(CLOCK_MONOTONIC, &now);

	const bool signalled = poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0) > 0;
	const struct sync_fence_info fence = {
		.obj_name = "malidp-sim",
		.driver_name = "mali-dp",
		.status = signalled,
		.timestamp_ns = signalled ? now.tv_sec * 1000000000ULL + now.tv_nsec : 0,
	};

	if (file.num_fences)
		// NOLINTNEXTLINE(performance-no-int-to-ptr)
		status = copy((void *)(uintptr_t)file.sync_fence_info, &fence, sizeof(fence));
	memcpy(file.name, fence.obj_name, sizeof(file.name));
	file.status = signalled;
	file.num_fences = 1;
	return status ? status : copy(argument, &file, sizeof(file));
}

static bool fd_is(int fd, const char *name)
{
	char target[64];

	return *world_root() && fd_target(fd, target, sizeof(target)) && !strcmp(target, name);
}

int sync_ioctl(int fd, uint32_t request, void *argument)
{
	if (request == DMA_BUF_IOCTL_SYNC && fd_is(fd, "/memfd:malidp-sim-buffer (deleted)"))
		return sync_buffer(argument);
	if (request == SYNC_IOC_FILE_INFO && fd_is(fd, "anon_inode:[eventfd]"))
		return describe_fence(fd, argument);
	return -ENOTTY;
}
