/* Tests of the ADF nodes: their ioctl numbers, descriptions, events, DPMS states and modes. */
#include <unistd.h>

#include "sim/mode.h"
#include "tests/run/adf/client.h"

static struct adf_client client;

TEST(the_header_has_the_names_that_programs_use)
{
	const struct malidp_adf_get_output_fence fence = { .output_fence = -1 };
	const enum adf_interface_type type = ADF_INTF_MEMORY;

	assert_int_equal(sizeof(fence), _IOC_SIZE(MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE));
	assert_int_equal(sizeof(struct malidp_adf_flip_event), 16);
	assert_int_equal(offsetof(struct malidp_adf_flip_event, base.length), 4);
	assert_int_equal(sizeof(struct adf_hotplug_event), 12);
	assert_int_equal(offsetof(struct adf_hotplug_event, connected), 8);
	assert_int_equal(type, 6);
	assert_int_equal(MALIDP_INTF_MEMORY, ADF_INTF_TYPE_DEVICE_CUSTOM);
	assert_int_equal(MALIDP_ADF_EVENT_FLIP, ADF_EVENT_DEVICE_CUSTOM);
	assert_int_equal(ADF_MAX_MODES, MONITOR_MAX_MODES);
	assert_int_equal(_IO(ADF_IOCTL_TYPE, ADF_IOCTL_NR_CUSTOM),
			 MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE & 0xffff);
}

TEST(the_ioctls_have_the_kernels_numbers)
{
	const uint32_t pairs[][2] = {
		{ ADF_SET_EVENT, 0x40024400 },
		{ ADF_BLANK, 0x40014401 },
		{ ADF_POST_CONFIG, 0x40384402 },
		{ ADF_SET_MODE, 0x40444403 },
		{ ADF_GET_DEVICE_DATA, 0x80504404 },
		{ ADF_GET_INTERFACE_DATA, 0x80984405 },
		{ ADF_GET_OVERLAY_ENGINE_DATA, 0x80404406 },
		{ ADF_SIMPLE_POST_CONFIG, 0x404c4407 },
		{ ADF_SIMPLE_BUFFER_ALLOC, 0x40144408 },
		{ ADF_ATTACH, 0x40084409 },
		{ ADF_DETACH, 0x4008440a },
		{ ADF_POST_CONFIG_V2, 0x4038440b },
		{ ADF_SIMPLE_POST_CONFIG_V2, 0x4050440c },
	};

	if (sizeof(size_t) != 8)
		skip();
	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		assert_int_equal(pairs[i][0], pairs[i][1]);
}

TEST(a_call_on_the_wrong_node_or_with_a_bad_pointer_has_the_kernels_errno)
{
	uint8_t zeros[256] = { 0 };

	client_start(&client, "DP550");
	assert_int_equal(bench_ioctl(&client.engine, ADF_BLANK, NULL), -EINVAL);
	assert_int_equal(bench_ioctl(&client.display, ADF_POST_CONFIG, zeros), -EINVAL);
	assert_int_equal(bench_ioctl(&client.device, _IO('D', 99), NULL), -ENOTTY);
	assert_int_equal(bench_ioctl(&client.memory, _IO('D', 99), NULL), -EINVAL);
	assert_int_equal(bench_ioctl(&client.display, MALIDP_ADF_IOCTL_GET_OUTPUT_FENCE, zeros),
			 -EINVAL);
	assert_int_equal(bench_ioctl(&client.device, ADF_GET_DEVICE_DATA, NULL), -EFAULT);
	assert_int_equal(bench_ioctl(&client.memory, ADF_BLANK, NULL), -EOPNOTSUPP);
	assert_int_equal(bench_ioctl(&client.memory, ADF_SET_MODE, zeros), -EOPNOTSUPP);
	assert_int_equal(bench_ioctl(&client.device, ADF_SET_EVENT, zeros), -EOPNOTSUPP);
	client_finish(&client);
}

TEST(lists_are_truncated_to_fit_and_the_full_count_is_returned)
{
	struct adf_attachment_config pair = { 2, 1 }, attached[2] = { 0 }, allowed[4] = { 0 };
	struct malidp_adf_device_custom_data custom;
	struct adf_device_data data = {
		.n_attachments = 2,
		.attachments = attached,
		.n_allowed_attachments = 3,
		.allowed_attachments = allowed,
		.custom_data_size = sizeof(custom),
		.custom_data = &custom,
	};

	client_start(&client, "DP550");
	assert_int_equal(bench_ioctl(&client.device, ADF_DETACH, &pair), -EINVAL);
	assert_int_equal(bench_ioctl(&client.device, ADF_ATTACH, &pair), 0);
	assert_int_equal(bench_ioctl(&client.device, ADF_ATTACH, &pair), -EALREADY);
	assert_int_equal(
		bench_ioctl(&client.device, ADF_ATTACH, &(struct adf_attachment_config){ 4, 0 }),
		-EINVAL);
	assert_int_equal(bench_ioctl(&client.device, ADF_GET_DEVICE_DATA, &data), 0);
	assert_true(data.n_attachments == 1 && data.n_allowed_attachments == 8);
	assert_memory_equal(attached, &pair, sizeof(pair));
	assert_true(allowed[2].overlay_engine == 1 && allowed[3].overlay_engine == 0);
	assert_int_equal(custom.supported_afbc_splitblk, 0x1443ff);
	assert_true(custom.n_scalers == 1 && custom.min_width == 2);

	data.allowed_attachments = NULL;
	assert_int_equal(bench_ioctl(&client.device, ADF_GET_DEVICE_DATA, &data), -EFAULT);
	data.n_attachments = 513;
	assert_int_equal(bench_ioctl(&client.device, ADF_GET_DEVICE_DATA, &data), -EINVAL);
	client_finish(&client);
}

TEST(engines_and_interfaces_have_arms_names_and_data)
{
	for (uint32_t is_dp550 = 0; is_dp550 < 2; is_dp550++) {
		struct malidp_adf_overlay_custom_data overlay;
		struct malidp_adf_intf_custom_data custom;
		struct adf_overlay_engine_data engine = { .custom_data_size = sizeof(overlay),
							  .custom_data = &overlay };
		struct adf_interface_data display = { .custom_data_size = sizeof(custom),
						      .custom_data = &custom };
		struct adf_interface_data memory = { .custom_data_size = 77 };

		client_start(&client, is_dp550 ? "DP550" : "DP500");
		assert_int_equal(bench_ioctl(&client.engine, ADF_GET_OVERLAY_ENGINE_DATA, &engine),
				 0);
		assert_string_equal(engine.name, is_dp550 ? "Smart-1" : "Graphics-2");
		assert_int_equal(overlay.n_supported_layers, is_dp550 ? 4 : 1);
		assert_int_equal(engine.n_supported_formats, is_dp550 ? 8 : 12);
		engine.n_supported_formats = 1025;
		assert_int_equal(bench_ioctl(&client.engine, ADF_GET_OVERLAY_ENGINE_DATA, &engine),
				 -EINVAL);

		assert_int_equal(bench_ioctl(&client.memory, ADF_GET_INTERFACE_DATA, &memory), 0);
		assert_string_equal(memory.name, "Memory");
		assert_true(memory.flags == 2 && memory.type >= 128 &&
			    memory.custom_data_size == 77);

		struct drm_mode_modeinfo mode;

		assert_int_equal(malidp_mode_from_name("1920x1080p60", &mode), 0);
		assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &mode), 0);
		assert_int_equal(bench_ioctl(&client.display, ADF_GET_INTERFACE_DATA, &display), 0);
		assert_true(display.flags == 1 && display.dpms_state == DRM_MODE_DPMS_OFF);
		assert_true(display.current_mode.htotal == 2200 && display.n_available_modes == 1);

		const double ratio = malidp_device_get_param(client.bench.screen.pool.checker,
							     MALIDP_PARAM_MCLK_KHZ) /
				     148500;

		assert_int_equal(custom.downscaling_threshold,
				 (uint32_t)(65536 * ratio * (is_dp550 ? 2198 : 2200 / 1.5)));
		client_finish(&client);
	}
}

TEST(a_mode_is_set_only_while_blank_and_only_if_it_is_valid)
{
	struct drm_mode_modeinfo good, bad;

	client_start(&client, "DP550");
	assert_int_equal(malidp_mode_from_name("1280x720p60", &good), 0);
	for (uint32_t fault = 0; fault < 5; fault++) {
		bad = good;
		bad.flags |= fault == 0 ? DRM_MODE_FLAG_INTERLACE : 0;
		bad.htotal = fault == 1 ? 0 : bad.htotal;
		bad.hsync_start = fault == 2 ? 1279 : bad.hsync_start;
		bad.vrefresh = fault == 3 ? 62 : 60;
		if (fault == 4) {
			bad.vrefresh *= 100;
			bad.clock *= 100;
		}
		assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &bad),
				 fault == 4 ? -ERANGE : -EINVAL);
		assert_int_equal(malidp_device_get_mode(client.bench.screen.pool.checker)->hdisplay,
				 64);
	}
	/* A 74,176 kHz clock and 1650x750 totals give 59.94 Hz, over 1 Hz from a vrefresh of 61. */
	bad = good;
	bad.clock = 74176;
	bad.vrefresh = 61;
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &bad), -EINVAL);
	bad.vrefresh = 59;
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &bad), 0);
	assert_int_equal(client_blank(&client, 4), -EINVAL);
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_OFF), -EBUSY);
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_ON), 0);
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &good), -EBUSY);
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_STANDBY), 0);
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_MODE, &good), 0);
	assert_true(mode_same_timing(&client.bench.screen.mode, &good));
	client_finish(&client);
}

TEST(vsyncs_come_while_unblanked_until_the_ring_is_full)
{
	struct adf_set_event enable_vsync = { ADF_EVENT_VSYNC, 1 };
	struct adf_vsync_event first, second;

	client_start(&client, "DP550");
	assert_int_equal(
		bench_ioctl(&client.display, ADF_SET_EVENT, &(struct adf_set_event){ 2, 1 }),
		-EINVAL);
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_EVENT, &enable_vsync), 0);
	assert_int_equal(bench_ioctl(&client.display, ADF_SET_EVENT, &enable_vsync), -EALREADY);
	bench_tick(&client.bench);
	assert_int_equal(client.display.n_unread, 0);
	assert_int_equal(client_blank(&client, DRM_MODE_DPMS_ON), 0);
	for (uint32_t i = 0; i < 300; i++)
		bench_tick(&client.bench);
	assert_int_equal(client.display.n_unread, 4096);
	assert_true(bench_read(&client.display, &first, 16) &&
		    bench_read(&client.display, &second, 16));
	assert_true(first.base.type == ADF_EVENT_VSYNC && first.base.length == 16);

	const struct drm_mode_modeinfo *mode = &client.bench.screen.mode;
	const uint64_t frame_ns = 1000000ULL * mode->htotal * mode->vtotal / mode->clock;

	assert_uint_in_range(second.timestamp - first.timestamp, frame_ns, frame_ns + 1);
	assert_int_equal(client.memory.n_unread, 0);
	client_finish(&client);
}

TEST(the_allocator_takes_only_standard_rgb_of_a_sane_size)
{
	const struct {
		uint16_t w, h;
		uint32_t format;
		int result;
	} cases[] = {
		{ 5, 3, DRM_FORMAT_RGB888, 0 },
		{ 5, 3, DRM_FORMAT_NV12, -EINVAL },
		{ 5, 3, 0xdeadbeef, -EINVAL },
		{ 0, 3, DRM_FORMAT_RGB565, -EINVAL },
		{ 65535, 65535, DRM_FORMAT_ARGB8888, -ENOMEM },
	};

	client_start(&client, "DP550");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct adf_simple_buffer_alloc alloc = {
			.w = cases[i].w, .h = cases[i].h, .format = cases[i].format, .fd = -1
		};

		assert_int_equal(bench_ioctl(&client.display, ADF_SIMPLE_BUFFER_ALLOC, &alloc),
				 cases[i].result);
		if (cases[i].result)
			continue;
		assert_true(alloc.pitch >= 15 && alloc.pitch % 8 == 0);
		assert_true(lseek(alloc.fd, 0, SEEK_END) >= 3L * alloc.pitch);
		close(alloc.fd);
	}
	client_finish(&client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_header_has_the_names_that_programs_use),
		cmocka_unit_test(the_ioctls_have_the_kernels_numbers),
		cmocka_unit_test(
			a_call_on_the_wrong_node_or_with_a_bad_pointer_has_the_kernels_errno),
		cmocka_unit_test(lists_are_truncated_to_fit_and_the_full_count_is_returned),
		cmocka_unit_test(engines_and_interfaces_have_arms_names_and_data),
		cmocka_unit_test(a_mode_is_set_only_while_blank_and_only_if_it_is_valid),
		cmocka_unit_test(vsyncs_come_while_unblanked_until_the_ring_is_full),
		cmocka_unit_test(the_allocator_takes_only_standard_rgb_of_a_sane_size),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
