/* Cases on the write-back connector: its framebuffer, its out-fence and its routing. */
#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/fence.h"
#include "tests/conformance/drmdiff/legacy.h"

/* Writes back to `fb` in a test-only commit, a blocking commit and a nonblocking commit. */
static void probe_writeback_fb(uint32_t fb)
{
	static const uint32_t flag_sets[] = { TEST_ONLY, 0, NONBLOCK | EVENT };
	int fence = FENCE_UNWRITTEN;

	for (size_t i = 0; i < ARRAY_SIZE(flag_sets); i++) {
		add_property(card.writeback, "WRITEBACK_OUT_FENCE_PTR", user_ptr(&fence));
		commit_property(flag_sets[i], card.writeback, "WRITEBACK_FB_ID", fb);
		finish_fence("fence", &fence, PATIENCE_MS);
	}
}

static void case_writeback(void)
{
	const uint32_t rgb = create_fb("a", 640, 480, XR24);

	commit_property(MODESET, card.writeback, "WRITEBACK_FB_ID", rgb);
	commit_property(0, card.writeback, "CRTC_ID", card.crtc);
	commit_property(0, card.writeback, "WRITEBACK_FB_ID", 0);

	const uint32_t yuv = create_fb("yuv", 640, 480, NV12);
	const uint32_t alpha = create_fb("alpha", 640, 480, AR24);
	const uint32_t small = create_fb("small", 64, 64, XR24);
	const uint32_t afbc = create_fb_with_modifier("afbc", 640, 480, AB24, AFBC_RGB);
	const uint32_t fbs[] = { rgb, yuv, alpha, small, afbc, card.screen_fb, BAD_ID };

	for (size_t i = 0; i < ARRAY_SIZE(fbs); i++)
		probe_writeback_fb(fbs[i]);

	add_property(card.writeback, "WRITEBACK_FB_ID", rgb);
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	add_property(card.writeback, "WRITEBACK_FB_ID", rgb);
	commit_property(0, card.writeback, "CRTC_ID", 0);
	add_property(card.writeback, "WRITEBACK_FB_ID", rgb);
	commit_property(MODESET, card.crtc, "MODE_ID", create_mode_blob(&svga_mode));

	commit_property(0, card.writeback, "CRTC_ID", 0);
	add_property(card.writeback, "WRITEBACK_FB_ID", rgb);
	commit_property(0, card.writeback, "CRTC_ID", card.crtc);
	remove_fb(rgb);
}

/* Asks for a write-back out-fence without a framebuffer. The fence may never signal. */
static void case_writeback_no_fb(void)
{
	static const uint32_t flag_sets[] = { TEST_ONLY, 0 };
	int fence = FENCE_UNWRITTEN;

	commit_property(0, card.writeback, "CRTC_ID", card.crtc);
	for (size_t i = 0; i < ARRAY_SIZE(flag_sets); i++) {
		commit_property(flag_sets[i], card.writeback, "WRITEBACK_OUT_FENCE_PTR",
				user_ptr(&fence));
		finish_fence("fence", &fence, 1);
		add_property(card.writeback, "WRITEBACK_FB_ID", 0);
		commit_property(flag_sets[i], card.writeback, "WRITEBACK_OUT_FENCE_PTR",
				user_ptr(&fence));
		finish_fence("fence", &fence, 1);
	}
}

/* Shows which changes of the CRTC's connectors need ALLOW_MODESET when write-back is involved. */
static void case_writeback_routing(void)
{
	add_property(card.writeback, "CRTC_ID", card.crtc);
	commit_property(0, card.hdmi, "CRTC_ID", 0);
	add_property(card.writeback, "CRTC_ID", card.crtc);
	commit_property(MODESET, card.hdmi, "CRTC_ID", 0);
	commit_property(0, card.writeback, "CRTC_ID", 0);
	commit_property(MODESET, card.writeback, "CRTC_ID", 0);
	commit_property(0, card.hdmi, "CRTC_ID", card.crtc);
	commit_property(MODESET, card.hdmi, "CRTC_ID", card.crtc);

	enable_crtc(card.screen_fb, &vga_mode);
	set_crtc(card.screen_fb, 0, 0, &vga_mode, card.hdmi, card.writeback);
	set_crtc(card.screen_fb, 0, 0, &vga_mode, card.writeback, 0);
	disable_crtc();
	add_modeset(card.vga_blob, true, false);
	commit_property(MODESET, card.writeback, "CRTC_ID", card.crtc);
}

const struct transcript_case writeback_cases[] = {
	CASE(writeback),
	CASE(writeback_no_fb),
	CASE(writeback_routing),
	{ 0 },
};
