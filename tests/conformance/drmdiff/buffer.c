#include "tests/conformance/drmdiff/buffer.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/card.h"

uint32_t create_dumb(uint32_t size)
{
	/* Each row of the dumb buffer is one 4096-byte page. */
	struct drm_mode_create_dumb create = { .height = (size + 4095) / 4096,
					       .width = 1024,
					       .bpp = 32 };

	if (card_ioctl(DRM_IOCTL_MODE_CREATE_DUMB, &create) != 0)
		return 0;
	return create.handle;
}

static uint32_t pitch_bytes_per_pixel(uint32_t format)
{
	switch (format) {
	case DRM_FORMAT_NV12:
		return 1;
	case DRM_FORMAT_RGB565:
		return 2;
	case DRM_FORMAT_RGB888:
		return 3;
	default:
		return 4;
	}
}

struct drm_mode_fb_cmd2 fb_layout(uint32_t w, uint32_t h, uint32_t format, uint64_t modifier,
				  uint32_t handle)
{
	struct drm_mode_fb_cmd2 fb = {
		.width = w,
		.height = h,
		.pixel_format = format,
		.flags = modifier ? DRM_MODE_FB_MODIFIERS : 0,
		.handles = { handle },
		.pitches = { w * pitch_bytes_per_pixel(format) },
		.modifier = { modifier },
	};

	if (format == DRM_FORMAT_NV12) {
		fb.handles[1] = handle;
		fb.pitches[1] = w;
		fb.offsets[1] = w * h;
	}
	return fb;
}

uint32_t create_fb_with_modifier(const char *name, uint32_t w, uint32_t h, uint32_t format,
				 uint64_t modifier)
{
	const uint32_t afbc_header_room = modifier ? w * h / 8 : 0;
	const uint32_t handle = create_dumb(w * h * 4 + afbc_header_room);
	struct drm_mode_fb_cmd2 fb = fb_layout(w, h, format, modifier, handle);
	const int err = card_ioctl(DRM_IOCTL_MODE_ADDFB2, &fb);

	if (err)
		print_result(err, "making %s", name);
	card_ioctl(DRM_IOCTL_GEM_CLOSE, &(struct drm_gem_close){ .handle = handle });
	return name_object(fb.fb_id, name);
}

uint32_t create_fb(const char *name, uint32_t w, uint32_t h, uint32_t format)
{
	return create_fb_with_modifier(name, w, h, format, DRM_FORMAT_MOD_LINEAR);
}

int export_handle(uint32_t handle, uint32_t flags)
{
	struct drm_prime_handle prime = { .handle = handle, .flags = flags, .fd = -1 };

	if (PROBE(PRIME_HANDLE_TO_FD, &prime, format_text("%u flags=%#x", handle, flags)) != 0)
		return prime.fd;

	const long size = (long)lseek(prime.fd, 0, SEEK_END);

	printf("  cloexec=%d size=%ld\n", fcntl(prime.fd, F_GETFD), size);
	return prime.fd;
}

uint32_t import_fd(const char *label, int fd)
{
	struct drm_prime_handle prime = { .fd = fd };

	if (PROBE(PRIME_FD_TO_HANDLE, &prime, label) == 0)
		printf("  handle=%u\n", prime.handle);
	return prime.handle;
}
