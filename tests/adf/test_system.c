/*
 * Tests the library's system calls, using fakes for a dma-buf and for a file system without
 * fallocate().
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <malidp-sim/malidp-sim.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"
#include "scene/scene.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

enum {
	INPUT_BYTES = 4096,
	OUTPUT_BYTES = 640 * 480 * 4
};

static char calls[256];

/*
 * A fake ioctl() that treats every file as a dma-buf. It logs each DMA_BUF_IOCTL_SYNC call together
 * with the file's first byte at that moment.
 */
int ioctl(int fd, unsigned long request, ...)
{
	va_list arguments;
	struct stat status;
	uint8_t first;

	errno = ENOTTY;
	if (request != DMA_BUF_IOCTL_SYNC || fstat(fd, &status) != 0 ||
	    pread(fd, &first, 1, 0) != 1)
		return -1;
	va_start(arguments, request);

	const uint64_t flags = va_arg(arguments, struct dma_buf_sync *)->flags;

	va_end(arguments);
	text_append(calls, sizeof(calls), "%s %s %s %02x; ",
		    flags & DMA_BUF_SYNC_END ? "end" : "start",
		    flags & DMA_BUF_SYNC_WRITE ? "write" : "read",
		    status.st_size == INPUT_BYTES ? "in" : "out", first);
	return 0;
}

/*
 * A fake posix_fallocate() for a file system without fallocate(). It fails with EBADF on a
 * write-only file, as glibc's emulation does, and otherwise with EOPNOTSUPP, as musl does.
 */
int posix_fallocate(int fd, off_t offset, off_t len)
{
	(void)offset;
	(void)len;
	return (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY ? EBADF : EOPNOTSUPP;
}

static int import(struct malidp_device *device, size_t size, uint8_t first)
{
	const int fd = memfd_create("buffer", 0);

	assert_int_equal(ftruncate(fd, (off_t)size), 0);
	assert_int_equal(write(fd, &first, 1), 1);

	const int handle = malidp_buffer_import_fd(device, fd);

	close(fd);
	return handle;
}

/* Posts one 16x16 layer, and writes the composition back to a second buffer. */
static void post(struct malidp_device *device)
{
	const struct adf_buffer_config buffers[] = {
		{ .w = 16,
		  .h = 16,
		  .format = DRM_FORMAT_XRGB8888,
		  .fd = { import(device, INPUT_BYTES, 0x5a) },
		  .pitch = { 64 },
		  .n_planes = 1,
		  .acquire_fence = -1 },
		{ .w = 640,
		  .h = 480,
		  .format = DRM_FORMAT_XRGB8888,
		  .fd = { import(device, OUTPUT_BYTES, 0) },
		  .pitch = { 2560 },
		  .n_planes = 1,
		  .acquire_fence = -1 },
	};
	struct malidp_custom_data *custom = calloc(1, MALIDP_CUSTOM_DATA_SIZE(3));

	custom->n_malidp_buffer_configs = 3;
	custom->sizeof_malidp_buffer_config = sizeof(custom->buffers[0]);
	for (uint32_t i = 0; i < 3; i++)
		custom->buffers[i] = (struct malidp_buffer_config){
			.adf_buffer_index = i == 2,
			.adf_intf_id = i ? MALIDP_INTERFACE_MEMORY : MALIDP_INTERFACE_PRIMARY,
			.display_width = i == 2 ? 640 : 16,
			.display_height = i == 2 ? 480 : 16,
			.flags = i == 2 ? MALIDP_FLAG_BUFFER_OUTPUT : MALIDP_FLAG_BUFFER_INPUT,
			.alpha_mode = MALIDP_ALPHA_MODE_NONE,
		};
	*calls = '\0';
	if (malidp_device_post(device, buffers, 2, custom, MALIDP_CUSTOM_DATA_SIZE(3)))
		fail_msg("%s", malidp_device_get_error(device));
	free(custom);
}

TEST(a_post_syncs_its_dma_bufs_before_and_after)
{
	struct malidp_device *device;

	assert_int_equal(malidp_device_create("DP550", &device), 0);
	post(device);
	assert_string_equal(
		calls, "start write out 00; start read in 5a; end read in 5a; end write out 5a; ");
	malidp_device_destroy(device);
}

TEST(recording_needs_no_fallocate)
{
	struct malidp_device *device;
	struct error error;
	const struct temp_path directory = temp_dir_create(),
			       link = temp_dir_file(&directory, "link.json");

	assert_int_equal(malidp_device_create("DP550", &device), 0);
	assert_int_equal(symlink("real.json", link.path), 0);
	assert_int_equal(malidp_device_record(device, link.path), 0);
	post(device);
	assert_int_equal(malidp_device_record(device, NULL), 0);
	malidp_device_destroy(device);

	struct scene *scene = scene_load(temp_dir_file(&directory, "real.json").path, NULL, &error);

	assert_true(scene && scene->n_posts == 1);
	scene_destroy(scene);
	temp_dir_remove(&directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_post_syncs_its_dma_bufs_before_and_after),
		cmocka_unit_test(recording_needs_no_fallocate),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
