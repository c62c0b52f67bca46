#include "io/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/clock.h"

enum {
	POLL_MS = 20
};

struct stream {
	const struct stream_waiter *waiter;
	int fd; /* The open fd, or -1 while the FIFO at `path` has had no reader. */
	/* The most bytes that one write() can take without blocking after POLLOUT. */
	size_t chunk;
	/*
	 * How much of the STREAM_PATIENCE_MS timeout has been spent waiting for the pipe's reader.
	 */
	int64_t waited_ns;
	/* The errno of a failed write, which every later write returns too, or 0. */
	int failure;
	char path[];
};

static int open_without_blocking(const char *path)
{
	return open(path, O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

/*
 * Waits up to `timeout_ms` for room in the pipe or terminal, and writes what fits. Returns the
 * bytes written, which may be 0, or -1 on error.
 */
static ssize_t write_some(struct stream *stream, const char *data, size_t size, int timeout_ms)
{
	if (stream->fd < 0)
		stream->fd = open_without_blocking(stream->path);
	if (stream->fd < 0 && errno != ENXIO)
		return -1;
	/* While the FIFO has no reader, the fd is -1 and poll() only sleeps. */
	if (poll(&(struct pollfd){ .fd = stream->fd, .events = POLLOUT }, 1, timeout_ms) <= 0)
		return 0;

	const ssize_t written = write(stream->fd, data, MIN(size, stream->chunk));

	return written < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : written;
}

/*
 * Retries a blocked write, after asking the stream's callback how long to wait. Fails with
 * ECANCELED once that time is over.
 */
static ssize_t wait_and_write(struct stream *stream, const char *data, size_t size)
{
	const enum stream_patience patience = stream->waiter->poll(stream->waiter->context);
	const int64_t start_ns = clock_now_ns();
	const ssize_t written = write_some(stream, data, size, POLL_MS);

	if (patience == STREAM_WAIT_FOREVER || (patience == STREAM_WAIT_WHILE_READ && written > 0))
		stream->waited_ns = 0;
	else
		stream->waited_ns += clock_now_ns() - start_ns;
	if (stream->waited_ns < STREAM_PATIENCE_MS * NS_PER_MS)
		return written;
	errno = ECANCELED;
	return -1;
}

static ssize_t stream_write(void *cookie, const char *data, size_t size)
{
	struct stream *stream = cookie;
	size_t done = 0;

	while (done < size && !stream->failure) {
		ssize_t written = write_some(stream, data + done, size - done, 0);

		if (written == 0)
			written = wait_and_write(stream, data + done, size - done);
		if (written < 0)
			stream->failure = errno;
		else
			done += (size_t)written;
	}
	if (stream->failure)
		errno = stream->failure;
	return (ssize_t)done;
}

static int stream_close(void *cookie)
{
	struct stream *stream = cookie;

	/*
	 * Opening and closing the FIFO wakes a reader that is blocked in open(), which then sees
	 * end of file.
	 */
	if (stream->fd < 0)
		stream->fd = open_without_blocking(stream->path);
	if (stream->fd >= 0)
		close(stream->fd);
	free(stream);
	return 0;
}

/* Wraps an fd, which may be -1, in a stdio stream. The stream takes ownership of the fd. */
static FILE *stream_create(int fd, const char *path, size_t chunk,
			   const struct stream_waiter *waiter)
{
	static const cookie_io_functions_t functions = { .write = stream_write,
							 .close = stream_close };
	struct stream *stream = malloc(sizeof(*stream) + strlen(path) + 1);
	FILE *file = NULL;

	if (stream) {
		*stream = (struct stream){ .waiter = waiter, .fd = fd, .chunk = chunk };
		memcpy(stream->path, path, strlen(path) + 1);
		file = fopencookie(stream, "w", functions);
	}
	if (file)
		return file;
	free(stream);
	if (fd >= 0)
		close(fd);
	return NULL;
}

bool atomic_file_open_waiting(struct atomic_file *out, const char *path,
			      const struct stream_waiter *waiter, struct error *error)
{
	struct stat status;

	if (!waiter || stat(path, &status) != 0 ||
	    !(S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode)))
		return atomic_file_open(out, path, PATH_USER_STREAM, error);

	const int fd = open_without_blocking(path);

	*out = (struct atomic_file){ 0 };
	if (fd < 0 && !(errno == ENXIO && S_ISFIFO(status.st_mode)))
		return fail_errno(error, path, "write");
	out->file = stream_create(fd, path, SSIZE_MAX, waiter);
	out->path = strdup(path);
	if (out->file && out->path)
		return true;
	atomic_file_discard(out);
	return fail_memory(error);
}

/*
 * Setting O_NONBLOCK would affect the other processes that share the fd, so each write is limited
 * to PIPE_BUF bytes instead.
 */
FILE *stream_from_shared_fd(int fd, const struct stream_waiter *waiter)
{
	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

	return copy < 0 ? NULL : stream_create(copy, "", PIPE_BUF, waiter);
}
