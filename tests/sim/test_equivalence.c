/* Tests pairs of ADF posts that must give the same frame, and so need no golden image. */
#include "tests/support/rig.h"
#include "tests/support/test.h"

static uint32_t post_crc(struct rig *rig)
{
	assert_int_equal(rig_post(rig), 0);
	return malidp_device_get_frame(rig->device)->crc;
}

/*
 * Posts an ADF buffer with a rotation or flip, while write-back overwrites that buffer with the
 * result.
 */
static void transform_in_place(struct rig *rig, uint32_t transform)
{
	rig->configs[0].transform = rig->configs[1].transform = transform;
	assert_int_equal(rig_post(rig), 0);
}

static uint32_t start_square(struct rig *rig)
{
	rig_init(rig, "DP550", 150, 150);
	rig_fill(rig, rig_add_memory_config(rig, rig_layer(rig, VIDEO1, "XRGB8888", 150, 150)),
		 &(struct rng){ 1 });
	rig_output(rig, "XRGB8888", 150, 150);
	rig->buffers[1].fd[0] = rig->buffers[0].fd[0];
	return post_crc(rig);
}

TEST(four_90_degree_rotations_restore_the_picture)
{
	struct rig rig;
	const uint32_t upright = start_square(&rig);

	for (size_t turn = 1; turn <= 4; turn++) {
		transform_in_place(&rig, MALIDP_TRANSFORM_R90);
		assert_int_equal(malidp_device_get_frame(rig.device)->crc == upright, turn == 4);
	}
	rig_finish(&rig);
}

TEST(both_flips_equal_a_180_degree_rotation)
{
	struct rig rig;
	const uint32_t upright = start_square(&rig);

	transform_in_place(&rig, MALIDP_TRANSFORM_HFLIP | MALIDP_TRANSFORM_VFLIP);
	assert_int_not_equal(malidp_device_get_frame(rig.device)->crc, upright);
	transform_in_place(&rig, MALIDP_TRANSFORM_R180);
	assert_int_equal(malidp_device_get_frame(rig.device)->crc, upright);
	rig_finish(&rig);
}

static void crop_by_offset(struct adf_buffer_config *adf, struct rect crop)
{
	const struct surface surface = adf_surface(adf, format_from_fourcc(adf->format));

	for (uint32_t plane = 0; plane < adf->n_planes; plane++)
		adf->offset[plane] = (uint32_t)surface_address(&surface, plane, crop.x, crop.y);
	adf->w = crop.w;
	adf->h = crop.h;
}

/* Fills a layer's buffer with the part of `picture` that starts at (x, y). */
static void store(const struct rig *rig, const struct malidp_buffer_config *config,
		  const struct image *picture, int32_t x, int32_t y)
{
	const struct storage storage = rig_storage(rig, config);
	struct image part = { 0 };

	assert_int_equal(image_reshape(&part, storage.surface.w, storage.surface.h, 4, 8), 0);
	for (uint32_t row = 0; row < part.h; row++)
		memcpy(image_row(&part, row), image_row(picture, y + row) + 4L * x,
		       image_stride(&part));
	assert_int_equal(codec_encode(&storage, rows_of_image, &part), 0);
	image_finish(&part);
}

/*
 * Posts a layer through ADF and returns the frame's CRC. The layer is scaled, so that any pixel
 * leaking in from outside the crop would change the frame.
 */
static uint32_t show(struct rig *rig, struct malidp_buffer_config *config, uint32_t transform)
{
	config->transform = transform;
	config->alpha_mode = format_has_alpha(format_from_fourcc(rig->buffers[0].format))
				     ? PIXEL
				     : MALIDP_ALPHA_MODE_NONE;
	rig_place(config, (struct rect){ 3, 1, 120, 110 });

	const uint32_t crc = post_crc(rig);

	rig_clear(rig);
	return crc;
}

static struct image noise(void)
{
	struct image picture = { 0 };

	assert_int_equal(image_reshape(&picture, 128, 112, 4, 8), 0);
	rng_fill(&(struct rng){ 7 }, picture.data, image_stride(&picture) * picture.h * 7 / 8);
	return picture;
}

static const struct rect crop = { 16, 22, 90, 84 };

TEST(a_crop_is_a_buffer_cropped_beforehand)
{
	struct image picture = noise();
	struct rig rig;

	rig_init(&rig, "DP650", 128, 112);

	const struct malidp_engine_info *video = malidp_device_get_engine(rig.device, VIDEO1);

	for (uint32_t i = 0; i < 4 * video->n_formats; i++) {
		const struct format *format = format_from_fourcc(video->formats[i / 4]);
		const uint32_t transform = format_transforms_when_linear(format) ? i % 4 * 5 : 0;

		if (!format_is_linear(format))
			continue;
		store(&rig, rig_layer(&rig, VIDEO1, format->name, crop.w, crop.h), &picture, crop.x,
		      crop.y);

		const uint32_t beforehand = show(&rig, rig.configs, transform);

		store(&rig, rig_layer(&rig, VIDEO1, format->name, 128, 112), &picture, 0, 0);
		crop_by_offset(rig.buffers, crop);
		assert_int_equal(show(&rig, rig.configs, transform), beforehand);
	}
	rig_finish(&rig);
	image_finish(&picture);
}

TEST(afbc_gives_the_same_frame_as_linear)
{
	/* Each AFBC format is paired with a rotatable linear format that has the same samples. */
	static const char *const pairs[][2] = {
		{ "ABGR8888", "ABGR8888" },
		{ "BGRA8888", "BGRA8888" },
		{ "ARGB2101010", "ARGB2101010" },
		{ "RGBA1010102", "RGBA1010102" },
		{ "RGB888", "XRGB8888" },
		{ "RGB565", "RGB565" },
		{ "RGBA5551", "RGBA5551" },
		{ "UYVY", "UYVY" },
		{ "XYUV", "XYUV" },
		{ "VYU30", "VYU30" },
		{ "NV12AFBC", "NV12" },
		{ "NV16AFBC", "YUYV" },
		{ "YUV10_420AFBC", "P010" },
	};
	struct image picture = noise();
	struct rig rig;

	rig_init(&rig, "DP550", 128, 112);
	for (uint32_t i = 0; i < 8 * ARRAY_SIZE(pairs); i++) {
		store(&rig, rig_layer(&rig, VIDEO1, pairs[i / 8][1], crop.w, crop.h), &picture,
		      crop.x + 2, crop.y);

		const uint32_t linear = show(&rig, rig.configs, i % 8);

		store(&rig,
		      rig_afbc_layer(&rig, VIDEO1, pairs[i / 8][0], 128, 112,
				     (struct rect){ crop.x + 2, crop.y, crop.w, crop.h }),
		      &picture, 0, 0);
		assert_int_equal(show(&rig, rig.configs, i % 8), linear);
	}
	rig_finish(&rig);
	image_finish(&picture);
}

TEST(a_composition_written_back_and_shown_again_is_the_screen)
{
	for (uint64_t seed = 0; seed < 50; seed++) {
		struct rig rig;

		rig_init(&rig, "DP550", 70, 38);
		rig_random_post(&rig, &(struct rng){ seed }, WITH_AFBC | WITH_SCALING);
		for (uint32_t i = 0, n = rig.n_configs; i < n; i++)
			rig_add_memory_config(&rig, &rig.configs[i]);
		rig_output(&rig, seed % 2 ? "BGRX8888" : "RGB888", 70, 38);

		const uint32_t screen = post_crc(&rig);
		const struct adf_buffer_config output = rig.buffers[rig.n_buffers - 1];

		assert_int_equal(malidp_device_get_result(rig.device)->writeback->image->crc,
				 screen);
		rig.n_buffers = rig.n_configs = 0;
		rig_layer(&rig, GRAPHICS1, "RGB565", 70, 38);
		rig.buffers[0] = output;
		assert_int_equal(post_crc(&rig), screen);
		rig_finish(&rig);
	}
}

TEST(stacking_follows_the_engine_and_not_the_list)
{
	struct rig rig;

	rig_init(&rig, "DP550", 8, 8);
	rig_layer(&rig, VIDEO2, "XRGB8888", 8, 8);
	rig_layer(&rig, VIDEO1, "XRGB8888", 8, 8);
	store32(rig_memory(&rig, 0, NULL), 0x111111);
	store32(rig_memory(&rig, 1, NULL), 0x222222);
	assert_int_equal(rig_post(&rig), 0);
	assert_int_equal(rig_pixel(&rig, 0, 0), 0x111111);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(four_90_degree_rotations_restore_the_picture),
		cmocka_unit_test(both_flips_equal_a_180_degree_rotation),
		cmocka_unit_test(a_crop_is_a_buffer_cropped_beforehand),
		cmocka_unit_test(afbc_gives_the_same_frame_as_linear),
		cmocka_unit_test(a_composition_written_back_and_shown_again_is_the_screen),
		cmocka_unit_test(stacking_follows_the_engine_and_not_the_list),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
