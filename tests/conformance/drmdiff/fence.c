#include "tests/conformance/drmdiff/fence.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/card.h"

/* The kernel exports no header for the ioctls of sw_sync, its debugging timeline. */
struct sw_sync_create_fence {
	uint32_t value;
	char name[32];
	int32_t fence;
};

#define SW_SYNC_IOC_CREATE_FENCE _IOWR('W', 0, struct sw_sync_create_fence)
#define SW_SYNC_IOC_INC _IOW('W', 1, uint32_t)

/* The fd of the sw_sync timeline of the most recent fence, or -1 if sw_sync is not available. */
static int timeline = -1;

int create_fence(void)
{
	struct sw_sync_create_fence create = { .value = 1 };

	timeline = open("/sys/kernel/debug/sync/sw_sync", O_RDWR);
	if (timeline < 0)
		return eventfd(0, 0);
	if (try_ioctl(timeline, SW_SYNC_IOC_CREATE_FENCE, &create) != 0)
		return eventfd(0, 0);
	return create.fence;
}

static bool advance_timeline(void)
{
	uint32_t increment = 1;

	if (timeline < 0)
		return false;
	return try_ioctl(timeline, SW_SYNC_IOC_INC, &increment) == 0;
}

void signal_fence(int fence)
{
	if (!advance_timeline())
		eventfd_write(fence, 1);
	puts("the fence signals");
}

static void print_fence(const char *label, int fence, int timeout_ms)
{
	if (fence < 0)
		printf("  %s %d\n", label, fence);
	else
		printf("  %s %s\n", label,
		       is_readable(fence, timeout_ms) ? "signalled" : "pending");
}

void peek_fence(const char *label, int *fence)
{
	print_fence(label, *fence, 0);
	if (*fence < 0)
		*fence = FENCE_UNWRITTEN;
}

void finish_fence(const char *label, int *fence, int timeout_ms)
{
	print_fence(label, *fence, timeout_ms);
	if (*fence >= 0)
		close(*fence);
	*fence = FENCE_UNWRITTEN;
}
