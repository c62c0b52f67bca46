/*
 * The random_SEED cases, which mix legacy and atomic calls. The stored transcripts depend on the
 * order in which random numbers are drawn. C leaves the order of a call's arguments to the
 * compiler, so no statement in this file draws more than one number.
 */
#include <stdio.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/fence.h"
#include "tests/conformance/drmdiff/legacy.h"
#include "tests/conformance/drmdiff/property.h"

enum {
	N_ROUNDS = 12,
	N_CALLS_PER_ROUND = 25,
};

/* The framebuffers that the random ioctls choose from. The first three cover a 640x480 screen. */
static const struct {
	const char *name;
	uint32_t w, h, format;
	uint64_t modifier;
} fb_kinds[] = {
	{ "vga", 640, 480, XR24, 0 },
	{ "svga", 800, 600, XR24, 0 },
	{ "square", 800, 800, XR24, 0 },
	{ "rgb", 64, 64, XR24, 0 },
	{ "argb", 64, 64, AR24, 0 },
	{ "yuv", 128, 64, NV12, 0 },
	{ "rg24", 64, 64, DRM_FORMAT_RGB888, 0 },
	{ "afbc", 64, 64, AB24, AFBC_RGB },
};

#define N_FBS ((uint32_t)ARRAY_SIZE(fb_kinds))

/* The ids of the framebuffers and property blobs that the random ioctls choose from. */
static struct {
	uint32_t fbs[N_FBS], modes[2], luts[3], ctms[2];
} pool;

static uint64_t random_state;

struct property_choice {
	uint32_t object;
	const char *name;
	uint64_t value;
};

/* The variables that receive the out-fences of one random atomic commit. */
struct out_fences {
	int crtc, writeback;
};

/* Returns a number below `limit`, from a 64-bit linear congruential generator. */
static uint32_t random_below(uint32_t limit)
{
	random_state = random_state * 6364136223846793005 + 1442695040888963407;
	return (uint32_t)(random_state >> 33) % limit;
}

static int64_t pick(const int64_t *values, size_t count)
{
	return values[random_below((uint32_t)count)];
}

/* PICK() returns one of its arguments at random. */
#define PICK(...)                                                                                  \
	pick((const int64_t[]){ __VA_ARGS__ },                                                     \
	     sizeof((const int64_t[]){ __VA_ARGS__ }) / sizeof(int64_t))

static uint32_t random_size(void)
{
	return (uint32_t)PICK(64, 64, 32, 48);
}

static int64_t random_rotation(void)
{
	return PICK(DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_0, DRM_MODE_ROTATE_90, DRM_MODE_ROTATE_180,
		    DRM_MODE_ROTATE_270, DRM_MODE_ROTATE_0 | DRM_MODE_REFLECT_X,
		    DRM_MODE_ROTATE_90 | DRM_MODE_REFLECT_Y, DRM_MODE_REFLECT_X);
}

static struct property_choice choice(uint32_t object, const char *name, uint64_t value)
{
	return (struct property_choice){ .object = object, .name = name, .value = value };
}

static struct property_choice random_property(uint32_t plane)
{
	const uint32_t id = card.planes[plane];

	switch (random_below(12)) {
	case 0:
		return choice(id, "alpha", PICK(0, 0x8000, 0xffff, 0xffff));
	case 1:
		return choice(id, "pixel blend mode", random_below(3));
	case 2:
		return choice(id, "rotation", random_rotation());
	case 3:
		return choice(id, "COLOR_ENCODING", random_below(3));
	case 4:
		return choice(id, "CRTC_X", PICK(0, 10, -20, 700));
	case 5:
		return choice(id, "SRC_X", PICK(0, 0, 0x8000, 0x20000));
	case 6:
		return choice(id, "FB_ID", pool.fbs[random_below(N_FBS)]);
	case 7:
		return choice(card.crtc, "ACTIVE", random_below(3) > 0);
	case 8:
		return choice(card.crtc, "MODE_ID", pool.modes[random_below(2)]);
	case 9:
		return choice(card.crtc, "GAMMA_LUT",
			      PICK(0, 0, pool.luts[0], pool.luts[1], pool.luts[2]));
	case 10:
		return choice(card.crtc, "CTM", PICK(0, pool.ctms[0], pool.ctms[0], pool.ctms[1]));
	default:
		return choice(card.hdmi, "link-status", random_below(2));
	}
}

static bool is_scaled(uint32_t plane)
{
	const struct property_list list = list_properties(card.planes[plane]);
	const bool swaps_axes =
		listed_value(&list, "rotation") & (DRM_MODE_ROTATE_90 | DRM_MODE_ROTATE_270);
	const uint64_t src_w = listed_value(&list, swaps_axes ? "SRC_H" : "SRC_W") >> 16;
	const uint64_t src_h = listed_value(&list, swaps_axes ? "SRC_W" : "SRC_H") >> 16;

	if (listed_value(&list, "FB_ID") == 0)
		return false;
	return listed_value(&list, "CRTC_W") != src_w || listed_value(&list, "CRTC_H") != src_h;
}

/* Returns the index of the plane that is enabled and scaled, or -1 if no plane is. */
static int find_scaled_plane(void)
{
	for (int plane = 0; plane < N_PLANES; plane++) {
		if (is_scaled(plane))
			return plane;
	}
	return -1;
}

/*
 * Adds one random change to the atomic request. `variant` picks a framebuffer, or another detail.
 */
static void add_random_change(bool with_writeback, struct out_fences *fences)
{
	const uint32_t action = random_below(with_writeback ? 15 : 12);
	const uint32_t plane = random_below(N_PLANES);
	const uint32_t variant = random_below(N_FBS);
	const uint32_t size = random_size();
	const uint32_t zoom = random_below(6) ? 1 : 2;
	const struct property_choice property = random_property(plane);

	if (action < 3) {
		struct plane_geometry geometry =
			unscaled(8 * (int32_t)plane, (int32_t)variant, size, size);

		geometry.w *= zoom;
		add_plane(plane, pool.fbs[variant], geometry);
	} else if (action == 3) {
		add_property(card.planes[plane], "FB_ID", 0);
		add_property(card.planes[plane], "CRTC_ID", 0);
	} else if (action == 4 && variant == 0) {
		add_modeset(0, false, false);
	} else if (action == 4) {
		add_modeset(pool.modes[variant & 1], variant > 1, true);
	} else if (action == 5) {
		add_property(card.crtc, "OUT_FENCE_PTR", user_ptr(&fences->crtc));
	} else if (action < 12) {
		add_property(property.object, property.name, property.value);
	} else if (action == 12) {
		add_property(card.writeback, "CRTC_ID", variant > 2 ? card.crtc : 0);
	} else {
		add_property(card.writeback, "CRTC_ID", card.crtc);
		add_property(card.writeback, "WRITEBACK_FB_ID", pool.fbs[variant & 1]);
		add_property(card.writeback, "WRITEBACK_OUT_FENCE_PTR",
			     user_ptr(&fences->writeback));
	}
}

static void random_commit(int scaled_plane, bool with_writeback)
{
	const uint32_t modeset = random_below(3) ? MODESET : 0;
	const uint32_t n_changes = 1 + random_below(3);
	struct out_fences fences = { .crtc = FENCE_UNWRITTEN, .writeback = FENCE_UNWRITTEN };

	for (uint32_t i = 0; i < n_changes; i++)
		add_random_change(with_writeback, &fences);

	/*
	 * Linux counts only the scaled planes that are in the commit, and malidp-sim counts all of
	 * them. Adding the scaled plane to every commit keeps that difference out of the
	 * transcript.
	 */
	if (scaled_plane >= 0)
		add_property(card.planes[scaled_plane], "IN_FENCE_FD", -1);
	commit((uint32_t)PICK(0, 0, 0, TEST_ONLY, EVENT, NONBLOCK | EVENT) | modeset);
	if (fences.crtc != FENCE_UNWRITTEN)
		finish_fence("out-fence", &fences.crtc, PATIENCE_MS);
	if (fences.writeback != FENCE_UNWRITTEN)
		finish_fence("write-back fence", &fences.writeback, PATIENCE_MS);
}

static void random_set_plane(uint32_t plane, uint32_t fb_index, uint32_t size, uint32_t variant)
{
	struct plane_geometry geometry =
		unscaled(8 * (int32_t)plane, -(int32_t)fb_index, size, size);

	if (variant == 1)
		geometry.w *= 2;
	if (variant == 2)
		geometry.src_x = 16;
	set_plane(plane, variant == 0 ? 0 : pool.fbs[fb_index], geometry);
}

static void random_set_crtc(uint32_t fb_index, uint32_t variant)
{
	const uint32_t fb = pool.fbs[fb_index % 4];

	if (variant == 0)
		disable_crtc();
	else if (variant == 1)
		enable_crtc(SAME_FB, &vga_mode);
	else if (variant == 2)
		set_crtc(fb, 8, 0, &vga_mode, card.hdmi, 0);
	else if (variant == 3)
		enable_crtc(fb, &svga_mode);
	else
		enable_crtc(fb, &vga_mode);
}

static void create_pool_fb(uint32_t index)
{
	pool.fbs[index] =
		create_fb_with_modifier(fb_kinds[index].name, fb_kinds[index].w, fb_kinds[index].h,
					fb_kinds[index].format, fb_kinds[index].modifier);
}

static void replace_pool_fb(uint32_t index)
{
	if (remove_fb(pool.fbs[index]) == 0)
		create_pool_fb(index);
}

static void random_call(bool with_writeback)
{
	/*
	 * While a plane is scaled, the random legacy ioctls go to that plane, so that they cannot
	 * scale a second plane.
	 */
	const int scaled_plane = find_scaled_plane();
	const uint32_t any_plane = random_below(N_PLANES);
	const uint32_t plane = scaled_plane < 0 ? any_plane : (uint32_t)scaled_plane;
	const uint32_t action = random_below(20);
	const uint32_t fb_index = random_below(N_FBS);
	const uint32_t size = random_size();
	const uint32_t variant = random_below(6);
	const struct property_choice property = random_property(plane);

	if (action < 10)
		random_commit(scaled_plane, with_writeback);
	else if (action < 12)
		random_set_plane(plane, fb_index, size, variant);
	else if (action < 14)
		random_set_crtc(fb_index, variant);
	else if (action < 16)
		page_flip(pool.fbs[variant == 0 ? fb_index : fb_index % 3]);
	else if (action == 16)
		set_property(property.object, property.name, property.value);
	else if (action == 17)
		set_property(card.hdmi, "DPMS", variant < 2 ? DRM_MODE_DPMS_OFF : DRM_MODE_DPMS_ON);
	else if (action == 18 && variant < 2)
		set_gamma(LUT_SIZE, 1 + fb_index, 0);
	else
		replace_pool_fb(fb_index);
}

static void create_pool(void)
{
	for (uint32_t i = 0; i < N_FBS; i++)
		create_pool_fb(i);
	pool.modes[0] = card.vga_blob;
	pool.modes[1] = create_mode_blob(&svga_mode);
	pool.luts[0] = create_lut_blob(LUT_SIZE, 16, 0);
	pool.luts[1] = create_lut_blob(LUT_SIZE, 8, 0);
	pool.luts[2] = create_lut_blob(256, 1, 0);
	pool.ctms[0] = create_ctm_blob(CTM_HALF);
	pool.ctms[1] = create_ctm_blob(10 * CTM_HALF);
}

void run_random_case(uint32_t seed)
{
	const bool with_writeback = seed % 4 == 0;

	create_pool();

	/*
	 * Each round of random calls resets the KMS state and the random number generator, so that
	 * a difference between Linux and malidp-sim spoils only one round.
	 */
	for (uint32_t round = 0; round < N_ROUNDS; round++) {
		random_state = seed * UINT64_C(1000003) + round * 7919;
		random_below(1);
		printf("round %u\n", round);
		reset_to_active();
		for (int i = 0; i < N_CALLS_PER_ROUND; i++)
			random_call(with_writeback);
	}
}
