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
 * A program that removes a plane and is still running this much later is not tearing down, so that
 * removal may be the last frame of --frames.
 */
#define SUPERVISOR_TEARDOWN_NS NS_PER_SECOND

struct supervisor_options {
	uint64_t max_frames; /* The limit of --frames, or 0 for no limit. */
	int64_t max_ns;	     /* The limit of --seconds, or 0 for no limit. */
	/* Sends a signal to the program, or does nothing if the program is not running. */
	void (*send_signal)(void *context, int number);
	void *context;
};

struct supervisor {
	struct loop_source source; /* The timer, which the caller adds to an event loop. */
	/* True once the run has been stopped on purpose, which makes its exit status 0. */
	bool stopped;

	/* The remaining fields are private to supervisor.c. */
	struct supervisor_options options;
	struct screen *screen;
	struct screen_listener frame_counter;
	bool ending;		/* True once the program has been asked to end. */
	bool ended_by_signal;	/* True if a signal to malidp-sim asked for the end. */
	int64_t deadline_ns;	/* When --seconds runs out, or LOOP_NEVER. */
	int64_t kill_ns;	/* When SIGKILL is due, or LOOP_NEVER. */
	int64_t last_signal_ns; /* When malidp-sim last received a signal. */
};

/*
 * Prepares a supervisor, and starts the time of --seconds, which also bounds any wait for an output
 * before the program starts. The supervisor uses the screen's clock and listens to the screen.
 */
void supervisor_init(struct supervisor *supervisor, const struct supervisor_options *options,
		     struct screen *screen);
/* Restarts the time of --seconds, and passes on a request to end that came before the program. */
void supervisor_program_started(struct supervisor *supervisor);
/* Ends the program as --frames does. The screen's listeners hear of no later frame or rejection. */
void supervisor_stop(struct supervisor *supervisor);
/*
 * Handles a signal that malidp-sim has received. A signal from kill() is forwarded to the program.
 * Ctrl-C from the terminal has reached the program already and may mean something to it, as it does
 * to a debugger, so only a second Ctrl-C soon after the first terminates the program.
 */
void supervisor_handle_signal(struct supervisor *supervisor, int number, bool from_terminal);
/*
 * Enforces the deadlines while the event loop is held up by an output whose reader has stalled.
 * Returns how much longer that write may wait.
 */
enum stream_patience supervisor_poll_while_blocked(struct supervisor *supervisor);

#endif
