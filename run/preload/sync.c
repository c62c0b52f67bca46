/* The ioctls of dma-bufs and fences, for the memfds and eventfds that stand in for them. */
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "run/preload/preload.h"

/* Android's staging sync driver, whose fences ADF uses, had SYNC_IOC_WAIT. Mainline does not. */
#define SYNC_IOC_WAIT _IOW(SYNC_IOC_MAGIC, 0, int32_t)

/*
 * Copies memory through a pipe, so that a bad pointer gives -EFAULT. Returns 0 or a negative errno.
 */
static int checked_copy(void *to, const void *from, size_t size)
{
	int ends[2];

	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
		return -errno;

	int status = -EFAULT;

	if (NEXT(write)(ends[1], from, size) != (ssize_t)size)
		goto out;
	if (NEXT(read)(ends[0], to, size) == (ssize_t)size)
		status = 0;
out:
	close(ends[0]);
	close(ends[1]);
	return status;
}

static int sync_buffer(const void *argument)
{
	struct dma_buf_sync sync = { 0 };
	const int status = checked_copy(&sync, argument, sizeof(sync));

	if (status)
		return status;
	if (sync.flags & ~(uint64_t)DMA_BUF_SYNC_VALID_FLAGS_MASK)
		return -EINVAL;
	if (!(sync.flags & DMA_BUF_SYNC_RW))
		return -EINVAL;
	return 0;
}

/*
 * Answers SYNC_IOC_FILE_INFO. An eventfd keeps no signal time, so the timestamp is the current
 * time.
 */
static int describe_fence(int fd, void *argument)
{
	struct sync_file_info file = { 0 };
	int status = checked_copy(&file, argument, sizeof(file));
	struct timespec now;

	if (status)
		return status;
	if (file.flags || file.pad)
		return -EINVAL;
	clock_gettime(CLOCK_MONOTONIC, &now);

	const bool signalled = poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0) > 0;
	const struct sync_fence_info fence = {
		.obj_name = "malidp-sim",
		.driver_name = "mali-dp",
		.status = signalled,
		.timestamp_ns = signalled ? wire_time_ns(now) : 0,
	};

	if (file.num_fences) {
		// NOLINTNEXTLINE(performance-no-int-to-ptr)
		status = checked_copy((void *)(uintptr_t)file.sync_fence_info, &fence,
				      sizeof(fence));
		if (status)
			return status;
	}
	memcpy(file.name, fence.obj_name, sizeof(file.name));
	file.status = signalled;
	file.num_fences = 1;
	return checked_copy(argument, &file, sizeof(file));
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)(wire_time_ns(now) / 1000000);
}

/* Answers SYNC_IOC_WAIT, whose argument points to a timeout in ms that is negative for no limit. */
static int wait_for_fence(int fd, const void *argument)
{
	int32_t timeout_ms = 0;
	int ready = checked_copy(&timeout_ms, argument, sizeof(timeout_ms));

	if (ready < 0)
		return ready;

	const int64_t deadline_ms = now_ms() + timeout_ms;

	while ((ready = poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, timeout_ms)) < 0) {
		if (errno != EINTR)
			return -errno;

		const int64_t left_ms = deadline_ms - now_ms();

		if (timeout_ms > 0)
			timeout_ms = left_ms > 0 ? (int32_t)left_ms : 0;
	}
	return ready ? 0 : -ETIME;
}

static bool fd_is(int fd, const char *name)
{
	char target[64];

	if (!*config_root())
		return false;
	if (!fd_path(fd, target, sizeof(target)))
		return false;
	return strcmp(target, name) == 0;
}

int sync_ioctl(int fd, uint32_t request, void *argument)
{
	if (request == DMA_BUF_IOCTL_SYNC && fd_is(fd, "/memfd:malidp-sim-buffer (deleted)"))
		return sync_buffer(argument);
	if (request == SYNC_IOC_FILE_INFO && fd_is(fd, "anon_inode:[eventfd]"))
		return describe_fence(fd, argument);
	if (request == SYNC_IOC_WAIT && config_has_adf() && fd_is(fd, "anon_inode:[eventfd]"))
		return wait_for_fence(fd, argument);
	return -ENOTTY;
}
