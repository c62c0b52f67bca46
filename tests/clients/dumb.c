#include "tests/clients/dumb.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <xf86drm.h>

void give_up(const char *what)
{
	perror(what);
	exit(1);
}

int open_card(void)
{
	const int card = open("/dev/dri/card0", O_RDWR | O_CLOEXEC);

	if (card < 0)
		give_up("/dev/dri/card0");
	return card;
}

struct dumb dumb_create(int card, uint32_t width, uint32_t height)
{
	struct drm_mode_create_dumb create = { .width = width, .height = height, .bpp = 32 };

	if (drmIoctl(card, DRM_IOCTL_MODE_CREATE_DUMB, &create) != 0)
		give_up("CREATE_DUMB");

	struct drm_mode_map_dumb map = { .handle = create.handle };

	if (drmIoctl(card, DRM_IOCTL_MODE_MAP_DUMB, &map) != 0)
		give_up("MAP_DUMB");

	void *pixels = mmap(NULL, create.size, PROT_READ | PROT_WRITE, MAP_SHARED, card,
			    (off_t)map.offset);

	if (pixels == MAP_FAILED)
		give_up("mmap");
	return (struct dumb){ create.handle, create.pitch, pixels };
}
