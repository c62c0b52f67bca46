/* The event loop's order of dispatch, on a simulated clock and on the real one. */
#include <sys/eventfd.h>
#include <unistd.h>

#include "run/drm/drm.h"
#include "tests/run/bench.h"
#include "tests/support/test.h"

struct logging_source {
	struct loop_source source;
	char name;
	int64_t due_ns;
	char *log;
	struct loop *loop;
	/* Another event source, which this one removes from the loop when dispatched. */
	const struct loop_source *victim;
};

static int64_t due_ns(const void *context)
{
	const struct logging_source *self = context;

	return self->due_ns;
}

static void log_dispatch(void *context, int64_t now_ns UNUSED)
{
	struct logging_source *self = context;
	eventfd_t count;

	self->log[strlen(self->log)] = self->name;
	self->due_ns = LOOP_NEVER;
	if (self->source.fd >= 0)
		eventfd_read(self->source.fd, &count);
	if (self->victim)
		loop_remove(self->loop, self->victim);
}

static void add(struct loop *loop, struct logging_source *self, char name, int fd, int64_t at_ns,
		char *log)
{
	*self = (struct logging_source){
		.source = { .fd = fd, .due_ns = due_ns, .dispatch = log_dispatch, .context = self },
		.name = name,
		.due_ns = at_ns,
		.loop = loop,
	};
	self->log = log;
	loop_add(loop, &self->source);
}

TEST(ready_sources_run_in_the_order_of_adding_unless_removed)
{
	struct bench bench;
	struct loop loop = { .clock = &bench.clock };
	struct logging_source a, b, c, d;
	const int fd = eventfd(1, EFD_NONBLOCK);
	char log[8] = "";

	bench_start(&bench, "DP550", "64x32", drm_backend_create);
	add(&loop, &a, 'a', -1, BENCH_START_NS + 9, log);
	add(&loop, &b, 'b', -1, BENCH_START_NS + 9, log);
	add(&loop, &c, 'c', -1, BENCH_START_NS + 9, log);
	add(&loop, &d, 'd', fd, LOOP_NEVER, log);
	a.victim = &b.source;

	loop_dispatch(&loop);
	assert_string_equal(log, "d");
	assert_int_equal(bench.now_ns, BENCH_START_NS);
	loop_dispatch(&loop);
	assert_string_equal(log, "dac");
	assert_int_equal(bench.now_ns, BENCH_START_NS + 9);
	close(fd);
	bench_finish(&bench);
}

TEST(the_real_clock_never_fires_a_timer_early)
{
	struct loop loop = { .clock = &loop_monotonic_clock };
	const int64_t at_ns = clock_now_ns() + 2 * NS_PER_MS;
	struct logging_source timer;
	char log[8] = "";

	add(&loop, &timer, 't', -1, at_ns, log);
	loop_dispatch(&loop);
	assert_string_equal(log, "t");
	assert_true(clock_now_ns() >= at_ns);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ready_sources_run_in_the_order_of_adding_unless_removed),
		cmocka_unit_test(the_real_clock_never_fires_a_timer_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
