/*
 * Tests the vblank timer and the deadlines that end a program on a simulated clock, so every time
 * is exact. The mode is 720p50, whose 1980 x 750 pixel clocks at 74.25 MHz take exactly 20 ms.
 */
#include <signal.h>

#include "run/drm/drm.h"
#include "run/pacer.h"
#include "run/supervisor.h"
#include "tests/run/drm/client.h"

#define MS(milliseconds) ((milliseconds)*NS_PER_MS)

struct sent_signal {
	int number;
	int64_t at_ns;
};

struct paced_run {
	struct client client;
	struct client_fb pictures[2];
	uint32_t n_flips;
	struct loop loop;
	struct pacer pacer;
	struct supervisor supervisor;
	struct sent_signal signals[4];
	uint32_t n_signals;
};

static int64_t elapsed_ns(const struct paced_run *run)
{
	return run->client.bench.now_ns - BENCH_START_NS;
}

static void record_signal(void *context, int number)
{
	struct paced_run *run = context;

	assert_true(run->n_signals < ARRAY_SIZE(run->signals));
	run->signals[run->n_signals++] = (struct sent_signal){ number, elapsed_ns(run) };
}

static void start(struct paced_run *run, bool fast, uint64_t max_frames, int64_t max_ns)
{
	const struct supervisor_options options = { .max_frames = max_frames,
						    .max_ns = max_ns,
						    .send_signal = record_signal,
						    .context = run };
	struct bench *bench = &run->client.bench;

	*run = (struct paced_run){ .loop.clock = &bench->clock };
	bench_start(bench, "DP550", "1280x720p50", drm_backend_create);
	bench->screen.fast = fast;
	assert_int_equal(bench_open(bench, CARD, &run->client.card), 0);
	assert_int_equal(CALL(&run->client.card, SET_CLIENT_CAP, struct drm_set_client_cap,
			      DRM_CLIENT_CAP_ATOMIC, 1),
			 0);
	for (uint32_t i = 0; i < 2; i++)
		run->pictures[i] = client_create_fb(&run->client.card, W, H, 0x404040 * (i + 1));
	pacer_init(&run->pacer, &bench->screen);
	supervisor_init(&run->supervisor, &options, &bench->screen);
	supervisor_program_started(&run->supervisor);
	loop_add(&run->loop, &run->pacer.source);
	loop_add(&run->loop, &run->supervisor.source);
}

static void queue_commit(struct paced_run *run)
{
	assert_int_equal(
		client_commit(&run->client, DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT),
		0);
}

static void queue_flip(struct paced_run *run)
{
	client_show(&run->client, PRIMARY, &run->pictures[run->n_flips++ % 2], 0, 0);
	queue_commit(run);
}

static void queue_removal(struct paced_run *run)
{
	client_set(&run->client, PRIMARY, PROP_FB_ID, 0);
	client_set(&run->client, PRIMARY, PROP_CRTC_ID, 0);
	queue_commit(run);
}

/* Runs the loop until the next DRM event, which must carry this vblank sequence and timestamp. */
static void expect_event(struct paced_run *run, uint32_t sequence, int64_t stamp_ns)
{
	struct drm_event_vblank event;

	for (uint32_t i = 0; !bench_read(&run->client.card, &event, sizeof(event)); i++) {
		assert_true(i < 1000);
		loop_dispatch(&run->loop);
	}
	assert_int_equal(event.sequence, sequence);
	assert_int_equal(event.tv_sec * NS_PER_SECOND + event.tv_usec * 1000LL,
			 BENCH_START_NS + stamp_ns);
}

/*
 * Runs the event loop until the program has been sent its `index`th signal, counting from 0, and
 * checks that signal's number and time.
 */
static void expect_signal(struct paced_run *run, uint32_t index, int number, int64_t at_ns)
{
	for (uint32_t i = 0; run->n_signals <= index; i++) {
		assert_true(i < 1000);
		loop_dispatch(&run->loop);
	}
	assert_int_equal(run->n_signals, index + 1);
	assert_int_equal(run->signals[index].number, number);
	assert_int_equal(run->signals[index].at_ns, at_ns);
}

static void run_until(struct paced_run *run, int64_t at_ns)
{
	while (elapsed_ns(run) < at_ns)
		loop_dispatch(&run->loop);
	assert_int_equal(elapsed_ns(run), at_ns);
}

static uint64_t vblank_count(struct paced_run *run)
{
	struct drm_crtc_get_sequence now = { .crtc_id = KMS_ID_CRTC };

	assert_int_equal(bench_ioctl(&run->client.card, DRM_IOCTL_CRTC_GET_SEQUENCE, &now), 0);
	return now.sequence;
}

TEST(each_flip_lands_on_the_next_vblank)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	for (uint32_t i = 1; i <= 5; i++) {
		run.client.bench.now_ns += MS(7);
		queue_flip(&run);
		expect_event(&run, i, MS(20) * i);
		assert_int_equal(elapsed_ns(&run), MS(20) * i);
	}
	assert_int_equal(run.client.bench.n_frames, 5);
	assert_int_equal(run.n_signals, 0);
	client_finish(&run.client);
}

TEST(late_vblanks_are_counted_but_only_the_newest_flips)
{
	struct paced_run run;
	union drm_wait_vblank second = {
		.request = { .type = _DRM_VBLANK_ABSOLUTE | _DRM_VBLANK_EVENT, .sequence = 2 }
	};

	start(&run, false, 0, 0);
	queue_flip(&run);
	assert_int_equal(bench_ioctl(&run.client.card, DRM_IOCTL_WAIT_VBLANK, &second), 0);
	run.client.bench.now_ns += MS(75);
	expect_event(&run, 2, MS(40));
	expect_event(&run, 3, MS(60));
	assert_int_equal(elapsed_ns(&run), MS(75));

	/* One late vblank has not shifted the times of the vblanks after it. */
	queue_flip(&run);
	expect_event(&run, 4, MS(80));
	assert_int_equal(elapsed_ns(&run), MS(80));
	client_finish(&run.client);
}

TEST(a_commit_never_lands_on_a_vblank_that_was_due_before_it)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	run.client.bench.now_ns += MS(21);
	queue_flip(&run);
	expect_event(&run, 2, MS(40));
	client_finish(&run.client);
}

TEST(a_long_stall_delivers_a_bounded_number_of_vblanks)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	queue_flip(&run);
	run.client.bench.now_ns += 60 * NS_PER_SECOND;
	expect_event(&run, PACER_MAX_LATE + 1, 60 * NS_PER_SECOND);
	client_finish(&run.client);
}

TEST(fast_flips_take_no_time_but_keep_the_modes_timestamps)
{
	struct paced_run run;

	start(&run, true, 0, 0);
	for (uint32_t i = 1; i <= 5; i++) {
		queue_flip(&run);
		expect_event(&run, i, MS(20) * i);
	}
	assert_int_equal(elapsed_ns(&run), 0);
	client_finish(&run.client);
}

TEST(fast_gives_an_idle_program_ten_vblanks_a_second)
{
	struct paced_run run;

	start(&run, true, 0, 0);
	run_until(&run, MS(1000));
	assert_int_equal(vblank_count(&run), 10);
	client_finish(&run.client);
}

TEST(fast_keeps_the_real_rate_for_a_crc_reader)
{
	struct paced_run run;
	struct bench_file crcs;

	start(&run, true, 0, 0);
	assert_int_equal(bench_open(&run.client.bench, DEBUGFS "crtc-0/crc/data", &crcs), 0);
	run_until(&run, MS(1000));
	assert_int_equal(vblank_count(&run), 50);
	bench_close(&crcs);
	client_finish(&run.client);
}

TEST(draining_shows_a_queued_flip_without_waiting)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	queue_flip(&run);
	pacer_drain(&run.pacer);
	assert_int_equal(run.client.bench.n_frames, 1);
	assert_int_equal(vblank_count(&run), 1);
	assert_int_equal(elapsed_ns(&run), 0);
	client_finish(&run.client);
}

TEST(the_frame_limit_ends_the_program_and_hides_later_frames)
{
	struct paced_run run;

	start(&run, false, 3, 0);
	for (uint32_t i = 1; i <= 5; i++) {
		queue_flip(&run);
		expect_event(&run, i, MS(20) * i);
		assert_int_equal(run.supervisor.stopped, i >= 3);
	}
	assert_int_equal(run.client.bench.n_frames, 3);
	expect_signal(&run, 0, SIGTERM, MS(60));
	expect_signal(&run, 1, SIGKILL, MS(3060));
	run_until(&run, MS(7000));
	assert_int_equal(run.n_signals, 2);
	client_finish(&run.client);
}

TEST(a_removal_is_the_last_frame_once_the_program_has_stayed_a_second)
{
	struct paced_run run;

	start(&run, false, 2, 0);
	queue_flip(&run);
	expect_event(&run, 1, MS(20));
	queue_removal(&run);
	run_until(&run, MS(1020));
	assert_int_equal(run.client.bench.n_frames, 1);
	expect_signal(&run, 0, SIGTERM, MS(1040));
	assert_int_equal(run.client.bench.n_frames, 2);
	client_finish(&run.client);
}

TEST(the_deadline_falls_between_vblanks_and_keeps_a_removal)
{
	struct paced_run run;

	start(&run, false, 0, MS(105));
	queue_flip(&run);
	expect_event(&run, 1, MS(20));
	queue_removal(&run);
	expect_signal(&run, 0, SIGTERM, MS(105));
	assert_true(run.supervisor.stopped);
	assert_int_equal(run.client.bench.n_frames, 2);
	assert_int_equal(vblank_count(&run), 5);
	expect_signal(&run, 1, SIGKILL, MS(3105));
	client_finish(&run.client);
}

TEST(a_signal_from_kill_is_forwarded_and_keeps_the_programs_status)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	run_until(&run, MS(40));
	supervisor_handle_signal(&run.supervisor, SIGHUP, false);
	expect_signal(&run, 0, SIGHUP, MS(40));

	/*
	 * A second signal is forwarded to the program too, but does not extend the grace period
	 * before SIGKILL.
	 */
	run_until(&run, MS(2000));
	supervisor_handle_signal(&run.supervisor, SIGINT, false);
	expect_signal(&run, 1, SIGINT, MS(2000));
	expect_signal(&run, 2, SIGKILL, MS(3040));
	assert_false(run.supervisor.stopped);
	client_finish(&run.client);
}

TEST(only_a_second_ctrl_c_within_a_second_terminates_the_program)
{
	struct paced_run run;

	start(&run, false, 0, 0);
	supervisor_handle_signal(&run.supervisor, SIGINT, true);
	run_until(&run, MS(1000));
	supervisor_handle_signal(&run.supervisor, SIGINT, true);
	run_until(&run, MS(1980));
	assert_int_equal(run.n_signals, 0);
	supervisor_handle_signal(&run.supervisor, SIGINT, true);
	expect_signal(&run, 0, SIGTERM, MS(1980));
	expect_signal(&run, 1, SIGKILL, MS(4980));
	client_finish(&run.client);
}

TEST(a_blocked_output_still_obeys_ctrl_c_and_the_deadline)
{
	struct paced_run run;
	int64_t *now_ns = &run.client.bench.now_ns;

	start(&run, false, 0, MS(5000));
	assert_int_equal(supervisor_poll_while_blocked(&run.supervisor), STREAM_WAIT_FOREVER);
	supervisor_handle_signal(&run.supervisor, SIGINT, true);
	assert_int_equal(supervisor_poll_while_blocked(&run.supervisor), STREAM_WAIT_BRIEFLY);
	*now_ns += MS(4999);
	assert_int_equal(supervisor_poll_while_blocked(&run.supervisor), STREAM_WAIT_FOREVER);
	assert_int_equal(run.n_signals, 0);
	*now_ns += MS(1);
	assert_int_equal(supervisor_poll_while_blocked(&run.supervisor), STREAM_WAIT_WHILE_READ);
	assert_int_equal(run.n_signals, 1);
	expect_signal(&run, 0, SIGTERM, MS(5000));
	client_finish(&run.client);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_flip_lands_on_the_next_vblank),
		cmocka_unit_test(late_vblanks_are_counted_but_only_the_newest_flips),
		cmocka_unit_test(a_commit_never_lands_on_a_vblank_that_was_due_before_it),
		cmocka_unit_test(a_long_stall_delivers_a_bounded_number_of_vblanks),
		cmocka_unit_test(fast_flips_take_no_time_but_keep_the_modes_timestamps),
		cmocka_unit_test(fast_gives_an_idle_program_ten_vblanks_a_second),
		cmocka_unit_test(fast_keeps_the_real_rate_for_a_crc_reader),
		cmocka_unit_test(draining_shows_a_queued_flip_without_waiting),
		cmocka_unit_test(the_frame_limit_ends_the_program_and_hides_later_frames),
		cmocka_unit_test(a_removal_is_the_last_frame_once_the_program_has_stayed_a_second),
		cmocka_unit_test(the_deadline_falls_between_vblanks_and_keeps_a_removal),
		cmocka_unit_test(a_signal_from_kill_is_forwarded_and_keeps_the_programs_status),
		cmocka_unit_test(only_a_second_ctrl_c_within_a_second_terminates_the_program),
		cmocka_unit_test(a_blocked_output_still_obeys_ctrl_c_and_the_deadline),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
