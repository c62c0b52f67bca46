/* Cases on WAIT_VBLANK, the CRTC sequence ioctls, and reading events from the DRM file. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/state.h"
#include "tests/conformance/drmdiff/vblank.h"

static void case_vblank(void)
{
	/*
	 * mali-dp rejects these bits, which select other CRTCs or features that Linux does not
	 * have.
	 */
	static const uint32_t unsupported_bits[] = {
		1 << _DRM_VBLANK_HIGH_CRTC_SHIFT,
		0x40,
		_DRM_VBLANK_FLIP,
		_DRM_VBLANK_SECONDARY,
		_DRM_VBLANK_SIGNAL,
	};
	const uint32_t start = wait_vblank("now", _DRM_VBLANK_RELATIVE, 0).sequence;
	const struct drm_wait_vblank_reply later = wait_vblank("two on", _DRM_VBLANK_RELATIVE, 2);
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	printf("  later=%d monotonic=%d\n", later.sequence >= start + 2,
	       llabs(now.tv_sec - later.tval_sec) < 5);
	wait_vblank("past", _DRM_VBLANK_ABSOLUTE, start);
	wait_vblank("past", _DRM_VBLANK_NEXTONMISS, start);
	for (size_t i = 0; i < ARRAY_SIZE(unsupported_bits); i++)
		wait_vblank("now", _DRM_VBLANK_RELATIVE | unsupported_bits[i], 0);

	wait_vblank("past", _DRM_VBLANK_EVENT, start);
	print_events(1);
	wait_vblank("past", _DRM_VBLANK_NEXTONMISS | _DRM_VBLANK_EVENT, start);
	print_events(1);
	wait_vblank("next", _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT, 1);
	print_events(1);
	queue_far_vblank_event();
	print_events(0);

	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	wait_vblank("off", _DRM_VBLANK_RELATIVE, 0);
	wait_vblank("off", _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT, 1);
	commit_property(MODESET, card.crtc, "ACTIVE", 1);

	const uint32_t resumed = wait_vblank("on", _DRM_VBLANK_RELATIVE, 0).sequence;

	printf("  goes on=%d\n", resumed >= later.sequence);
}

/* Shows whether a change of mode, and a change of GAMMA_LUT, flush the queued vblank events. */
static void case_vblank_modeset(void)
{
	queue_far_vblank_event();
	commit_property(MODESET, card.crtc, "MODE_ID", create_mode_blob(&svga_mode));
	queue_far_vblank_event();
	commit_property(MODESET, card.crtc, "GAMMA_LUT", create_lut_blob(LUT_SIZE, 16, 0));
}

static void probe_queue_relative(const char *label, uint64_t sequence, uint64_t user_data)
{
	struct drm_crtc_queue_sequence queue = {
		.crtc_id = card.crtc,
		.flags = DRM_CRTC_SEQUENCE_RELATIVE,
		.sequence = sequence,
		.user_data = user_data,
	};

	PROBE(CRTC_QUEUE_SEQUENCE, &queue, label);
}

static void case_sequence(void)
{
	struct drm_crtc_get_sequence start = { .crtc_id = card.crtc };

	PROBE(CRTC_GET_SEQUENCE, &start, "");
	printf("  active=%u time=%d\n", start.active, start.sequence_ns > 0);
	PROBE(CRTC_GET_SEQUENCE, &(struct drm_crtc_get_sequence){ .crtc_id = BAD_ID }, "unknown");
	PROBE(CRTC_QUEUE_SEQUENCE, &(struct drm_crtc_queue_sequence){ .crtc_id = BAD_ID },
	      "unknown");

	/*
	 * The flag values 0 to 3 are every mix of DRM_CRTC_SEQUENCE_RELATIVE and NEXT_ON_MISS, and
	 * the value 4 is undefined.
	 */
	for (uint32_t flags = 0; flags <= 4; flags++) {
		const uint64_t earliest = flags ? start.sequence + 1 : start.sequence;
		struct drm_crtc_queue_sequence queue = {
			.crtc_id = card.crtc,
			.flags = flags,
			.sequence = flags & DRM_CRTC_SEQUENCE_RELATIVE ? 1 : start.sequence,
			.user_data = flags,
		};

		if (PROBE(CRTC_QUEUE_SEQUENCE, &queue, format_text("flags=%u", flags)) != 0)
			continue;
		printf("  in range=%d\n", queue.sequence >= earliest);
		print_events(1);
	}

	probe_queue_relative("far", FAR_FUTURE, 5);
	commit_property(MODESET | EVENT, card.crtc, "ACTIVE", 0);
	PROBE(CRTC_GET_SEQUENCE, &start, "off");
	probe_queue_relative("off", 1, 0);
}

/* Queues vblank events without reading any, until the DRM file has no space for another event. */
static void fill_event_queue(void)
{
	for (int n_events = 0;; n_events++) {
		union drm_wait_vblank wait = { .request.type =
						       _DRM_VBLANK_RELATIVE | _DRM_VBLANK_EVENT };
		const int err = card_ioctl(DRM_IOCTL_WAIT_VBLANK, &wait);

		if (err || n_events == 999) {
			print_result(err, "after %d events", n_events);
			return;
		}
	}
}

static void case_read_events(void)
{
	static const size_t read_sizes[] = { 0, 8, 31, 32, 40, 64, 8192, 8192 };
	uint8_t data[8192];

	fcntl(card.fd, F_SETFL, O_NONBLOCK);

	const ssize_t n_read = read(card.fd, data, 32);

	print_result(n_read < 0 ? errno : 0, "read with none");

	fill_event_queue();
	add_property(card.planes[0], "alpha", 1);
	submit(EVENT);
	submit_page_flip(card.screen_fb, DRM_MODE_PAGE_FLIP_EVENT);
	print_state_changes();
	for (size_t i = 0; i < ARRAY_SIZE(read_sizes); i++)
		printf("read %zu: %zd\n", read_sizes[i], read(card.fd, data, read_sizes[i]));
}

const struct transcript_case vblank_cases[] = {
	CASE(vblank), CASE(vblank_modeset), CASE(sequence), CASE(read_events), { 0 },
};
