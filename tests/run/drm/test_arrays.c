/*
 * Tests of DRM ioctls whose arrays run past the end of the program's memory. As in the kernel, a
 * bad item is rejected before the bad address that follows it gives EFAULT.
 */
#include "tests/run/drm/client.h"

/*
 * All of the memory that the ioctls under test can read. An array placed at `last` has one readable
 * item.
 */
struct program_page {
	struct drm_mode_atomic atomic;
	struct drm_mode_crtc crtc;
	uint64_t values[2];
	uint32_t objects[2], counts[2], properties[2];
	uint8_t unused[4096 - sizeof(struct drm_mode_atomic) - sizeof(struct drm_mode_crtc) - 44];
	uint32_t last;
};

_Static_assert(sizeof(struct program_page) == 4096, "the memory ends where a page does");

#define AT(field) (BENCH_FIRST_ADDRESS + offsetof(struct program_page, field))

static int ioctl_in_page(struct program_page page, uint32_t request, uint64_t argument)
{
	struct client client;

	client_start(&client);
	client.bench.arena = (uint8_t *)&page;
	client.bench.arena_size = sizeof(page);

	const int result = bench_begin(&client.card, request, argument);

	client_finish(&client);
	return result;
}

static int commit(struct program_page page)
{
	return ioctl_in_page(page, DRM_IOCTL_MODE_ATOMIC, AT(atomic));
}

static struct program_page valid_commit(void)
{
	return (struct program_page){
		.atomic = {
			.flags = DRM_MODE_ATOMIC_TEST_ONLY,
			.count_objs = 1,
			.objs_ptr = AT(objects),
			.count_props_ptr = AT(counts),
			.props_ptr = AT(properties),
			.prop_values_ptr = AT(values),
		},
		.objects = { KMS_ID_CRTC },
		.counts = { 1 },
		.properties = { KMS_PROPERTY_OBJECT_ID(PROP_ACTIVE) },
		.values = { 1 },
	};
}

TEST(a_wrong_object_comes_before_the_end_of_memory)
{
	struct program_page page = valid_commit();

	assert_int_equal(commit(page), 0);
	page.atomic.count_objs = UINT32_MAX;
	page.atomic.objs_ptr = AT(last);
	assert_int_equal(commit(page), -ENOENT);
	page.last = KMS_ID_CRTC;
	assert_int_equal(commit(page), -EFAULT);

	page.atomic.objs_ptr = AT(objects);
	page.atomic.count_props_ptr = AT(last);
	page.last = 1;
	assert_int_equal(commit(page), -ENOENT);
	page.objects[1] = PRIMARY;
	assert_int_equal(commit(page), -EFAULT);
}

TEST(a_wrong_property_comes_before_the_end_of_memory)
{
	struct program_page page = valid_commit();

	page.counts[0] = UINT32_MAX;
	assert_int_equal(commit(page), -ENOENT);
	page.atomic.props_ptr = AT(last);
	page.last = KMS_PROPERTY_OBJECT_ID(PROP_ACTIVE);
	assert_int_equal(commit(page), -EFAULT);
	page.values[0] = 2;
	assert_int_equal(commit(page), -EINVAL);
	/* Only the first half of the 64-bit property value is in readable memory. */
	page.atomic.prop_values_ptr = AT(last);
	assert_int_equal(commit(page), -EFAULT);
}

TEST(a_wrong_connector_comes_before_the_end_of_memory)
{
	struct client client;
	struct program_page page = { .crtc.crtc_id = KMS_ID_CRTC };

	client_start(&client);
	assert_int_equal(bench_ioctl(&client.card, DRM_IOCTL_MODE_GETCRTC, &page.crtc), 0);
	client_finish(&client);
	page.crtc.set_connectors_ptr = AT(last);
	page.crtc.count_connectors = 2;
	assert_int_equal(ioctl_in_page(page, DRM_IOCTL_MODE_SETCRTC, AT(crtc)), -ENOENT);
	page.last = KMS_ID_CONNECTOR;
	assert_int_equal(ioctl_in_page(page, DRM_IOCTL_MODE_SETCRTC, AT(crtc)), -EFAULT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_wrong_object_comes_before_the_end_of_memory),
		cmocka_unit_test(a_wrong_property_comes_before_the_end_of_memory),
		cmocka_unit_test(a_wrong_connector_comes_before_the_end_of_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
