/*
 * Tests the frames and timing of KMS commits against equivalent ADF posts, against other commits,
 * and against calculated values.
 */
#include "tests/kms/rig.h"
#include "tests/support/test.h"

static struct kms_fb equivalent_fb(const struct adf_buffer_config *adf)
{
	const struct format *format = format_from_fourcc(adf->format);
	struct kms_fb fb = { .w = adf->w,
			     .h = adf->h,
			     .fourcc = kms_fourcc(format),
			     .flags = DRM_MODE_FB_MODIFIERS };

	for (uint32_t i = 0; i < adf->n_planes; i++) {
		fb.handles[i] = adf->fd[i];
		fb.offsets[i] = adf->offset[i];
		fb.pitches[i] = adf->pitch[i] >> kms_is_tiled(format);
	}
	return fb;
}

/*
 * Converts an ADF layer to a KMS plane, first removing from its malidp_buffer_config what KMS
 * cannot express.
 */
static struct kms_plane equivalent_plane(const struct adf_buffer_config *adf,
					 struct malidp_buffer_config *config, uint32_t label)
{
	const struct format *format = format_from_fourcc(adf->format);
	const uint32_t mode = config->alpha_mode &= ~(uint32_t)MALIDP_ALPHA_MODE_W_BG;
	const bool opaque = mode & MALIDP_ALPHA_MODE_NONE, per_pixel = !opaque && (mode & PIXEL);
	struct kms_plane plane = kms_plane_create(adf->overlay_engine, label);

	config->flags &= ~(uint32_t)MALIDP_FLAG_SRGB;
	plane.fb = equivalent_fb(adf);
	kms_rig_place(&plane, config_rect(config));
	kms_rig_crop(&plane, (struct rect){ config->afbc_crop_l, config->afbc_crop_t,
					    (int32_t)adf->w, (int32_t)adf->h });
	plane.values[PROP_ROTATION] = 1U << (config->transform & 3) | (config->transform & 12) << 2;
	plane.values[PROP_ALPHA] =
		opaque || per_pixel ? KMS_OPAQUE : config->layer_alpha * 256U + 100;
	if (!per_pixel)
		plane.values[PROP_BLEND] = KMS_BLEND_NONE;
	else if (mode & MALIDP_ALPHA_MODE_PREMULT)
		plane.values[PROP_BLEND] = KMS_BLEND_PREMULTIPLIED;
	else
		plane.values[PROP_BLEND] = KMS_BLEND_COVERAGE;
	plane.values[PROP_COLOR_ENCODING] = (config->flags & MALIDP_FLAG_YUV_BT709) != 0;
	plane.values[PROP_COLOR_RANGE] = (config->flags & MALIDP_FLAG_YUV_WIDE) != 0;
	if (config->flags & MALIDP_FLAG_AFBC) {
		config->flags = (config->flags &
				 ~(uint32_t)(MALIDP_FLAG_AFBC_SPLITBLK | MALIDP_FLAG_AFBC_YTR)) |
				(format_is_yuv(format) ? 0 : MALIDP_FLAG_AFBC_YTR);
		plane.fb.modifiers[0] = kms_usual_modifier(format);
		plane.fb.w += config->afbc_crop_l + config->afbc_crop_r;
		plane.fb.h += config->afbc_crop_t + config->afbc_crop_b;
		plane.fb.pitches[0] = plane.fb.w * kms_afbc_bits(format) / 8;
	}
	return plane;
}

/* Builds the KMS commit that is equivalent to an ADF post. Returns false if there is none. */
static bool build_equivalent_commit(struct rig *post, struct kms_rig *rig)
{
	uint32_t engines = 0;

	*rig = (struct kms_rig){ .device = post->device };
	for (uint32_t i = 0; i < post->n_configs; i++) {
		struct malidp_buffer_config *config = &post->configs[i];
		const struct adf_buffer_config *adf = &post->buffers[config->adf_buffer_index];
		/*
		 * For a rotated plane, the mainline KMS driver and the ADF driver pick different
		 * scaler coefficients.
		 */
		const bool other_set =
			transform_swaps_axes(config->transform) &&
			(config->display_width != adf->w || config->display_height != adf->h);

		if (config->flags == MALIDP_FLAG_SMART_BBOX ||
		    (engines >> adf->overlay_engine & 1) || other_set)
			return false;
		engines |= 1U << adf->overlay_engine;
		rig->planes[rig->n_planes++] = equivalent_plane(adf, config, i);
	}
	return kms_rig_test(rig) == 0;
}

TEST(a_commit_matches_the_equivalent_post)
{
	uint32_t n_compared = 0, n_timed = 0;

	for (uint64_t seed = 0; seed < 1500; seed++) {
		struct rng rng = { seed };
		struct kms_rig rig;
		struct rig post;

		rig_init(&post, product_table[seed % N_PRODUCTS].name, 64, 32);
		rig_random_post(&post, &rng, WITH_AFBC | WITH_SCALING);
		if (build_equivalent_commit(&post, &rig) && rig_post(&post) == 0) {
			const uint32_t crc = post.device->frame.crc;
			const struct timing_report adf = post.device->report,
						   *kms = &post.device->report;
			bool rotation_memory = false;

			for (uint32_t i = 0; i < post.device->state.n_layers; i++)
				rotation_memory |= post.device->state.layers[i].rotation_share != 0;
			assert_int_equal(kms_rig_commit(&rig), 0);
			assert_int_equal(post.device->frame.crc, crc);
			assert_int_equal(kms->read_bytes, adf.read_bytes);
			assert_int_equal(kms->scaler_cycles, adf.scaler_cycles);
			assert_int_equal(kms->peak_mbps, adf.peak_mbps);
			for (size_t id = 0; id < MAX_ENGINES && !rotation_memory; id++)
				assert_int_equal(kms->engines[id].min_fifo_bytes,
						 adf.engines[id].min_fifo_bytes);
			n_compared++;
			n_timed += !rotation_memory;
		}
		rig_finish(&post);
	}
	assert_true(n_compared > 200 && n_timed > 30);
}

TEST(a_clipped_plane_shows_what_a_larger_screen_does_there)
{
	enum {
		MARGIN = 24
	};

	for (uint64_t seed = 0; seed < 400; seed++) {
		struct rng rng = { seed };
		struct kms_rig small, large;
		struct image clipped = { 0 };

		kms_rig_init(&small, product_table[seed % N_PRODUCTS].name, 37, 21);
		kms_rig_init(&large, product_table[seed % N_PRODUCTS].name, 176, 160);
		kms_rig_random(&small, &rng);
		assert_int_equal(kms_rig_commit(&small), 0);

		const struct image frame = image_view(malidp_device_get_frame(small.device));

		assert_int_equal(image_copy(&clipped, &frame), 0);
		malidp_device_set_mode(small.device, malidp_device_get_mode(large.device));
		small.writeback.w = 0;
		for (uint32_t i = 0; i < small.n_planes; i++) {
			small.planes[i].values[PROP_CRTC_X] += MARGIN;
			small.planes[i].values[PROP_CRTC_Y] += MARGIN;
		}
		assert_int_equal(kms_rig_commit(&small), 0);
		for (uint32_t i = 0; i < clipped.w * clipped.h; i++)
			assert_int_equal(kms_rig_pixel(&small, MARGIN + i % clipped.w,
						       MARGIN + i / clipped.w),
					 image_get_rgba8(&clipped, i % clipped.w, i / clipped.w) >>
						 8);
		image_finish(&clipped);
		kms_rig_finish(&small);
		kms_rig_finish(&large);
	}
}

TEST(timing_counts_only_the_visible_part_of_a_plane)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 64, 32);

	struct kms_plane *plane = kms_rig_plane(&rig, 0, "XRGB8888", 64, 32);
	const struct timing_report *report = &rig.device->report;

	kms_rig_place(plane, (struct rect){ -16, 22, 64, 32 });
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_string_equal(rig.device->diagnostics.items->public.rule, "plane-cut");
	assert_int_equal(report->read_bytes, 48 * 10 * 4);
	kms_rig_place(plane, (struct rect){ -64, 0, 128, 64 });
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_int_equal(report->read_bytes, 32 * 16 * 4);
	assert_int_equal(report->scaler_cycles, 64 * 32);
	kms_rig_place(plane, (struct rect){ INT32_MAX - 64, INT32_MIN, 64, 32 });
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_int_equal(report->read_bytes, 0);
	kms_rig_finish(&rig);
}

TEST(no_planes_write_back_black_even_at_an_odd_size)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 5, 3);
	rig.writeback = kms_rig_fb(&rig, "NV12", 5, 3, 0);
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_int_equal(kms_rig_pixel(&rig, 4, 2), 0);
	assert_memory_equal(kms_rig_memory(&rig, &rig.writeback, 0) + 128, "\x10\x10\x10\x10\x10",
			    5);
	assert_memory_equal(kms_rig_memory(&rig, &rig.writeback, 1) + 64,
			    "\x80\x80\x80\x80\x80\x80", 6);
	assert_int_equal(kms_rig_memory(&rig, &rig.writeback, 0)[5], 0);
	kms_rig_finish(&rig);
}

TEST(bt2020_uses_mainlines_numbers_and_does_not_expand_limited_range)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 8, 4);

	struct kms_plane *plane = kms_rig_plane(&rig, 0, "XYUV8888", 4, 2);

	/* The first pixel is Y 100, Cb -28 and Cr +32. The second is Y 16 with no chroma. */
	memcpy(kms_rig_memory(&rig, &plane->fb, 0), "\xa0\x64\x64\x00\x80\x80\x10", 8);
	kms_rig_give(plane, PROP_COLOR_ENCODING, KMS_BT2020);
	assert_int_equal(kms_rig_commit(&rig), 0);
	/*
	 * With the mainline driver's BT.2020 matrix, R is 100 + 32 x 1476/1024, G is 100 + (28 x
	 * 165 - 32 x 572)/1024, and B is 100 - 28 x 1884/1024.
	 */
	assert_int_equal(kms_rig_pixel(&rig, 0, 0), 146 << 16 | 87 << 8 | 48);
	assert_int_equal(kms_rig_pixel(&rig, 1, 0), 0x101010);
	kms_rig_give(plane, PROP_COLOR_RANGE, 1);
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_int_equal(kms_rig_pixel(&rig, 0, 0), 147 << 16 | 86 << 8 | 47);
	kms_rig_finish(&rig);
}

TEST(an_odd_crop_only_moves_the_addresses)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 8, 4);

	struct kms_plane *pairs = kms_rig_plane(&rig, 0, "YUYV", 4, 2),
			 *planar = kms_rig_plane(&rig, 2, "NV12", 4, 2);

	/*
	 * Red is YCbCr 76, 85, 255 in full-range BT.601. With Cb and Cr swapped it shows as about
	 * RGB 16, 62, 255.
	 */
	memcpy(kms_rig_memory(&rig, &pairs->fb, 0), "\x4c\x55\x4c\xff\x4c\x55\x4c\xff", 8);
	memcpy(kms_rig_memory(&rig, &planar->fb, 0), "\x00\x4c\x4c\x4c", 4);
	memcpy(kms_rig_memory(&rig, &planar->fb, 1), "\x55\xff\x80\x80", 4);
	for (uint32_t i = 0; i < 2; i++) {
		kms_rig_give(&rig.planes[i], PROP_COLOR_RANGE, 1);
		kms_rig_crop(&rig.planes[i], (struct rect){ 1, 0, 3, 2 });
		kms_rig_place(&rig.planes[i], (struct rect){ 4 * (int32_t)i, 0, 3, 2 });
	}
	assert_int_equal(kms_rig_commit(&rig), 0);
	assert_string_equal(rig.device->diagnostics.items->public.rule, "chroma-swap");
	assert_int_equal(kms_rig_pixel(&rig, 0, 0), 16 << 16 | 63 << 8 | 255);
	assert_int_equal(kms_rig_pixel(&rig, 5, 0), 0xfe0000);
	assert_int_equal(kms_rig_pixel(&rig, 6, 0), 0x4c4c4c);
	kms_rig_finish(&rig);
}

TEST(x0l2_rotates_pixel_for_pixel)
{
	struct kms_rig rig;
	uint32_t upright[6][8];

	kms_rig_init(&rig, "DP650", 8, 8);

	struct kms_plane *plane = kms_rig_plane(&rig, 0, "X0L2", 32, 8);

	rng_fill(&(struct rng){ 1 }, kms_rig_memory(&rig, &plane->fb, 0), 512);
	kms_rig_crop(plane, (struct rect){ 2, 2, 7, 5 });
	kms_rig_place(plane, (struct rect){ 0, 0, 7, 5 });
	assert_int_equal(kms_rig_commit(&rig), 0);
	for (uint32_t i = 0; i < 35; i++)
		upright[i / 7][i % 7] = kms_rig_pixel(&rig, i % 7, i / 7);
	assert_int_not_equal(upright[0][0], upright[4][6]);
	kms_rig_give(plane, PROP_ROTATION, DRM_MODE_ROTATE_90 | DRM_MODE_REFLECT_Y);
	kms_rig_place(plane, (struct rect){ 0, 0, 5, 7 });
	assert_int_equal(kms_rig_commit(&rig), 0);
	for (uint32_t i = 0; i < 35; i++)
		assert_int_equal(kms_rig_pixel(&rig, 4 - i / 7, 6 - i % 7), upright[i / 7][i % 7]);
	kms_rig_finish(&rig);
}

static void set_levels(struct drm_color_lut *lut, uint32_t first, uint32_t last, uint16_t level)
{
	for (uint32_t i = first; i <= last; i++)
		lut[i] = (struct drm_color_lut){ .red = level, .green = level, .blue = level };
}

TEST(the_gamma_table_is_straight_between_the_ends_of_its_segments)
{
	static struct drm_color_lut lut[KMS_GAMMA_SIZE];
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 8, 4);

	const struct kms_plane *plane = kms_rig_plane(&rig, 0, "XRGB8888", 4, 2);

	/*
	 * The pixel's channel values 0, 68 and 135 select the GAMMA_LUT inputs 0, 1092 and 2168.
	 * The last two inputs lie in linear segments of the gamma curve that span 128 entries each.
	 */
	memcpy(kms_rig_memory(&rig, &plane->fb, 0), "\x00\x44\x87", 4);
	set_levels(lut, 0, 0, 0x2000);
	set_levels(lut, 1024, 1024, 0x4000);
	/*
	 * The driver approximates GAMMA_LUT with linear segments, and ignores the entries between a
	 * segment's two ends.
	 */
	set_levels(lut, 1025, 1150, 0xffff);
	set_levels(lut, 1151, 1151, 0x5fc0);
	set_levels(lut, 2048, 2048, 0x8000);
	set_levels(lut, 2175, 2175, 0x7ff0);
	rig.gamma_lut = (struct kms_blob){ lut, sizeof(lut) };
	assert_int_equal(kms_rig_commit(&rig), 0);
	/*
	 * After the gamma table, blue is 512 of 4095 and green is 1024 + 4 x 68. Red lies in a
	 * segment of the gamma curve that falls by 1, so the unsigned slope wraps to (2^32 - 256) /
	 * 127 mod 4096, which is 2062, and red is 2048 + 2062 x 120 / 256.
	 */
	assert_int_equal(rig.device->state.color.table[48].slope, 2062);
	assert_int_equal(kms_rig_pixel(&rig, 0, 0), 188 << 16 | 81 << 8 | 32);
	assert_int_equal(kms_rig_pixel(&rig, 7, 3), 0x202020);
	kms_rig_finish(&rig);
}

TEST(scaler_coefficients_follow_the_unswapped_sizes_with_their_fractions)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", 64, 64);

	struct kms_plane *plane = kms_rig_plane(&rig, 0, "XRGB8888", 64, 16);
	const struct hw_scaler *scaler = &rig.device->state.scaler;

	kms_rig_give(plane, PROP_ROTATION, DRM_MODE_ROTATE_270);
	kms_rig_place(plane, (struct rect){ 0, 0, 32, 64 });
	assert_int_equal(kms_rig_test(&rig), 0);
	assert_true(scaler->h.in == 16 && scaler->h.set == 2 && scaler->v.in == 64 &&
		    scaler->v.set == 0);
	plane->values[PROP_ROTATION] = DRM_MODE_ROTATE_0;
	plane->values[PROP_SRC_W] = 32 * KMS_PIXEL + 1;
	assert_int_equal(kms_rig_test(&rig), 0);
	assert_true(scaler->h.delta == 65536 && scaler->h.set == 1);
	kms_rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_commit_matches_the_equivalent_post),
		cmocka_unit_test(a_clipped_plane_shows_what_a_larger_screen_does_there),
		cmocka_unit_test(timing_counts_only_the_visible_part_of_a_plane),
		cmocka_unit_test(no_planes_write_back_black_even_at_an_odd_size),
		cmocka_unit_test(bt2020_uses_mainlines_numbers_and_does_not_expand_limited_range),
		cmocka_unit_test(an_odd_crop_only_moves_the_addresses),
		cmocka_unit_test(x0l2_rotates_pixel_for_pixel),
		cmocka_unit_test(the_gamma_table_is_straight_between_the_ends_of_its_segments),
		cmocka_unit_test(
			scaler_coefficients_follow_the_unswapped_sizes_with_their_fractions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
