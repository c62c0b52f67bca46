/* Cases on framebuffers: ADDFB, ADDFB2, GETFB, GETFB2, DIRTYFB and RMFB. */
#include <stdio.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/legacy.h"

static void print_fb(uint32_t id)
{
	struct drm_mode_fb_cmd legacy = { .fb_id = id };
	struct drm_mode_fb_cmd2 fb = { .fb_id = id };

	if (PROBE(MODE_GETFB, &legacy, "") == 0)
		printf("  %ux%u pitch=%u bpp=%u depth=%u handle=%d\n", legacy.width, legacy.height,
		       legacy.pitch, legacy.bpp, legacy.depth, legacy.handle != 0);
	if (PROBE(MODE_GETFB2, &fb, "") != 0)
		return;
	printf("  %ux%u %.4s flags=%u", fb.width, fb.height, (const char *)&fb.pixel_format,
	       fb.flags);
	for (size_t i = 0; i < ARRAY_SIZE(fb.handles); i++) {
		/*
		 * Each plane's GEM handle is printed relative to the first plane's, or as -1 if it
		 * is 0.
		 */
		const int handle = fb.handles[i] ? (int)(fb.handles[i] - fb.handles[0]) : -1;

		printf(" (%d %u %u %#llx)", handle, fb.pitches[i], fb.offsets[i], fb.modifier[i]);
	}
	putchar('\n');
}

static void case_addfb(void)
{
	static const uint32_t bpps[] = { 0, 1, 8, 15, 16, 24, 32, 64 };
	static const uint32_t depths[] = { 0, 1, 8, 15, 16, 24, 30, 32 };
	const uint32_t handle = create_dumb(16384);

	for (size_t i = 0; i < ARRAY_SIZE(bpps); i++) {
		for (size_t j = 0; j < ARRAY_SIZE(depths); j++) {
			struct drm_mode_fb_cmd fb = {
				.width = 64,
				.height = 64,
				.pitch = 256,
				.bpp = bpps[i],
				.depth = depths[j],
				.handle = handle,
			};

			if (PROBE(MODE_ADDFB, &fb,
				  format_text("bpp=%u depth=%u", bpps[i], depths[j])) == 0)
				print_fb(fb.fb_id);
		}
	}
}

/*
 * Returns a valid layout for a 16384-byte buffer. With AFBC, fewer rows leave room for the headers.
 */
static struct drm_mode_fb_cmd2 valid_layout(uint32_t format, uint64_t modifier, uint32_t handle)
{
	return fb_layout(64, modifier ? 48 : 64, format, modifier, handle);
}

static void probe_addfb2(struct drm_mode_fb_cmd2 *fb, const char *label)
{
	if (PROBE(MODE_ADDFB2, fb, label) == 0)
		print_fb(fb->fb_id);
}

/*
 * PROBE_FB() sets the caller's variable `f` to a valid layout on the buffer `handle`, evaluates
 * `change`, and calls ADDFB2. The transcript quotes the macro's arguments as they are spelled.
 */
#define PROBE_FB(format, modifier, change)                                                         \
	(f = valid_layout(format, modifier, handle), (change),                                     \
	 probe_addfb2(&f, #format " " #modifier " " #change))

static void case_addfb2(void)
{
	const uint32_t handle = create_dumb(16384);
	const uint32_t other = create_dumb(4096);
	/* The transcript of the addfb2 test case spells an unknown GEM handle as BAD. */
	const uint32_t BAD = BAD_ID;
	struct drm_mode_fb_cmd2 f;

	PROBE_FB(XR24, 0, f.flags = 0);
	PROBE_FB(XR24, 0, f.flags = 1);
	PROBE_FB(XR24, 0, f.flags = 2);
	PROBE_FB(XR24, 0, f.flags = 4);
	PROBE_FB(XR24, 0, f.width = 0);
	PROBE_FB(XR24, 0, f.width = 1);
	PROBE_FB(XR24, 0, f.width = 2);
	PROBE_FB(XR24, 0, f.height = 4097);
	PROBE_FB(XR24, 0, f.height = 65);
	PROBE_FB(XR24, 0, f.pitches[0] = 255);
	PROBE_FB(XR24, 0, f.pitches[0] = 0);
	PROBE_FB(XR24, 0, (f.height = 8, f.pitches[0] = 257));
	PROBE_FB(XR24, 0, f.pitches[0] = 1 << 30);
	PROBE_FB(XR24, 0, f.offsets[0] = 1);
	PROBE_FB(XR24, 0, (f.height = 8, f.offsets[0] = 1));
	PROBE_FB(XR24, 0, f.offsets[0] = -1);
	PROBE_FB(XR24, 0, f.handles[0] = 0);
	PROBE_FB(XR24, 0, f.handles[0] = BAD);
	PROBE_FB(XR24, 0, f.handles[1] = handle);
	PROBE_FB(XR24, 0, f.pitches[3] = 4);
	PROBE_FB(XR24, 0, (f.flags = 2, f.handles[1] = handle));
	PROBE_FB(XR24, 0, (f.flags = 2, f.offsets[2] = 4));
	PROBE_FB(XR24, 0, f.modifier[0] = 1);
	PROBE_FB(XR24, 0, f.modifier[1] = 1);
	PROBE_FB(XR24, 0, (f.flags = 2, f.modifier[0] = 1));
	PROBE_FB(XR24, 0, (f.flags = 2, f.modifier[0] = DRM_FORMAT_MOD_INVALID));
	PROBE_FB(XR24, 0, f.pixel_format = 0);
	PROBE_FB(XR24, 0, f.pixel_format |= DRM_FORMAT_BIG_ENDIAN);
	PROBE_FB(XR24, AFBC_RGB, f.fb_id = 0);

	PROBE_FB(NV12, 0, f.fb_id = 0);
	PROBE_FB(NV12, 0, f.width = 63);
	PROBE_FB(NV12, 0, f.handles[1] = 0);
	PROBE_FB(NV12, 0, f.handles[1] = BAD);
	PROBE_FB(NV12, 0, f.handles[1] = other);
	PROBE_FB(NV12, 0, (f.handles[1] = other, f.offsets[1] = 0));
	PROBE_FB(NV12, 0, f.pitches[1] = 62);

	PROBE_FB(AB24, AFBC_RGB, f.fb_id = 0);
	PROBE_FB(AB24, AFBC_RGB, f.height = 64);
	PROBE_FB(AB24, AFBC_RGB, f.height = 40);
	PROBE_FB(AB24, AFBC_RGB, f.offsets[0] = 128);
	PROBE_FB(AB24, AFBC_RGB, f.pitches[0] = 264);
	PROBE_FB(AB24, AFBC_RGB, f.handles[0] = BAD);
}

/* Tries ADDFB2 with every format that Linux 6.1 knows, and with some that it does not know. */
static void case_formats(void)
{
	static const char fourccs[] =
		"C1  C2  C4  C8  D1  D2  D4  D8  R1  R2  R4  R8  R10 R12 R16 RG88GR88RGB8BGR8"
		"XR12XB12RX12BX12AR12AB12RA12BA12XR15XB15RX15BX15AR15AB15RA15BA15RG16BG16"
		"RG24BG24XR24XB24RX24BX24R5A8B5A8XR30XB30RX30BX30AR30AB30RA30BA30"
		"AR24AB24RA24BA24XR4HXB4HAR4HAB4HAB10XR48XB48AR48AB48R8A8B8A8XRA8XBA8RXA8BXA8"
		"YUV9YVU9YU11YV11YU12YV12YU16YV16YU24YV24NV12NV21NV16NV61NV24NV42"
		"YUYVYVYUUYVYVYUYXYUVVU24AYUVY210Y212Y216Y410Y412Y416XV30XV36XV48"
		"Y0L0X0L0Y0L2X0L2P010P012P016P210VU30YU08YU10NV15Q410Q401P030MXYV";
	const uint32_t handle = create_dumb(65536);

	for (const char *code = fourccs; *code; code += 4) {
		struct drm_mode_fb_cmd2 fb = {
			.width = 32,
			.height = 32,
			.pixel_format = fourcc_code(code[0], code[1], code[2], code[3]),
			.handles = { handle, handle, handle },
			.pitches = { 256, 256, 256 },
		};

		if (PROBE(MODE_ADDFB2, &fb, format_text("%.4s", code)) != 0)
			continue;
		print_fb(fb.fb_id);
		name_object(fb.fb_id, "fb");
		for (uint32_t plane = 0; plane < N_PLANES; plane++) {
			add_plane(plane, fb.fb_id, unscaled(0, 0, 32, 32));
			submit(TEST_ONLY);
		}
		card_ioctl(DRM_IOCTL_MODE_RMFB, &fb.fb_id);
	}
}

/* Shows which GEM handles GETFB2 returns for a buffer that the client already has a handle to. */
static void case_getfb(void)
{
	struct drm_mode_fb_cmd2 added = fb_layout(64, 64, XR24, 0, create_dumb(16384));
	struct drm_mode_fb_cmd2 returned;

	card_ioctl(DRM_IOCTL_MODE_ADDFB2, &added);
	for (int i = 0; i < 2; i++) {
		returned = added;
		PROBE(MODE_GETFB2, &returned, "");
		printf("  handle %u gives %u\n", added.handles[0], returned.handles[0]);
	}
	import_fd("of the last handle", export_handle(returned.handles[0], 0));
}

static void probe_dirtyfb(const char *label, uint32_t fb, uint32_t flags, uint32_t n_clips,
			  uint64_t clips_ptr)
{
	struct drm_mode_fb_dirty_cmd dirty = {
		.fb_id = fb,
		.flags = flags,
		.num_clips = n_clips,
		.clips_ptr = clips_ptr,
	};

	PROBE(MODE_DIRTYFB, &dirty, label);
}

static void case_dirtyfb(void)
{
	static const struct drm_clip_rect clips[300] = { { .x2 = 8, .y2 = 8 } };

	probe_dirtyfb("whole", card.screen_fb, 0, 0, 0);
	probe_dirtyfb("one clip", card.screen_fb, 0, 1, user_ptr(clips));
	probe_dirtyfb("off screen", create_fb("a", 8, 8, XR24), 0, 0, 0);
	probe_dirtyfb("unknown", BAD_ID, 0, 0, 0);
	probe_dirtyfb("no list", card.screen_fb, 0, 1, 0);
	probe_dirtyfb("bad list", card.screen_fb, 0, 1, BAD_POINTER);
	probe_dirtyfb("odd copy", card.screen_fb, DRM_MODE_FB_DIRTY_ANNOTATE_COPY, 1,
		      user_ptr(clips));
	probe_dirtyfb("too many", card.screen_fb, 0, ARRAY_SIZE(clips), user_ptr(clips));
}

static void case_remove_fb(void)
{
	const int owner = card.fd;
	const uint32_t a = create_fb("a", 64, 64, XR24);
	const uint32_t b = create_fb("b", 64, 64, XR24);

	add_plane(1, a, unscaled(1, 2, 64, 64));
	add_plane(2, a, unscaled(3, 4, 64, 64));
	add_plane(3, b, unscaled(5, 6, 64, 64));
	commit(0);

	open_atomic_client();
	remove_fb(a);

	card.fd = owner;
	remove_fb(0);
	remove_fb(BAD_ID);
	remove_fb(a);
	remove_fb(a);
	commit_property(TEST_ONLY, card.planes[3], "FB_ID", a);
	remove_fb(card.screen_fb);
	page_flip(b);
	enable_crtc(SAME_FB, &vga_mode);
	commit_property(MODESET, card.crtc, "ACTIVE", 0);
	remove_fb(b);
}

const struct transcript_case framebuffer_cases[] = {
	CASE(addfb),   CASE(addfb2),	CASE(formats), CASE(getfb),
	CASE(dirtyfb), CASE(remove_fb), { 0 },
};
