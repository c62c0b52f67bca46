/* Cases on GEM buffers: dumb buffers, mmap, PRIME, dma-buf ioctls and flink names. */
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/fence.h"

/* The argument of dma-buf's sync_file ioctls, which headers older than Linux 6.0 do not define. */
struct dma_buf_sync_file_arg {
	uint32_t flags;
	int32_t fd;
};

#define EXPORT_SYNC_FILE _IOWR(DMA_BUF_BASE, 2, struct dma_buf_sync_file_arg)
#define IMPORT_SYNC_FILE _IOW(DMA_BUF_BASE, 3, struct dma_buf_sync_file_arg)

enum {
	READ_WRITE = PROT_READ | PROT_WRITE,
};

static void case_dumb_buffers(void)
{
	static const struct {
		uint32_t width, height, bpp, flags;
	} requests[] = {
		{ 64, 64, 32, 0 },	 { 1, 1, 32, 0 },	  { 3, 5, 8, 0 },
		{ 33, 7, 24, 0 },	 { 1366, 768, 32, 0 },	  { 9, 9, 1, 0 },
		{ 10, 10, 12, 0 },	 { 64, 96, 8, 1 },	  { 8192, 2, 32, 0 },
		{ 4, 4, 128, 0 },	 { 0, 1, 32, 0 },	  { 1, 0, 32, 0 },
		{ 1, 1, 0, 0 },		 { 65536, 65536, 32, 0 }, { 1 << 30, 1, 32, 0 },
		{ 1, 1, UINT32_MAX, 0 },
	};
	static const uint32_t handles[] = { 2, 2, 0, BAD_ID };

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		/*
		 * CREATE_DUMB's handle, pitch and size are outputs, which start with stale values
		 * on purpose.
		 */
		struct drm_mode_create_dumb create = {
			.width = requests[i].width,
			.height = requests[i].height,
			.bpp = requests[i].bpp,
			.flags = requests[i].flags,
			.handle = 9,
			.pitch = 4096,
			.size = 1 << 20,
		};
		const char *label = format_text("%ux%u bpp=%u flags=%u", create.width,
						create.height, create.bpp, create.flags);

		if (PROBE(MODE_CREATE_DUMB, &create, label) == 0)
			printf("  handle=%u pitch=%u size=%llu\n", create.handle, create.pitch,
			       create.size);
	}
	for (size_t i = 0; i < ARRAY_SIZE(handles); i++) {
		const uint32_t handle = handles[i];
		const char *label = format_text("%u", handle);

		PROBE(MODE_MAP_DUMB, &(struct drm_mode_map_dumb){ .handle = handle }, label);
		PROBE(MODE_DESTROY_DUMB, &(struct drm_mode_destroy_dumb){ .handle = handle },
		      label);
		PROBE(GEM_CLOSE, &(struct drm_gem_close){ .handle = handle }, label);
	}
	printf("next handle=%u\n", create_dumb(1));
}

/* Makes a shared mapping and prints the result. Returns the mapping, or NULL. */
static uint8_t *probe_mmap(const char *label, int fd, size_t size, int protection, uint64_t offset)
{
	void *bytes = mmap(NULL, size, protection, MAP_SHARED, fd, (off_t)offset);

	if (bytes == MAP_FAILED) {
		print_result(errno, "mmap %s", label);
		return NULL;
	}
	print_result(0, "mmap %s", label);
	return bytes;
}

/* Calls probe_mmap() for a mapping that the case goes on to use, and exits if the mmap fails. */
static volatile uint8_t *require_mmap(const char *label, int fd, size_t size, int protection,
				      uint64_t offset)
{
	uint8_t *bytes = probe_mmap(label, fd, size, protection, offset);

	if (!bytes)
		exit(1);
	return bytes;
}

static void case_mapping(void)
{
	const int first = card.fd;
	struct drm_mode_map_dumb map = { .handle = create_dumb(8192) };

	PROBE(MODE_MAP_DUMB, &map, "");

	volatile uint8_t *whole = require_mmap("whole", first, 8192, READ_WRITE, map.offset);
	const volatile uint8_t *start = require_mmap("start", first, 100, PROT_READ, map.offset);

	printf("  zeroed=%d", whole[8191] == 0);
	whole[0] = 5;
	printf(" shared=%d\n", start[0]);
	probe_mmap("too long", first, 8193, READ_WRITE, map.offset);
	probe_mmap("middle", first, 4096, READ_WRITE, map.offset + 4096);
	probe_mmap("offset 0", first, 4096, READ_WRITE, 0);
	probe_mmap("another file's", open_legacy_client(), 4096, READ_WRITE, map.offset);

	card.fd = first;
	PROBE(GEM_CLOSE, &(struct drm_gem_close){ .handle = map.handle }, "");
	printf("  kept=%d\n", start[0]);
}

static ino_t inode_of(int fd)
{
	struct stat status;

	if (fstat(fd, &status) != 0)
		return 0;
	return status.st_ino;
}

static void case_prime(void)
{
	const uint32_t handle = create_dumb(8192);
	const int dma_buf = export_handle(handle, DRM_CLOEXEC | DRM_RDWR);
	const int same_dma_buf = export_handle(handle, DRM_RDWR);

	printf("  same inode=%d\n", inode_of(dma_buf) == inode_of(same_dma_buf));
	export_handle(handle, O_WRONLY);
	export_handle(BAD_ID, 0);
	export_handle(0, 0);

	import_fd("own", dma_buf);
	import_fd("own, other fd", same_dma_buf);
	import_fd("closed fd", BAD_ID);
	import_fd("-1", -1);
	import_fd("the card", card.fd);
	import_fd("an eventfd", eventfd(0, 0));

	/*
	 * A new dumb buffer takes the number of the closed GEM handle, so importing the dma-buf
	 * again must give another number.
	 */
	PROBE(GEM_CLOSE, &(struct drm_gem_close){ .handle = handle }, "");
	create_dumb(1);
	import_fd("after closing", dma_buf);

	open_legacy_client();
	import_fd("in another file", dma_buf);

	struct drm_mode_map_dumb map = { .handle = import_fd("again", same_dma_buf) };
	struct drm_mode_fb_cmd2 fb = fb_layout(32, 64, XR24, 0, map.handle);

	PROBE(MODE_ADDFB2, &fb, "imported");
	PROBE(MODE_MAP_DUMB, &map, "imported");

	volatile uint8_t *through_dma_buf = require_mmap("dma-buf", dma_buf, 8192, PROT_WRITE, 0);
	const volatile uint8_t *through_card =
		require_mmap("imported", card.fd, 8192, PROT_READ, map.offset);

	through_dma_buf[0] = 6;
	printf("  shared=%d\n", through_card[0]);
}

/*
 * The prime_memfd case has no transcript: Linux rejects a memfd, and malidp-sim accepts one by
 * design.
 */
static void case_prime_memfd(void)
{
	const int fd = memfd_create("buffer", 0);
	const int result = ftruncate(fd, 8192);

	print_result(result != 0 ? errno : 0, "memfd");
	import_fd("a memfd", fd);
}

static void case_dma_buf(void)
{
	static const uint32_t sync_flags[] = { DMA_BUF_SYNC_RW,
					       DMA_BUF_SYNC_READ | DMA_BUF_SYNC_END, 0, 9 };
	const int read_write = export_handle(create_dumb(8192), DRM_RDWR);
	const int read_only = export_handle(create_dumb(8192), 0);
	struct drm_mode_create_dumb less_than_a_page = { .width = 10, .height = 10, .bpp = 32 };

	card_ioctl(DRM_IOCTL_MODE_CREATE_DUMB, &less_than_a_page);
	export_handle(less_than_a_page.handle, 0);
	probe_mmap("read-only, to read", read_only, 8192, PROT_READ, 0);
	probe_mmap("read-only, to write", read_only, 8192, PROT_WRITE, 0);
	probe_mmap("middle", read_write, 4096, PROT_READ, 4096);
	probe_mmap("too long", read_write, 8193, PROT_READ, 0);
	for (size_t i = 0; i < ARRAY_SIZE(sync_flags); i++) {
		struct dma_buf_sync sync = { .flags = sync_flags[i] };

		print_result(try_ioctl(read_write, DMA_BUF_IOCTL_SYNC, &sync),
			     "DMA_BUF_IOCTL_SYNC %u", sync_flags[i]);
	}
	printf("readable=%d\n", is_readable(read_write, 0));
}

static void case_dma_buf_fences(void)
{
	const int dma_buf = export_handle(create_dumb(8192), DRM_RDWR);
	struct dma_buf_sync_file_arg exported = { .flags = DMA_BUF_SYNC_READ, .fd = -1 };

	print_result(try_ioctl(dma_buf, EXPORT_SYNC_FILE, &exported), "EXPORT_SYNC_FILE");
	finish_fence("fence", &exported.fd, 1);

	struct dma_buf_sync_file_arg imported = { .flags = DMA_BUF_SYNC_WRITE,
						  .fd = create_fence() };

	print_result(try_ioctl(dma_buf, IMPORT_SYNC_FILE, &imported), "IMPORT_SYNC_FILE");
	printf("readable=%d\n", is_readable(dma_buf, 0));
	signal_fence(imported.fd);
	printf("readable=%d\n", is_readable(dma_buf, PATIENCE_MS));
}

static void case_flink(void)
{
	struct drm_gem_flink flink = { .handle = create_dumb(8192) };

	PROBE(GEM_FLINK, &flink, "");
	PROBE(GEM_FLINK, &(struct drm_gem_flink){ .handle = BAD_ID }, "unknown");
	open_legacy_client();
	PROBE(GEM_OPEN, &(struct drm_gem_open){ .name = flink.name }, "");
	PROBE(GEM_OPEN, &(struct drm_gem_open){ .name = BAD_ID }, "unknown");
}

const struct transcript_case gem_cases[] = {
	CASE(dumb_buffers), CASE(mapping),	  CASE(prime), CASE(prime_memfd),
	CASE(dma_buf),	    CASE(dma_buf_fences), CASE(flink), { 0 },
};
