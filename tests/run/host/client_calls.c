/* Test scenarios in which one process uses the mock device's memory, fds, mappings and events. */
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/time.h>

#include "tests/run/host/client.h"

static void *page(int protection)
{
	void *memory = mmap(NULL, 4096, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	CHECK(memory != MAP_FAILED);
	return memory;
}

static void memory(void)
{
	static uint8_t from[CALL_MAX_BYTES + 1], to[CALL_MAX_BYTES + 1];
	const size_t sizes[] = { 1, 32767, 32768, 32769, 100000, CALL_MAX_BYTES };
	const uint64_t values[] = { 1, 20, 300, 4000 };
	const uint64_t *const first[] = { values, values + 1 }, *const second[] = { values + 2,
										    values + 3 };
	struct mock_arg chase = { .in = { ADDRESS(first), ADDRESS(second) } };
	uint64_t stamped = 0;
	struct mock_arg stamp = { .in = { ADDRESS(&stamped) } };
	const int fd = open_card();

	CHECK(can_add(fd, 5));
	CHECK(ioctl(fd, MOCK_VALUE, 3) == 3);
	/* A program that keeps an ioctl request in an int passes the request sign-extended. */
	CHECK(ioctl(fd, (unsigned long)(int)MOCK_ADD, ARG(1, 2)) == 0);
	FAILS(ioctl(fd, MOCK_IOCTL(99), ARG(0)), EINVAL);
	CHECK(ioctl(fd, MOCK_CHASE, &chase) == 0 && chase.out == 4321);
	CHECK(ioctl(fd, MOCK_STAMP, &stamp) == 0 && stamp.out == 7 && stamped == 7);
	for (size_t i = 0; i < sizeof(from); i++)
		from[i] = (uint8_t)(i % 251 + 1);
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		CHECK(ioctl(fd, MOCK_COPY, ARG(ADDRESS(from), ADDRESS(to), sizes[i])) == 0);
		CHECK(!memcmp(from, to, sizes[i]) && !to[sizes[i]]);
	}
	FAILS(ioctl(fd, MOCK_COPY, ARG(ADDRESS(from), ADDRESS(to), sizeof(from))), ENOMEM);
}

static void bad_pointers(void)
{
	const uint64_t bad[] = { 0, 1, ADDRESS(page(PROT_NONE)), UINT64_MAX, 1ULL << 63 };
	uint64_t good = 0;
	const int fd = open_card(), lowest = dup(fd);

	close(lowest);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct mock_arg probe = { .in = { ADDRESS(&good), bad[i], ADDRESS(bad), bad[i] } };

		FAILS(ioctl(fd, MOCK_ADD, bad[i]), EFAULT);
		FAILS(ioctl(fd, MOCK_COPY, ARG(bad[i], ADDRESS(&good), 8)), EFAULT);
		FAILS(ioctl(fd, MOCK_COPY, ARG(ADDRESS(&good), bad[i], 8)), EFAULT);
		FAILS(ioctl(fd, MOCK_STAMP, ARG(bad[i])), EFAULT);
		FAILS(ioctl(fd, MOCK_GIVE, ARG(bad[i])), EFAULT);
		CHECK(ioctl(fd, MOCK_PROBE, &probe) == 0 && probe.out == 5);
	}
	FAILS(ioctl(fd, MOCK_ADD, page(PROT_READ)), EFAULT);
	CHECK(dup(fd) == lowest);
	CHECK(can_add(fd, 1));
}

static void fds(void)
{
	const int fd = open_card();
	int32_t list[CALL_MAX_FDS + 1];
	struct mock_arg take = { .in = { ADDRESS(list), 100 } };

	for (size_t i = 0; i < ARRAY_SIZE(list); i++) {
		CHECK(ioctl(fd, MOCK_GIVE, ARG(ADDRESS(&list[i]), i % 2)) == 0);
		CHECK(fcntl(list[i], F_GETFD) == (i % 2 ? FD_CLOEXEC : 0));
	}
	CHECK(ioctl(fd, MOCK_TAKE, &take) == 0 && take.out == 100 * MOCK_BUFFER_BYTES);
	FAILS(ioctl(fd, MOCK_TAKE, ARG(ADDRESS(list), ARRAY_SIZE(list))), EMFILE);
	/*
	 * The sockets that the preload library opens for the next ioctl reuse the numbers of the
	 * fds that were just closed.
	 */
	for (size_t i = 0; i < 3; i++)
		close(list[i]);
	for (size_t i = 0; i < 3; i++)
		FAILS(ioctl(fd, MOCK_TAKE, ARG(ADDRESS(&list[i]), 1)), EBADF);
	FAILS(ioctl(fd, MOCK_TAKE, &take), EBADF);
	CHECK(take.out == 97 * MOCK_BUFFER_BYTES);

	/*
	 * The ioctl's struct is written back first, so it cannot overwrite an fd number stored in
	 * it.
	 */
	struct mock_arg give = { .in = { ADDRESS(&give.out) } };

	CHECK(ioctl(fd, MOCK_GIVE, &give) == 0);
	CHECK(lseek((int)give.out, 0, SEEK_END) == MOCK_BUFFER_BYTES);
}

static void buffers_and_fences(void)
{
	const int fd = open_card(), fence = eventfd(0, 0);
	char *mapped = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_SHARED, fd, MOCK_OFFSET);
	struct sync_fence_info one = { 0 };
	struct sync_file_info info = { 0 };
	int buffer = -1;
	char byte;

	CHECK(mapped != MAP_FAILED);
	mapped[5000] = 'x';
	CHECK(ioctl(fd, MOCK_GIVE, ARG(ADDRESS(&buffer))) == 0);
	CHECK(pread(buffer, &byte, 1, 5000) == 1 && byte == 'x');
	CHECK(mmap(NULL, 4096, PROT_READ, MAP_SHARED, fd, 0) == MAP_FAILED && errno == EINVAL);

	CHECK(ioctl(buffer, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ DMA_BUF_SYNC_RW }) == 0);
	FAILS(ioctl(buffer, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){ DMA_BUF_SYNC_END }),
	      EINVAL);
	FAILS(ioctl(buffer, DMA_BUF_IOCTL_SYNC, NULL), EFAULT);
	FAILS(ioctl(memfd_create("other", 0), DMA_BUF_IOCTL_SYNC, NULL), ENOTTY);

	CHECK(ioctl(fence, SYNC_IOC_FILE_INFO, &info) == 0 && !info.status && info.num_fences == 1);
	CHECK(eventfd_write(fence, 1) == 0);
	info.sync_fence_info = ADDRESS(&one);
	CHECK(ioctl(fence, SYNC_IOC_FILE_INFO, &info) == 0 && info.status == 1 && one.status == 1);
	FAILS(ioctl(buffer, SYNC_IOC_FILE_INFO, &info), ENOTTY);
}

static uint64_t unread(int fd)
{
	struct mock_arg arg = { 0 };

	CHECK(ioctl(fd, MOCK_EVENTS, &arg) == 0);
	return arg.out;
}

static void do_nothing(int number)
{
	(void)number;
}

static void events(void)
{
	const int fd = open(CARD, O_RDWR | O_NONBLOCK);
	struct pollfd readable = { .fd = fd, .events = POLLIN };
	void *volatile outside = MAP_FAILED; /* The highest address, which is outside user space. */
	uint32_t words[1024];

	FAILS(read(fd, words, sizeof(words)), EAGAIN);
	FAILS(read(fd, outside, sizeof(words)), EFAULT);
	CHECK(poll(&readable, 1, 0) == 0);
	CHECK(ioctl(fd, MOCK_EVENTS, ARG(4)) == 4 && poll(&readable, 1, 0) == 1);
	CHECK(read(fd, words, 31) == 0 && unread(fd) == 128);
	FAILS(read(fd, page(PROT_NONE), 4096), EFAULT);
	CHECK(read(fd, words, 63) == 32 && words[2] == 0 && unread(fd) == 96);
	CHECK(read(fd, words, sizeof(words)) == 96 && words[2] == 1 && words[18] == 3);
	CHECK(unread(fd) == 0);
	FAILS(write(fd, "x", 1), EINVAL);

	/*
	 * The file's event queue has room for the 4 KiB of events that a DRM file may have, and a
	 * full queue never holds part of an event.
	 */
	const int fitted = ioctl(fd, MOCK_EVENTS, ARG(100000));

	CHECK(fitted >= 256 && fitted < 100000 && unread(fd) == (uint64_t)fitted * 32);
	for (int i = 0; i < fitted; i++)
		CHECK(read(fd, words, 40) == 32 && words[2] == (uint32_t)i);

	CHECK(ioctl(fd, FIONBIO, &(int){ 0 }) == 0);
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = do_nothing }, NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 1000 }, { 0, 1000 } }, NULL);
	FAILS(read(fd, words, sizeof(words)), EINTR);
	for (uint64_t i = 0; i < 2000; i++)
		CHECK(can_add(fd, i));

	/* Reading a NODE_STREAM may give part of an event, and blocks even with O_NONBLOCK. */
	const int stream = open(STREAM, O_RDWR | O_NONBLOCK);

	CHECK(ioctl(stream, MOCK_EVENTS, ARG(1)) == 1);
	CHECK(read(stream, words, 8) == 8 && read(stream, words, 100) == 24);
	FAILS(read(stream, words, 8), EINTR);
}

const struct scenario call_scenarios[] = {
	{ "memory", memory }, { "bad_pointers", bad_pointers },
	{ "fds", fds },	      { "buffers_and_fences", buffers_and_fences },
	{ "events", events }, { NULL, NULL },
};
