/* A mock device, whose ioctls between them use every operation in run/call.h. */
#include "tests/run/host/mock.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct mock_file {
	struct mock *mock;
	struct connection *connection;
	int serial;
};

static int open_file(const struct node *node, struct connection *connection, void **result)
{
	struct mock *mock = node->context;

	if (node->kind == NODE_LINES && strcmp(mock->source, "auto") != 0)
		return -EIO;

	struct mock_file *file = malloc(sizeof(*file));

	if (!file)
		return -ENOMEM;
	*file = (struct mock_file){ mock, connection, ++mock->n_opened };
	mock->n_open++;
	if (node->kind == NODE_LINES) {
		connection->send(connection, "first\n", 6);
		connection->send(connection, "second\n", 7);
	}
	*result = file;
	return 0;
}

static void close_file(void *context)
{
	struct mock_file *file = context;

	file->mock->n_open--;
	free(file);
}

static int copy(struct call *call, const struct mock_arg *arg)
{
	void *bytes = malloc(arg->in[2]);
	int status = bytes ? call_read(call, arg->in[0], bytes, arg->in[2]) : -ENOMEM;

	if (!status)
		status = call_write(call, arg->in[1], bytes, arg->in[2]);
	free(bytes);
	return status;
}

static int chase(struct call *call, struct mock_arg *arg)
{
	uint64_t pointers[4];
	const int first = call_read(call, arg->in[0], pointers, 16);
	const int second = call_read(call, arg->in[1], pointers + 2, 16);
	int status = first ? first : second;

	for (int i = 0; i < 4 && !first && !second; i++) {
		uint64_t value = 0;
		const int read = call_read(call, pointers[i], &value, sizeof(value));

		status = status ? status : read;
		arg->out += value;
	}
	return status;
}

static int probe(struct call *call, struct mock_arg *arg)
{
	int status = 0;

	for (int i = 0; i < 4; i++) {
		uint8_t byte;
		const int read = call_read(call, arg->in[i], &byte, 1);

		arg->out |= (uint64_t)!read << i;
		status = read == CALL_AGAIN ? read : status;
	}
	return status;
}

static int take(struct call *call, struct mock_arg *arg)
{
	int32_t fds[CALL_MAX_FDS + 1] = { 0 };
	const int read = call_read(call, arg->in[0], fds, arg->in[1] * sizeof(fds[0]));
	int status = read;

	for (size_t i = 0; i < arg->in[1] && !read; i++) {
		const int fd = call_take_fd(call, fds[i]);
		struct stat file;

		if (fd >= 0 && !fstat(fd, &file))
			arg->out += (uint64_t)file.st_size;
		else if (!status || status == CALL_AGAIN)
			status = fd;
	}
	return status;
}

static int release(struct mock *mock, uint64_t value)
{
	const int count = mock->n_parked;

	for (int i = 0; i < count; i++) {
		struct call *call = mock->parked[i];

		call_write(call, call->argument + offsetof(struct mock_arg, out), &value, 8);
		call_reply(call, 0);
	}
	mock->n_parked = 0;
	return count;
}

static int send_events(struct connection *connection, struct mock_arg *arg)
{
	uint32_t event[MOCK_EVENT_BYTES / 4] = { 1, MOCK_EVENT_BYTES };

	while (event[2] < arg->in[0] && connection->send(connection, event, sizeof(event)))
		event[2]++;
	arg->out = connection->unread(connection);
	return (int)event[2];
}

static int run_ioctl(struct mock_file *file, struct call *call, struct mock_arg *arg)
{
	struct mock *mock = file->mock;
	int status;

	switch (call->request) {
	case MOCK_ADD:
		arg->out = arg->in[0] + arg->in[1];
		return 0;
	case MOCK_COPY:
		return copy(call, arg);
	case MOCK_CHASE:
		return chase(call, arg);
	case MOCK_PROBE:
		return probe(call, arg);
	case MOCK_STAMP:
		status = call_write_now(call, arg->in[0], &(uint64_t){ 7 }, 8);
		return status ? status : call_read(call, arg->in[0], &arg->out, 8);
	case MOCK_TAKE:
		return take(call, arg);
	case MOCK_GIVE:
		return call_give_fd(call, mock->buffer, arg->in[0], arg->in[1]);
	case MOCK_PARK:
		mock->parked[mock->n_parked++] = call;
		return CALL_PARKED;
	case MOCK_RELEASE:
		return release(mock, arg->in[0]);
	case MOCK_EVENTS:
		return send_events(file->connection, arg);
	case MOCK_FILES:
		arg->out = (uint64_t)mock->n_parked;
		return mock->n_open;
	case MOCK_WHO:
		arg->out = (uint64_t)call->pid;
		return file->serial;
	default:
		return -EINVAL;
	}
}

static int handle_ioctl(void *file, struct call *call)
{
	struct mock_arg arg;

	if (call->request == MOCK_VALUE)
		return (int)call->argument;
	if (!call->arg_readable)
		return -EFAULT;
	memcpy(&arg, call->arg.bytes, sizeof(arg));
	arg.out = 0;

	const int result = run_ioctl(file, call, &arg);

	if (result != CALL_PARKED)
		call_write(call, call->argument, &arg, sizeof(arg));
	return result;
}

static int map(void *context, uint64_t offset, uint64_t size)
{
	const struct mock_file *file = context;

	return offset == MOCK_OFFSET && size <= MOCK_BUFFER_BYTES ? file->mock->buffer : -EINVAL;
}

static int write_source(void *context, const char *text, size_t size)
{
	const struct mock_file *file = context;

	size -= text[size - 1] == '\n';
	if (size != 4 || (strncmp(text, "auto", 4) != 0 && strncmp(text, "none", 4) != 0))
		return -EINVAL;
	memcpy(file->mock->source, text, 4);
	return 0;
}

static void show_source(void *context, FILE *text)
{
	const struct mock_file *file = context;

	fprintf(text, "source %s\n", file->mock->source);
}

void mock_init(struct mock *mock)
{
	static const struct node_ops ops = {
		.open = open_file,
		.close = close_file,
		.ioctl = handle_ioctl,
		.mmap = map,
		.write = write_source,
		.show = show_source,
	};

	*mock = (struct mock){
		.nodes = { { .path = CARD, .kind = NODE_DRM, .major = 226 },
			   { .path = DEBUGFS_DIRECTORY "/state", .kind = NODE_TEXT },
			   { .path = DEBUGFS_DIRECTORY "/crtc-0/crc/control",
			     .kind = NODE_CONTROL },
			   { .path = DEBUGFS_DIRECTORY "/crtc-0/crc/data", .kind = NODE_LINES },
			   { .path = STREAM, .kind = NODE_STREAM, .major = 240, .minor = 3 } },
		.buffer = memfd_create("malidp-sim-buffer", MFD_CLOEXEC),
		.source = "none",
	};
	if (ftruncate(mock->buffer, MOCK_BUFFER_BYTES) != 0)
		abort();
	for (size_t i = 0; i < MOCK_NODES; i++) {
		mock->nodes[i].ops = &ops;
		mock->nodes[i].context = mock;
	}
}

void mock_finish(struct mock *mock)
{
	release(mock, 0);
	close(mock->buffer);
}
