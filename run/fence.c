#include "run/fence.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

int fence_create(void)
{
	const int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE);

	return fd >= 0 ? fd : -ENOMEM;
}

bool fence_has_signalled(int fd)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, 0) != 0;
}

void fence_signal(int fd)
{
	if (fd < 0)
		return;
	/*
	 * A large eventfd count stays signalled even if the program reads the fence. The write is
	 * skipped if the program has filled the count, since it could block.
	 */
	if (!fence_has_signalled(fd))
		eventfd_write(fd, UINT32_MAX);
	close(fd);
}
