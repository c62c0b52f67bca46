/* Cases on in-fences, out-fences, and the calls that meet a nonblocking commit in flight. */
#include <fcntl.h>
#include <inttypes.h>
#include <linux/sync_file.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/fence.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/property.h"
#include "tests/conformance/drmdiff/state.h"

/*
 * An in-fence keeps a commit in flight, so that the EBUSY results do not depend on vblank timing.
 */
static void case_busy(void)
{
	const uint32_t primary = card.planes[0];
	const uint32_t fb = create_fb("a", 640, 480, XR24);
	const int in_fence = create_fence();
	int out_fence = FENCE_UNWRITTEN, second_out_fence = FENCE_UNWRITTEN;

	add_property(primary, "FB_ID", fb);
	add_property(primary, "IN_FENCE_FD", in_fence);
	add_property(card.crtc, "OUT_FENCE_PTR", user_ptr(&out_fence));
	submit(NONBLOCK | EVENT);

	/* Several vblanks pass, in which a commit that ignored its in-fence would complete. */
	usleep(100000);
	print_events(0);
	print_state_changes();
	peek_fence("out-fence", &out_fence);

	commit_property(NONBLOCK, primary, "alpha", 1);
	commit_property(NONBLOCK, card.crtc, "ACTIVE", 1);
	commit_property(NONBLOCK, card.hdmi, "CRTC_ID", card.crtc);
	submit_page_flip(card.screen_fb, 0);
	commit_property(NONBLOCK | EVENT, card.crtc, "OUT_FENCE_PTR", user_ptr(&second_out_fence));
	peek_fence("second", &second_out_fence);
	commit_property(NONBLOCK | TEST_ONLY, primary, "alpha", 1);
	commit_property(NONBLOCK, primary, "SRC_X", 1);
	commit_property(NONBLOCK, card.crtc, "ACTIVE", 0);
	commit_property(NONBLOCK | MODESET, card.crtc, "ACTIVE", 0);

	signal_fence(in_fence);
	print_events(1);
	finish_fence("out-fence", &out_fence, PATIENCE_MS);
	commit_property(NONBLOCK | EVENT, primary, "alpha", 2);
}

/* On Linux, nonblocking commits to an inactive CRTC do not fail with EBUSY. */
static void case_busy_inactive(void)
{
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	for (uint32_t alpha = 0; alpha < 20; alpha++) {
		add_property(card.planes[0], "alpha", alpha);
		submit(NONBLOCK);
	}
}

/*
 * Makes the calls that a compositor may make between a nonblocking commit and the commit's event.
 */
static void case_pending(void)
{
	const uint32_t fb = create_fb("a", 640, 480, XR24);
	struct drm_crtc_get_sequence sequence = { .crtc_id = card.crtc };
	int fence = create_fence();

	add_property(card.planes[0], "FB_ID", fb);
	add_property(card.planes[0], "IN_FENCE_FD", fence);
	submit(NONBLOCK | EVENT);
	remove_fb(card.screen_fb);
	PROBE(DROP_MASTER, NULL, "");
	signal_fence(fence);
	print_events(1);
	PROBE(SET_MASTER, NULL, "");

	for (uint32_t active = 0; active <= 1; active++) {
		fence = create_fence();
		add_property(card.planes[0], "IN_FENCE_FD", fence);
		add_property(card.crtc, "ACTIVE", active);
		submit(NONBLOCK | MODESET | EVENT);
		printf("  ACTIVE=%" PRIu64 "\n", get_property(card.crtc, "ACTIVE"));
		PROBE(CRTC_GET_SEQUENCE, &sequence, "");
		submit_page_flip(fb, 0);

		signal_fence(fence);
		print_events(1);
		print_state_changes();
		PROBE(CRTC_GET_SEQUENCE, &sequence, "");
	}
}

static void case_in_fence(void)
{
	const uint32_t primary = card.planes[0];
	const int fence = create_fence();
	const int fds[] = { -1, -2, BAD_ID, card.fd, fence };

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		commit_property(TEST_ONLY, primary, "IN_FENCE_FD", fds[i]);
	add_property(primary, "IN_FENCE_FD", fence);
	commit_property(TEST_ONLY, primary, "IN_FENCE_FD", -1);
	add_property(primary, "IN_FENCE_FD", -1);
	commit_property(TEST_ONLY, primary, "IN_FENCE_FD", fence);

	signal_fence(fence);
	commit_property(0, primary, "IN_FENCE_FD", fence);
	printf("still open=%d\n", fcntl(fence, F_GETFD) >= 0);
}

static void probe_out_fence(uint32_t flags)
{
	int fence = FENCE_UNWRITTEN;

	commit_property(flags, card.crtc, "OUT_FENCE_PTR", user_ptr(&fence));
	finish_fence("fence", &fence, PATIENCE_MS);
}

static void probe_out_fence_with(uint32_t flags, uint32_t object, const char *name, uint64_t value)
{
	int fence = FENCE_UNWRITTEN;

	add_property(card.crtc, "OUT_FENCE_PTR", user_ptr(&fence));
	commit_property(flags, object, name, value);
	finish_fence("fence", &fence, PATIENCE_MS);
}

/* Sets OUT_FENCE_PTR twice in one commit, and uses the resulting fence as an in-fence. */
static void probe_two_out_fences(void)
{
	int first = FENCE_UNWRITTEN, second = FENCE_UNWRITTEN;
	struct sync_file_info info = { 0 };

	add_property(card.crtc, "OUT_FENCE_PTR", user_ptr(&first));
	commit_property(0, card.crtc, "OUT_FENCE_PTR", user_ptr(&second));
	finish_fence("first", &first, PATIENCE_MS);
	printf("  cloexec=%d\n", fcntl(second, F_GETFD));
	print_result(try_ioctl(second, SYNC_IOC_FILE_INFO, &info), "SYNC_IOC_FILE_INFO");
	printf("  status=%d fences=%u\n", info.status, info.num_fences);
	commit_property(0, card.planes[0], "IN_FENCE_FD", second);
}

static void case_out_fence(void)
{
	probe_out_fence(TEST_ONLY);
	probe_out_fence(0);
	probe_out_fence(NONBLOCK | EVENT);
	probe_out_fence(TEST_ONLY | EVENT);
	commit_property(0, card.crtc, "OUT_FENCE_PTR", 0);
	commit_property(0, card.crtc, "OUT_FENCE_PTR", BAD_POINTER);
	commit_property(TEST_ONLY, card.crtc, "OUT_FENCE_PTR", BAD_POINTER);
	probe_out_fence_with(0, card.planes[0], "SRC_X", 1);
	probe_two_out_fences();

	probe_out_fence_with(MODESET, card.crtc, "ACTIVE", 0);
	probe_out_fence(TEST_ONLY);
	probe_out_fence(0);
	probe_out_fence_with(MODESET, card.crtc, "ACTIVE", 1);
}

const struct transcript_case fence_cases[] = {
	CASE(busy), CASE(busy_inactive), CASE(pending), CASE(in_fence), CASE(out_fence), { 0 },
};
