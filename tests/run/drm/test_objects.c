/* Tests of the lifetimes, errnos and limits of DRM files, buffers, framebuffers and blobs. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "run/drm/card.h"
#include "tests/run/drm/client.h"

TEST(only_the_master_commits_and_the_next_open_becomes_master)
{
	struct client client;
	struct bench_file other;
	struct drm_auth auth = { 0 };

	client_start(&client);
	bench_open(&client.bench, CARD, &other);
	assert_int_equal(CALL(&other, MODE_SETCRTC, struct drm_mode_crtc, .crtc_id = KMS_ID_CRTC),
			 -EACCES);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_SET_MASTER, NULL), -EBUSY);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_DROP_MASTER, NULL), -EINVAL);

	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_GET_MAGIC, &auth), 0);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_AUTH_MAGIC, &auth), -EACCES);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_AUTH_MAGIC, &auth), 0);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_AUTH_MAGIC, &auth), -EINVAL);

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_DROP_MASTER, NULL), 0);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_SET_MASTER, NULL), 0);
	bench_close(&other);
	bench_open(&client.bench, CARD, &other);
	assert_int_equal(CALL(&other, MODE_SETCRTC, struct drm_mode_crtc, .crtc_id = KMS_ID_CRTC),
			 0);
	bench_close(&other);
	client_finish(&client);
}

TEST(a_list_is_filled_as_far_as_it_has_room)
{
	struct client client;
	uint32_t ids[3] = { 0 };
	struct drm_mode_get_plane_res planes = { .plane_id_ptr = ADDRESS(ids), .count_planes = 2 };
	struct drm_mode_get_plane plane = { .plane_id = PRIMARY,
					    .format_type_ptr = ADDRESS(ids),
					    .count_format_types = 3 };

	client_start(&client);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETPLANERESOURCES, &planes), 0);
	assert_int_equal(planes.count_planes, 4);
	assert_memory_equal(ids, ((uint32_t[]){ 41, 42, 0 }), sizeof(ids));
	/* GETPLANE writes no formats unless the array has room for all of them. */
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETPLANE, &plane), 0);
	assert_true(plane.count_format_types > 3);
	assert_int_equal(ids[0], 41);
	planes.plane_id_ptr = 8;
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETPLANERESOURCES, &planes),
			 -EFAULT);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETPLANERESOURCES, NULL),
			 -EFAULT);
	client_finish(&client);
}

TEST(a_legacy_client_sees_no_primary_plane_or_write_back)
{
	struct client client;
	struct bench_file old;
	struct drm_mode_get_plane_res planes = { 0 };
	struct drm_mode_card_res resources = { 0 };

	client_start(&client);
	bench_open(&client.bench, CARD, &old);
	bench_ioctl(&old, DRM_IOCTL_MODE_GETPLANERESOURCES, &planes);
	bench_ioctl(&old, DRM_IOCTL_MODE_GETRESOURCES, &resources);
	assert_int_equal(planes.count_planes, 3);
	assert_int_equal(resources.count_connectors, 1);
	assert_int_equal(CALL(&old, SET_CLIENT_CAP, struct drm_set_client_cap,
			      DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1),
			 -EINVAL);
	bench_close(&old);
	client_finish(&client);
}

TEST(a_blob_in_use_outlives_its_destruction)
{
	const struct drm_color_ctm ctm = {
		.matrix = { [0] = 1ULL << 32, [4] = 1ULL << 32, [8] = 1ULL << 32 }
	};
	struct drm_color_ctm copy;
	struct client client;
	struct bench_file other;

	client_start(&client);
	bench_open(&client.bench, CARD, &other);

	const uint32_t id = client_blob(&client.card, &ctm, sizeof(ctm));
	struct drm_mode_get_blob get = { .blob_id = id,
					 .length = sizeof(copy),
					 .data = ADDRESS(&copy) };

	client_set(&client, KMS_ID_CRTC, PROP_CTM, id);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(CALL(&other, MODE_DESTROYPROPBLOB, struct drm_mode_destroy_blob, id),
			 -EPERM);
	assert_int_equal(CALL(&client.card, MODE_DESTROYPROPBLOB, struct drm_mode_destroy_blob, id),
			 0);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_MODE_GETPROPBLOB, &get), 0);
	assert_memory_equal(&copy, &ctm, sizeof(ctm));
	assert_int_equal(CALL(&other, MODE_OBJ_GETPROPERTIES, struct drm_mode_obj_get_properties,
			      .obj_id = id),
			 -EINVAL);
	client_set(&client, KMS_ID_CRTC, PROP_CTM, 0);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_MODE_GETPROPBLOB, &get), -ENOENT);

	get.blob_id = client_blob(&other, &ctm, sizeof(ctm));
	bench_close(&other);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETPROPBLOB, &get), -ENOENT);
	client_finish(&client);
}

TEST(a_dumb_buffer_has_an_aligned_pitch_and_maps_only_with_a_handle)
{
	struct client client;
	struct bench_file other;
	struct drm_mode_create_dumb dumb = { .width = 33, .height = 3, .bpp = 24 };
	struct drm_mode_map_dumb map = { .handle = 1 };

	client_start(&client);
	bench_open(&client.bench, CARD, &other);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb), 0);
	assert_int_equal(dumb.pitch, 104);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_MODE_MAP_DUMB, &map), -ENOENT);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_MAP_DUMB, &map), 0);
	assert_true(card_mmap(client.card.file, map.offset, 4096) >= 0);
	assert_int_equal(card_mmap(client.card.file, map.offset, 8192), -EINVAL);
	assert_int_equal(card_mmap(other.file, map.offset, 4096), -EACCES);
	assert_int_equal(CALL(&other, MODE_CREATE_DUMB, struct drm_mode_create_dumb, .width = 8,
			      .height = 8),
			 -EINVAL);
	assert_int_equal(CALL(&other, MODE_CREATE_DUMB, struct drm_mode_create_dumb,
			      .width = UINT32_MAX, .height = UINT32_MAX, .bpp = 32),
			 -EINVAL);
	assert_int_equal(CALL(&other, MODE_CREATE_DUMB, struct drm_mode_create_dumb, .width = 1,
			      .height = 1, .bpp = UINT32_MAX),
			 -EINVAL);
	assert_int_equal(CALL(&other, MODE_CREATE_DUMB, struct drm_mode_create_dumb, .width = 65536,
			      .height = 65536, .bpp = 1),
			 -EINVAL);
	bench_close(&other);
	client_finish(&client);
}

TEST(prime_gives_one_handle_for_one_buffer)
{
	struct client client;
	struct bench_file other;
	int ends[2];

	client_start(&client);
	bench_open(&client.bench, CARD, &other);

	const struct client_fb picture = client_create_fb(&client.card, W, H, 0);
	struct drm_prime_handle prime = { .handle = picture.handle, .flags = DRM_RDWR };

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime), 0);
	assert_int_equal(ftruncate(prime.fd, 0), -1);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), 0);
	assert_int_equal(prime.handle, picture.handle);
	client_create_fb(&other, W, H, 0);
	for (int i = 0; i < 2; i++) {
		assert_int_equal(bench_ioctl(&other, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), 0);
		assert_int_equal(prime.handle, 2);
	}
	close(prime.fd);
	assert_int_equal(bench_ioctl(&other, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), -EBADF);
	assert_int_equal(pipe(ends), 0);
	assert_int_equal(CALL(&other, PRIME_FD_TO_HANDLE, struct drm_prime_handle, .fd = ends[0]),
			 -EINVAL);
	close(ends[0]);
	close(ends[1]);
	bench_close(&other);
	client_finish(&client);
}

TEST(an_imported_file_that_is_truncated_shows_black)
{
	struct client client;
	struct drm_prime_handle prime = { .fd = memfd_create("picture", MFD_CLOEXEC) };
	uint32_t pixels[W * H];

	client_start(&client);
	memset(pixels, 0xff, sizeof(pixels));
	assert_int_equal(write(prime.fd, pixels, sizeof(pixels)), sizeof(pixels));
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), 0);

	struct drm_mode_fb_cmd fb = { .width = W,
				      .height = H,
				      .pitch = 4 * W,
				      .bpp = 32,
				      .depth = 24,
				      .handle = prime.handle };

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_ADDFB, &fb), 0);
	client_set(&client, PRIMARY, PROP_FB_ID, fb.fb_id);
	assert_int_equal(client_commit(&client, 0), 0);
	assert_int_equal(bench_pixel(&client.bench, 0, H - 1), 0xffffff);
	assert_int_equal(ftruncate(prime.fd, 4L * W), 0);
	bench_tick(&client.bench);
	assert_int_equal(bench_pixel(&client.bench, 0, 0), 0xffffff);
	assert_int_equal(bench_pixel(&client.bench, 0, H - 1), 0);
	close(prime.fd);
	client_finish(&client);
}

TEST(a_rejected_framebuffer_is_reported_but_not_recorded)
{
	struct client client;

	client_start(&client);

	const struct client_fb picture = client_create_fb(&client.card, W, H, 0);
	struct drm_mode_fb_cmd2 fb = { .width = W,
				       .height = H,
				       .pixel_format = DRM_FORMAT_XRGB8888,
				       .handles = { picture.handle },
				       .pitches = { W } };

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_ADDFB2, &fb), -EINVAL);
	assert_string_equal(client.bench.rule, "pitch-short");
	assert_false(client.bench.rejection_is_recordable);
	fb.pitches[0] = 4 * W;
	fb.handles[0] = 99;
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_ADDFB2, &fb), -ENOENT);

	fb.fb_id = picture.fb;
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETFB2, &fb), 0);
	assert_int_equal(fb.handles[0], picture.handle + 1);
	client_finish(&client);
}

/*
 * Repeats an ioctl until it fails with `error`, and then reopens the card to free what the ioctls
 * created. Returns how many of the ioctls succeeded.
 */
static uint32_t count_until_failure(struct client *client, uint32_t request, void *argument,
				    int error)
{
	uint32_t n = 0;
	int result;

	while ((result = bench_ioctl(&client->card, request, argument)) == 0)
		n++;
	assert_int_equal(result, error);
	bench_close(&client->card);
	bench_open(&client->bench, CARD, &client->card);
	return n;
}

TEST(buffers_blobs_and_objects_have_limits_and_closing_frees_them)
{
	static uint8_t bytes[(1 << 20) + 1];
	struct drm_mode_create_dumb small = { .width = 1, .height = 1, .bpp = 8 };
	struct drm_mode_create_dumb large = { .width = 8192, .height = 8192, .bpp = 32 };
	struct drm_mode_create_blob blob = { .data = ADDRESS(bytes), .length = sizeof(bytes) };
	struct client client;
	struct rlimit limit;

	getrlimit(RLIMIT_NOFILE, &limit);
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
	client_start(&client);
	/*
	 * The console uses one buffer, and the card's own framebuffer and blobs use eight object
	 * ids.
	 */
	assert_int_equal(count_until_failure(&client, DRM_IOCTL_MODE_CREATE_DUMB, &small, -ENOMEM),
			 1023);
	assert_int_equal(count_until_failure(&client, DRM_IOCTL_MODE_CREATE_DUMB, &large, -ENOMEM),
			 15);
	large.height++;
	assert_int_equal(count_until_failure(&client, DRM_IOCTL_MODE_CREATE_DUMB, &large, -ENOMEM),
			 0);
	assert_int_equal(
		count_until_failure(&client, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob, -ENOMEM), 0);
	blob.length--;
	assert_int_equal(
		count_until_failure(&client, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob, -ENOMEM), 63);
	blob.length = 1;
	assert_int_equal(
		count_until_failure(&client, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob, -ENOSPC),
		4096 - 8);
	blob.data = 8;
	assert_int_equal(
		count_until_failure(&client, DRM_IOCTL_MODE_CREATEPROPBLOB, &blob, -EFAULT), 0);
	client_finish(&client);
}

TEST(a_master_knows_only_the_magics_of_files_opened_under_it)
{
	struct client client;
	struct bench_file early, second;
	struct drm_auth auth = { 0 };

	client_start(&client);
	bench_open(&client.bench, CARD, &early);
	assert_int_equal(bench_ioctl(&early, DRM_IOCTL_GET_MAGIC, &auth), 0);
	/*
	 * A second DRM master cannot authenticate the magic token, whether SET_MASTER or open()
	 * created that master.
	 */
	bench_open(&client.bench, CARD, &second);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_DROP_MASTER, NULL), 0);
	assert_int_equal(bench_ioctl(&second, DRM_IOCTL_SET_MASTER, NULL), 0);
	assert_int_equal(bench_ioctl(&second, DRM_IOCTL_AUTH_MAGIC, &auth), -EINVAL);
	bench_close(&second);
	bench_open(&client.bench, CARD, &second);
	assert_int_equal(bench_ioctl(&second, DRM_IOCTL_AUTH_MAGIC, &auth), -EINVAL);
	bench_close(&second);

	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_SET_MASTER, NULL), 0);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_AUTH_MAGIC, &auth), 0);
	bench_close(&early);
	client_finish(&client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_the_master_commits_and_the_next_open_becomes_master),
		cmocka_unit_test(a_list_is_filled_as_far_as_it_has_room),
		cmocka_unit_test(a_legacy_client_sees_no_primary_plane_or_write_back),
		cmocka_unit_test(a_blob_in_use_outlives_its_destruction),
		cmocka_unit_test(a_dumb_buffer_has_an_aligned_pitch_and_maps_only_with_a_handle),
		cmocka_unit_test(prime_gives_one_handle_for_one_buffer),
		cmocka_unit_test(an_imported_file_that_is_truncated_shows_black),
		cmocka_unit_test(a_rejected_framebuffer_is_reported_but_not_recorded),
		cmocka_unit_test(buffers_blobs_and_objects_have_limits_and_closing_frees_them),
		cmocka_unit_test(a_master_knows_only_the_magics_of_files_opened_under_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
