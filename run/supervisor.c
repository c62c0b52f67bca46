#include "run/supervisor.h"

#include <signal.h>

static int64_t current_ns(const struct supervisor *supervisor)
{
	return loop_clock_now_ns(supervisor->screen->clock);
}

static void send_signal(const struct supervisor *supervisor, int number)
{
	supervisor->options.send_signal(supervisor->options.context, number);
}

static void end_program(struct supervisor *supervisor, int number)
{
	send_signal(supervisor, number);
	if (!supervisor->ending)
		supervisor->kill_ns = current_ns(supervisor) + SUPERVISOR_GRACE_NS;
	supervisor->ending = true;
}

void supervisor_stop(struct supervisor *supervisor)
{
	if (supervisor->stopped)
		return;
	supervisor->stopped = true;
	supervisor->screen->muted = true;
	end_program(supervisor, SIGTERM);
}

static void count_frame(void *context, struct captured_commit *captured UNUSED,
			const struct outcome *outcome UNUSED)
{
	struct supervisor *supervisor = context;

	if (supervisor->screen->n_frames == supervisor->options.max_frames)
		supervisor_stop(supervisor);
}

/*
 * Returns when the held-back commits that only removed planes are to count as frames and so reach
 * the limit of --frames, or LOOP_NEVER.
 */
static int64_t removals_due_ns(const struct supervisor *supervisor)
{
	const struct screen *screen = supervisor->screen;
	const uint64_t max_frames = supervisor->options.max_frames;

	if (max_frames == 0 || supervisor->ending || screen->n_deferred == 0)
		return LOOP_NEVER;
	if (screen->n_frames + screen->n_deferred < max_frames)
		return LOOP_NEVER;
	return screen->deferred_since_ns + SUPERVISOR_TEARDOWN_NS;
}

static int64_t next_deadline_ns(const void *context)
{
	const struct supervisor *supervisor = context;

	if (supervisor->stopped)
		return supervisor->kill_ns;
	if (supervisor->screen->out_of_memory)
		return 0;

	const int64_t removals_ns = removals_due_ns(supervisor);

	return MIN(removals_ns, MIN(supervisor->deadline_ns, supervisor->kill_ns));
}

static void enforce_deadlines(struct supervisor *supervisor, int64_t now_ns)
{
	if (now_ns >= supervisor->deadline_ns)
		supervisor_stop(supervisor);
	if (now_ns >= supervisor->kill_ns) {
		send_signal(supervisor, SIGKILL);
		supervisor->kill_ns = LOOP_NEVER;
	}
}

static void on_deadline(void *context, int64_t now_ns)
{
	struct supervisor *supervisor = context;

	/*
	 * The program is still running, so it did not remove these planes as part of exiting, and
	 * the removals count as frames.
	 */
	if (now_ns >= supervisor->deadline_ns || now_ns >= removals_due_ns(supervisor))
		screen_flush_deferred(supervisor->screen);
	if (supervisor->screen->out_of_memory)
		supervisor_stop(supervisor);
	enforce_deadlines(supervisor, now_ns);
}

static void start_time_limit(struct supervisor *supervisor)
{
	if (supervisor->options.max_ns > 0)
		supervisor->deadline_ns = current_ns(supervisor) + supervisor->options.max_ns;
}

void supervisor_init(struct supervisor *supervisor, const struct supervisor_options *options,
		     struct screen *screen)
{
	*supervisor = (struct supervisor){
		.source = { .fd = -1,
			    .due_ns = next_deadline_ns,
			    .dispatch = on_deadline,
			    .context = supervisor },
		.options = *options,
		.screen = screen,
		.frame_counter = { .frame = count_frame, .context = supervisor },
		.deadline_ns = LOOP_NEVER,
		.kill_ns = LOOP_NEVER,
		.last_signal_ns = -SUPERVISOR_GRACE_NS,
	};
	screen_add_listener(screen, &supervisor->frame_counter);
	start_time_limit(supervisor);
}

void supervisor_program_started(struct supervisor *supervisor)
{
	start_time_limit(supervisor);
	if (supervisor->ending) {
		supervisor->ending = false;
		end_program(supervisor, SIGTERM);
	}
}

void supervisor_handle_signal(struct supervisor *supervisor, int number, bool from_terminal)
{
	const int64_t now_ns = current_ns(supervisor);
	const bool repeated = now_ns - supervisor->last_signal_ns < SUPERVISOR_DOUBLE_INTERRUPT_NS;

	supervisor->last_signal_ns = now_ns;
	if (from_terminal && !repeated)
		return;
	supervisor->ended_by_signal = true;
	end_program(supervisor, from_terminal ? SIGTERM : number);
}

enum stream_patience supervisor_poll_while_blocked(struct supervisor *supervisor)
{
	const int64_t now_ns = current_ns(supervisor);

	enforce_deadlines(supervisor, now_ns);
	/*
	 * The program cannot act on a Ctrl-C while it is blocked on the simulated device, so a
	 * single Ctrl-C is enough to give up on the stalled output.
	 */
	if (supervisor->ended_by_signal ||
	    now_ns - supervisor->last_signal_ns < SUPERVISOR_GRACE_NS)
		return STREAM_WAIT_BRIEFLY;
	return supervisor->stopped ? STREAM_WAIT_WHILE_READ : STREAM_WAIT_FOREVER;
}
