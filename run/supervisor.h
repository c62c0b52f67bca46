/*
 * Decides when the program must end: at the limit of --frames or --seconds, at a signal, or on
 * request. The program gets a signal that it can catch, and SIGKILL after a grace period.
 */
#ifndef RUN_SUPERVISOR_H
#define RUN_SUPERVISOR_H

#include "io/stream.h"
#include "run/screen.h"

/* The time from the signal that asks the program to end until SIGKILL. */
#define SUPERVISOR_GRACE_NS (3 * NS_PER_SECOND)
/* A second Ctrl-C within this time terminates the program. */
#define SUPERVISOR_DOUBLE_INTERRUPT_NS NS_PER_SECOND
/*
 * A program that removes a plane and is still running this much later is not exiting, so the
 * removal may count as the frame that reaches the limit of --frames.
 */
#define SUPERVISOR_TEARDOWN_NS NS_PER_SECOND

struct supervisor_options {
	uint64_t max_frames; /* The frame limit that --frames sets, or 0 for no limit. */
	int64_t max_ns;	     /* The time limit that --seconds sets, or 0 for no limit. */
	/* Sends a signal to the program, or does nothing if the program is not running. */
	void (*send_signal)(void *context, int number);
	void *context;
};

struct supervisor {
	/* The timer for the program's deadlines, which the caller adds to an event loop. */
	struct loop_source source;
	/* True once the run has been stopped on purpose, which makes its exit status 0. */
	bool stopped;

	/* The remaining fields are private to supervisor.c. */
	struct supervisor_options options;
	struct screen *screen;
	struct screen_listener frame_counter;
	bool ending; /* True once the program has been asked to end. */
	/* True if the program is being ended because malidp-sim received a signal. */
	bool ended_by_signal;
	/* When the time limit of --seconds runs out, or LOOP_NEVER. */
	int64_t deadline_ns;
	int64_t kill_ns;	/* When to send the program SIGKILL, or LOOP_NEVER. */
	int64_t last_signal_ns; /* When malidp-sim last received a signal. */
};

/*
 * Prepares a supervisor, and starts the countdown of --seconds, which also bounds any wait for an
 * output file before the program starts. The supervisor uses the screen's clock, and listens to the
 * screen to count frames.
 */
void supervisor_init(struct supervisor *supervisor, const struct supervisor_options *options,
		     struct screen *screen);
/*
 * Restarts the countdown of --seconds. If the run was asked to end before the program started, the
 * program is now told to end.
 */
void supervisor_program_started(struct supervisor *supervisor);
/*
 * Ends the program, as reaching the limit of --frames does. The screen's listeners hear of no later
 * frame or rejected commit.
 */
void supervisor_stop(struct supervisor *supervisor);
/*
 * Handles a signal that malidp-sim has received. A signal from kill() is forwarded to the program.
 * Ctrl-C from the terminal has reached the program already and may mean something to it, as it does
 * to a debugger, so only a second Ctrl-C soon after the first terminates the program.
 */
void supervisor_handle_signal(struct supervisor *supervisor, int number, bool from_terminal);
/*
 * Enforces --seconds and the SIGKILL deadline while the event loop is blocked in writing an output
 * whose reader has stalled. Returns how much longer that write may wait.
 */
enum stream_patience supervisor_poll_while_blocked(struct supervisor *supervisor);

#endif
