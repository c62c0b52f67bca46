#include "tests/conformance/drmdiff/card.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct probed_card card;

int try_ioctl(int fd, unsigned long request, void *arg)
{
	if (ioctl(fd, request, arg) != 0)
		return errno;
	return 0;
}

int card_ioctl(unsigned long request, void *arg)
{
	return try_ioctl(card.fd, request, arg);
}

int probe_ioctl(unsigned long request, const char *name, void *arg, const char *label)
{
	return print_result(card_ioctl(request, arg), "%s %s", name, label);
}

int set_client_cap(uint64_t capability, uint64_t value)
{
	struct drm_set_client_cap cap = { .capability = capability, .value = value };

	return card_ioctl(DRM_IOCTL_SET_CLIENT_CAP, &cap);
}

int open_legacy_client(void)
{
	card.fd = open("/dev/dri/card0", O_RDWR | O_CLOEXEC);
	if (card.fd < 0)
		exit(print_result(errno, "open"));
	return card.fd;
}

int open_atomic_client(void)
{
	open_legacy_client();
	set_client_cap(DRM_CLIENT_CAP_ATOMIC, 1);
	set_client_cap(DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1);
	return card.fd;
}

void discover_objects(void)
{
	uint32_t connectors[2] = { 0 }, encoders[2] = { 0 };
	struct drm_mode_card_res resources = {
		.crtc_id_ptr = user_ptr(&card.crtc),
		.connector_id_ptr = user_ptr(connectors),
		.encoder_id_ptr = user_ptr(encoders),
		.count_crtcs = 1,
		.count_connectors = ARRAY_SIZE(connectors),
		.count_encoders = ARRAY_SIZE(encoders),
	};
	struct drm_mode_get_plane_res plane_resources = {
		.plane_id_ptr = user_ptr(card.planes),
		.count_planes = N_PLANES,
	};

	card_ioctl(DRM_IOCTL_MODE_GETRESOURCES, &resources);
	card_ioctl(DRM_IOCTL_MODE_GETPLANERESOURCES, &plane_resources);

	/* mali-dp registers its write-back connector before the transmitter adds the monitor's. */
	card.writeback = name_object(connectors[0], "wb");
	card.writeback_encoder = name_object(encoders[0], "wb-enc");
	card.hdmi = name_object(connectors[1], "hdmi");
	card.hdmi_encoder = name_object(encoders[1], "hdmi-enc");

	card.objects[0] = name_object(card.crtc, "crtc");
	for (int i = 0; i < N_PLANES; i++)
		card.objects[1 + i] = name_object(card.planes[i], format_text("plane%d", i));
	card.objects[1 + N_PLANES] = card.hdmi;
	card.objects[2 + N_PLANES] = card.writeback;
}

bool is_readable(int fd, int timeout_ms)
{
	struct pollfd pollfd = { .fd = fd, .events = POLLIN };

	return poll(&pollfd, 1, timeout_ms) > 0;
}

void print_events(int n_expected)
{
	for (int i = 0; is_readable(card.fd, i < n_expected ? PATIENCE_MS : 0); i++) {
		struct drm_event_vblank event;

		if (read(card.fd, &event, sizeof(event)) <= 0)
			return;

		/*
		 * A struct drm_event_crtc_sequence has the size of a vblank event, but no CRTC id.
		 */
		const bool has_crtc = event.base.type != DRM_EVENT_CRTC_SEQUENCE;

		printf("  event type=%u length=%u data=%llu crtc=%s\n", event.base.type,
		       event.base.length, event.user_data,
		       has_crtc ? object_name(event.crtc_id) : "-");
	}
}
