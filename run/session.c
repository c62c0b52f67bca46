#include "run/session.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "run/adf/adf.h"
#include "run/drm/drm.h"
#include "run/host.h"
#include "run/pacer.h"
#include "run/status.h"
#include "run/supervisor.h"

/* How often the session looks at whether the live viewer's window has been closed. */
#define VIEWER_POLL_NS (NS_PER_SECOND / 10)

struct session {
	const struct session_options *options;
	struct screen screen;
	struct screen_listener listener, viewer_listener;
	struct supervisor supervisor;
	/*
	 * The simulated machine that the program runs on, or NULL while the program is not running.
	 */
	struct host *host;
	int signal_fd;
	int64_t viewer_polled_ns;
};

static sigset_t ending_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct sigaction before;

		/* A signal that our parent set to be ignored, as nohup does, stays ignored. */
		if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
			sigaddset(&set, numbers[i]);
	}
	return set;
}

void session_block_signals(void)
{
	sigset_t set = ending_signals();

	sigaddset(&set, SIGPIPE);
	sigaddset(&set, SIGXFSZ);
	pthread_sigmask(SIG_BLOCK, &set, NULL);
}

static void signal_program(void *context, int number)
{
	const struct session *session = context;

	if (session->host)
		host_signal(session->host, number);
}

void session_stop(struct session *session)
{
	supervisor_stop(&session->supervisor);
}

static void send_rejection_to_viewer(void *context, struct captured_commit *captured,
				     const struct outcome *outcome)
{
	const struct session *session = context;

	if (outcome->n_diagnostics > 0)
		live_reject(session->options->live, captured, outcome->diagnostics);
}

static void send_scanout_to_viewer(void *context, struct captured_commit *captured)
{
	const struct session *session = context;

	live_show(session->options->live, captured, session->screen.n_frames);
}

static int64_t viewer_poll_due_ns(const void *context)
{
	const struct session *session = context;

	return session->options->live ? session->viewer_polled_ns + VIEWER_POLL_NS : LOOP_NEVER;
}

static void poll_viewer(void *context, int64_t now_ns)
{
	struct session *session = context;
	const struct live *live = session->options->live;

	session->viewer_polled_ns = now_ns;
	if (live && live->quit)
		session_stop(session);
}

static void read_signals(void *context, int64_t now_ns UNUSED)
{
	struct session *session = context;
	struct signalfd_siginfo info;

	while (read(session->signal_fd, &info, sizeof(info)) == sizeof(info)) {
		const bool from_terminal = info.ssi_code == SI_KERNEL && info.ssi_signo != SIGHUP;

		supervisor_handle_signal(&session->supervisor, (int)info.ssi_signo, from_terminal);
	}
}

enum stream_patience session_poll_while_blocked(void *context)
{
	struct session *session = context;
	const int64_t now_ns = loop_clock_now_ns(session->screen.clock);

	read_signals(session, now_ns);
	poll_viewer(session, now_ns);
	return supervisor_poll_while_blocked(&session->supervisor);
}

static bool start_device(struct session *session, struct error *error)
{
	const struct session_options *options = session->options;
	struct screen *screen = &session->screen;
	const struct screen_options screen_options = {
		.settings = options->settings,
		.modes = options->modes,
		.n_modes = options->n_modes,
		.n_threads = options->n_threads,
		.fast = options->fast,
	};

	if (options->live) {
		session->viewer_listener = (struct screen_listener){
			.rejection = send_rejection_to_viewer,
			.scanout = send_scanout_to_viewer,
			.context = session,
		};
		screen_add_listener(screen, &session->viewer_listener);
	}
	if (!screen_start(screen, &screen_options, error))
		return false;

	const bool created = options->kms ? drm_backend_create(screen) : adf_backend_create(screen);

	if (!created)
		return fail_memory(error);
	return true;
}

static void dispatch_host(void *context, int64_t now_ns UNUSED)
{
	host_dispatch(context);
}

/* Runs the event loop until the program exits, and returns the program's status. */
static int serve_program(struct session *session, const struct pacer *pacer)
{
	const struct loop_source calls = { .fd = host_fd(session->host),
					   .dispatch = dispatch_host,
					   .context = session->host };
	const struct loop_source signals = { .fd = session->signal_fd,
					     .dispatch = read_signals,
					     .context = session };
	const struct loop_source viewer = {
		.fd = -1, .due_ns = viewer_poll_due_ns, .dispatch = poll_viewer, .context = session
	};
	struct loop loop = { .clock = session->screen.clock };
	int status;

	/*
	 * The vblank timer is dispatched first, so that an ioctl never sees a stale vblank counter.
	 */
	loop_add(&loop, &pacer->source);
	loop_add(&loop, &calls);
	loop_add(&loop, &signals);
	loop_add(&loop, &viewer);
	loop_add(&loop, &session->supervisor.source);
	while (!host_ended(session->host, &status))
		loop_dispatch(&loop);
	return status;
}

static int run_program(struct session *session, struct error *error)
{
	const struct session_options *options = session->options;
	char compatible[32];
	const struct host_options host_options = {
		.nodes = session->screen.backend->nodes,
		.n_nodes = session->screen.backend->n_nodes,
		.compatible = compatible,
		.argv = options->argv,
	};
	struct pacer pacer;
	int status;

	snprintf(compatible, sizeof(compatible), "arm,mali-dp%s",
		 options->settings->product->name + strlen("DP"));
	session->host = host_start(&host_options, &status, error);
	if (!session->host)
		return status;
	pacer_init(&pacer, &session->screen);
	supervisor_program_started(&session->supervisor);

	status = serve_program(session, &pacer);
	if (session->supervisor.stopped)
		status = 0;
	host_destroy(session->host);
	session->host = NULL;

	pacer_drain(&pacer);
	if (session->screen.out_of_memory) {
		fail_memory(error);
		return RUN_STATUS_ERROR;
	}
	return status;
}

struct session *session_create(const struct session_options *options, struct error *error)
{
	const sigset_t signals = ending_signals();
	struct session *session = calloc(1, sizeof(*session));

	if (!session) {
		fail_memory(error);
		return NULL;
	}
	session->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (session->signal_fd < 0) {
		fail_with(error, "cannot watch for signals: %s", strerror(errno));
		free(session);
		return NULL;
	}

	const struct supervisor_options limits = {
		.max_frames = options->max_frames,
		.max_ns = (int64_t)ceil(options->max_seconds * (double)NS_PER_SECOND),
		.send_signal = signal_program,
		.context = session,
	};

	session->options = options;
	session->screen.clock = &loop_monotonic_clock;
	session->listener = options->listener;
	screen_add_listener(&session->screen, &session->listener);
	supervisor_init(&session->supervisor, &limits, &session->screen);
	return session;
}

int session_run(struct session *session, struct error *error)
{
	int status = RUN_STATUS_ERROR;

	error->text[0] = '\0';
	if (start_device(session, error))
		status = run_program(session, error);
	screen_finish(&session->screen);
	if (session->options->live)
		live_end(session->options->live);
	return status;
}

void session_destroy(struct session *session)
{
	if (session)
		close(session->signal_fd);
	free(session);
}
