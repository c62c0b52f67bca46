#include "tests/run/bench.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct later {
	uint64_t address;
	/*
	 * The bytes to write to the ioctl's caller, or NULL if the caller is to get an fd instead.
	 */
	void *data;
	size_t size;
	int fd;
};

struct bench_call {
	struct call call;
	struct bench *bench;
	uint32_t n_asked, n_answered;
	struct later later[32];
	uint32_t n_later;
};

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void *reach(const struct bench *bench, uint64_t address, size_t size)
{
	const uint64_t offset = address - BENCH_FIRST_ADDRESS;

	if (bench->arena)
		return offset < bench->arena_size && size <= bench->arena_size - offset
			       ? bench->arena + offset
			       : NULL;
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): an ioctl's pointers are numbers */
	return address < BENCH_FIRST_ADDRESS ? NULL : (void *)(uintptr_t)address;
}

static bool is_answered(struct call *call)
{
	struct bench_call *own = (struct bench_call *)call;

	return own->n_asked++ < own->n_answered;
}

static int store(const struct bench *bench, uint64_t address, const void *data, size_t size)
{
	void *to = reach(bench, address, size);

	if (to)
		memcpy(to, data, size);
	return to ? 0 : -EFAULT;
}

static int read_memory(struct call *call, uint64_t address, void *data, size_t size)
{
	const void *from = reach(((struct bench_call *)call)->bench, address, size);

	if (!is_answered(call))
		return CALL_AGAIN;
	if (from)
		memcpy(data, from, size);
	return from ? 0 : -EFAULT;
}

static int keep(struct call *call, struct later later)
{
	struct bench_call *own = (struct bench_call *)call;

	require(own->n_later < ARRAY_SIZE(own->later));
	own->later[own->n_later++] = later;
	return 0;
}

static int write_memory(struct call *call, uint64_t address, const void *data, size_t size,
			bool now)
{
	if (now)
		return is_answered(call)
			       ? store(((struct bench_call *)call)->bench, address, data, size)
			       : CALL_AGAIN;

	void *copy = malloc(size);

	require(copy);
	return keep(call, (struct later){ .address = address,
					  .data = memcpy(copy, data, size),
					  .size = size });
}

static int take_fd(struct call *call, int32_t fd)
{
	const struct bench *bench = ((struct bench_call *)call)->bench;

	if (!is_answered(call))
		return CALL_AGAIN;
	if (bench->arena)
		fd = (uint32_t)fd < ARRAY_SIZE(bench->fds) ? bench->fds[fd] : -1;
	return fcntl(fd, F_GETFD) < 0 ? -EBADF : fd;
}

static int give_fd(struct call *call, int fd, uint64_t address, bool close_on_exec UNUSED)
{
	return keep(call,
		    (struct later){ .address = address, .fd = fcntl(fd, F_DUPFD_CLOEXEC, 0) });
}

/*
 * Gives the ioctl's caller an fd. When a fuzzer has set `arena`, the new fd becomes number 0 in the
 * fixture's table of fds, and the oldest fd there is closed.
 */
static int deliver_fd(struct bench *bench, const struct later *later)
{
	const size_t last = ARRAY_SIZE(bench->fds) - 1;
	const int32_t number = bench->arena ? 0 : later->fd;

	if (bench->arena) {
		if (bench->fds[last] >= 0)
			close(bench->fds[last]);
		memmove(bench->fds + 1, bench->fds, last * sizeof(*bench->fds));
		bench->fds[0] = later->fd;
	}
	return store(bench, later->address, &number, sizeof(number));
}

static int end_call(struct bench_call *own, int result)
{
	for (uint32_t i = 0; i < own->n_later; i++) {
		const struct later *later = &own->later[i];

		if (later->data && store(own->bench, later->address, later->data, later->size))
			result = -EFAULT;
	}
	for (uint32_t i = 0; i < own->n_later; i++) {
		if (!own->later[i].data && deliver_fd(own->bench, &own->later[i]))
			result = -EFAULT;
		free(own->later[i].data);
	}
	free(own);
	return result;
}

static void reply(struct call *call, int result)
{
	struct bench *bench = ((struct bench_call *)call)->bench;

	bench->n_parked--;
	bench->late_result = end_call((struct bench_call *)call, result);
}

int bench_begin(struct bench_file *file, uint32_t request, uint64_t argument)
{
	static const struct call_ops ops = {
		.read = read_memory,
		.write = write_memory,
		.take_fd = take_fd,
		.give_fd = give_fd,
		.reply = reply,
	};
	const size_t size = MIN(_IOC_SIZE(request), CALL_ARG_BYTES);
	const void *arg = reach(file->bench, argument, size);
	struct bench_call *own = calloc(1, sizeof(*own));
	int result = CALL_AGAIN;

	require(own);
	own->bench = file->bench;
	while (result == CALL_AGAIN) {
		own->call = (struct call){ .ops = &ops,
					   .request = request,
					   .argument = argument,
					   .pid = 1,
					   .arg_readable = arg };
		if (arg)
			memcpy(&own->call.arg, arg, size);
		own->n_asked = 0;
		result = file->node->ops->ioctl(file->file, &own->call);
		/*
		 * An ioctl handler that returns CALL_AGAIN must have asked for something new, and
		 * must have written nothing.
		 */
		require(result != CALL_AGAIN ||
			(own->n_asked > own->n_answered && own->n_later == 0));
		own->n_answered = own->n_asked;
	}
	file->bench->n_parked += result == CALL_PARKED;
	return result == CALL_PARKED ? result : end_call(own, result);
}

int bench_ioctl(struct bench_file *file, uint32_t request, void *argument)
{
	struct bench *bench = file->bench;
	const uint32_t before = bench->n_parked;
	const int result = bench_begin(file, request, (uintptr_t)argument);

	for (uint32_t i = 0; bench->n_parked > before; i++) {
		require(i < 1000);
		bench_tick(bench);
	}
	return result == CALL_PARKED ? bench->late_result : result;
}

static bool send_bytes(struct connection *connection, const void *data, size_t size)
{
	struct bench_file *file = (struct bench_file *)connection;

	if (size > sizeof(file->inbox) - file->n_unread)
		return false;
	memcpy(file->inbox + file->n_unread, data, size);
	file->n_unread += size;
	return true;
}

static size_t count_unread(struct connection *connection)
{
	return ((struct bench_file *)connection)->n_unread;
}

bool bench_read(struct bench_file *file, void *data, size_t size)
{
	if (file->n_unread < size)
		return false;
	memcpy(data, file->inbox, size);
	file->n_unread -= size;
	memmove(file->inbox, file->inbox + size, file->n_unread);
	return true;
}

int bench_open(struct bench *bench, const char *path, struct bench_file *file)
{
	for (size_t i = 0; i < bench->screen.backend->n_nodes; i++) {
		const struct node *node = &bench->screen.backend->nodes[i];

		if (strcmp(node->path, path) != 0)
			continue;
		*file = (struct bench_file){
			.connection = { .send = send_bytes,
					.unread = count_unread,
					.pid = bench->pid + 1,
					.flags = O_RDWR },
			.bench = bench,
			.node = node,
			.file = node->context,
		};
		return node->ops->open ? node->ops->open(node, &file->connection, &file->file) : 0;
	}
	return -ENOENT;
}

void bench_close(struct bench_file *file)
{
	if (file->node->ops->close)
		file->node->ops->close(file->file);
}

static void count_frame(void *context, struct captured_commit *captured UNUSED,
			const struct outcome *outcome UNUSED)
{
	struct bench *bench = context;

	bench->n_frames++;
}

static const char *first_rule(const struct outcome *outcome)
{
	return outcome->n_diagnostics ? outcome->diagnostics->public.rule : "";
}

static void count_rejection(void *context, struct captured_commit *captured,
			    const struct outcome *outcome)
{
	struct bench *bench = context;

	bench->rule = first_rule(outcome);
	bench->rejection_is_recordable = captured != NULL;
	bench->n_rejected++;
}

static void count_test(void *context, const struct outcome *outcome)
{
	struct bench *bench = context;

	bench->rule = first_rule(outcome);
	bench->rejection_is_recordable = false;
	bench->n_tests++;
	bench->n_failed_tests += outcome->error != 0;
}

static int64_t simulated_now_ns(void *context)
{
	const struct bench *bench = context;

	return bench->now_ns;
}

/* Jumps to the time that the event loop waits for, unless one of its fds is ready. */
static void simulated_wait(void *context, struct pollfd *fds, size_t n_fds, int64_t until_ns)
{
	struct bench *bench = context;

	if (poll(fds, n_fds, 0) > 0)
		return;
	require(until_ns != LOOP_NEVER);
	bench->now_ns = MAX(bench->now_ns, until_ns);
}

void bench_start(struct bench *bench, const char *product, const char *mode,
		 bool (*create_backend)(struct screen *screen))
{
	struct error error;
	char text[128];

	snprintf(text, sizeof(text),
		 "{\"device\": {\"product\": \"%s\"}, \"mode\": \"%s\", \"posts\": []}", product,
		 mode);

	struct scene *settings = scene_parse(text, "bench", NULL, &error);

	require(settings);
	*bench = (struct bench){
		.clock = { .now_ns = simulated_now_ns, .wait = simulated_wait, .context = bench },
		.now_ns = BENCH_START_NS,
		.screen.clock = &bench->clock,
		.listener = { .frame = count_frame,
			      .rejection = count_rejection,
			      .test_only = count_test,
			      .context = bench },
		.rule = "",
	};

	const struct screen_options options = { .settings = settings,
						.modes = &settings->mode,
						.n_modes = 1,
						.n_threads = 1,
						.fast = true };

	memset(bench->fds, -1, sizeof(bench->fds));
	screen_add_listener(&bench->screen, &bench->listener);
	require(screen_start(&bench->screen, &options, &error));
	require(create_backend(&bench->screen));
	scene_destroy(settings);
}

void bench_finish(struct bench *bench)
{
	screen_finish(&bench->screen);
	for (size_t i = 0; i < ARRAY_SIZE(bench->fds); i++) {
		if (bench->fds[i] >= 0)
			close(bench->fds[i]);
	}
	require(bench->n_parked == 0 && bench->screen.pool.total == 0);
}

void bench_tick(struct bench *bench)
{
	screen_vblank(&bench->screen, bench->screen.tick + 1, false);
}

uint32_t bench_pixel(const struct bench *bench, uint32_t x, uint32_t y)
{
	const struct malidp_image *frame = malidp_device_get_frame(bench->screen.main.device);
	const uint8_t *pixel =
		(const uint8_t *)frame->pixels + ((size_t)y * frame->w + x) * frame->channels;

	require(frame->depth == 8);
	return (uint32_t)pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}
