/* The loop that serves a program: its calls, the vblanks, the signals, and its end. */
#include "run/session.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "run/adf/adf.h"
#include "run/drm/drm.h"
#include "run/host.h"
#include "run/monitor.h"
#include "sim/mode.h"

#define SECOND 1000000000LL
#define NEVER INT64_MAX
#define GRACE_NS (3 * SECOND) /* from SIGTERM to SIGKILL */
/* With --fast, so that a program that polls the counter gets on. */
#define IDLE_TICK_NS (SECOND / 10)

enum {
	MAX_LATE = 256,	   /* vblanks that are made up for after we were held up */
	MAX_DRAINED = 256, /* posts that are still shown after the program has ended */
	OUR_ERROR = 2,
};

struct session {
	const struct session_options *options;
	struct screen screen;
	struct backend *backend;
	struct host *host;
	int signals;

	uint32_t n_posts;
	uint64_t n_frames;
	bool stopped;	/* by us; nothing after that is the program's frame */
	bool signalled; /* a signal has asked us to end, so a slow output is not waited for */
	int64_t ticked_ns, deadline_ns, kill_ns, interrupted_ns;
	int64_t deferred_since_ns; /* or NEVER */
};

static sigset_t ending_signals(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct sigaction before;

		/* One that the caller ignores, as nohup does, stays ignored. */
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

static void end_program(struct session *session, int number)
{
	if (session->host)
		host_signal(session->host, number);
	session->kill_ns = MIN(session->kill_ns, clock_now_ns() + GRACE_NS);
}

void session_stop(struct session *session)
{
	if (!session->stopped)
		end_program(session, SIGTERM);
	session->stopped = true;
}

static void on_post(void *context, struct captured_commit *captured, const struct outcome *outcome)
{
	struct session *session = context;
	const struct session_options *options = session->options;
	struct outcome numbered = *outcome;

	if (session->stopped)
		return;
	numbered.index = session->n_posts++;
	options->listener.post(options->listener.context, captured, &numbered);
	if (outcome->error && options->live)
		live_reject(options->live, captured, outcome->diagnostics);
	if (!outcome->error && ++session->n_frames == options->max_frames)
		session_stop(session);
}

static void on_verdict(void *context, const struct outcome *outcome, bool test)
{
	const struct session *session = context;
	const struct session_options *options = session->options;

	if (session->stopped)
		return;
	options->listener.verdict(options->listener.context, outcome, test);
	if (!test && options->live && outcome->n_diagnostics > 0)
		live_reject(options->live, NULL, outcome->diagnostics);
}

static void on_shown(void *context, struct captured_commit *captured)
{
	const struct session *session = context;

	if (session->options->live)
		live_show(session->options->live, captured, session->n_frames);
}

struct malidp_device *session_create_device(const struct scene *settings, struct error *error)
{
	struct malidp_device *device = scene_create_device(settings, error);

	for (uint32_t param = FIRST_MEMORY_PARAM; device && param < N_SCENE_PARAMS; param++)
		malidp_device_set_param(device, param, settings->params.values[param]);
	return device;
}

static bool start_screen(struct session *session, struct error *error)
{
	const struct session_options *options = session->options;
	struct screen *screen = &session->screen;

	screen->fast = options->fast;
	screen->listener = (struct screen_listener){
		.post = on_post,
		.verdict = on_verdict,
		.shown = on_shown,
		.context = session,
	};
	screen->pool.checker = session_create_device(options->settings, error);
	screen->main.device = session_create_device(options->settings, error);
	screen->spare.device = session_create_device(options->settings, error);
	if (!screen->pool.checker || !screen->main.device || !screen->spare.device ||
	    !monitor_list_modes(screen, options->modes, options->n_modes, error))
		return false;
	malidp_device_set_param(screen->main.device, MALIDP_PARAM_THREADS, options->n_threads);
	malidp_device_set_param(screen->spare.device, MALIDP_PARAM_THREADS, options->n_threads);
	malidp_device_set_param(screen->spare.device, MALIDP_PARAM_TIMING, 0);
	screen_start(screen);
	session->backend = options->kms ? drm_backend_create(screen) : adf_backend_create(screen);
	return session->backend || fail_memory(error);
}

static int64_t next_tick_ns(const struct session *session)
{
	const struct screen *screen = &session->screen;

	if (!screen->fast)
		return screen_tick_ns(screen, screen->tick + 1);

	const enum urgency urgency = session->backend->urgency(session->backend);
	const int64_t frame_ns = screen_tick_ns(screen, screen->tick + 1) - screen->tick_ns;

	return urgency == URGENCY_WAITING
		       ? 0
		       : session->ticked_ns + (urgency == URGENCY_PACED
						       ? frame_ns
						       : MAX(IDLE_TICK_NS, frame_ns));
}

static void tick(struct session *session, int64_t now_ns)
{
	struct screen *screen = &session->screen;
	uint64_t last = screen->tick + 1;

	while (!screen->fast && screen_tick_ns(screen, last + 1) <= now_ns)
		last++;
	for (uint64_t next = MAX(screen->tick + 1, last - MIN(last, MAX_LATE)); next <= last;
	     next++) {
		screen_advance(screen, next);
		session->backend->vblank(session->backend, next < last);
	}
	session->ticked_ns = now_ns;
	session->deferred_since_ns =
		screen->n_deferred ? MIN(session->deferred_since_ns, now_ns) : NEVER;
}

/*
 * Ctrl-C at the terminal has reached the program too, and may mean something to it, as it does to
 * a debugger. It is made to end only by a second one soon after, or by a signal sent to us.
 */
static void take_signals(struct session *session, int64_t now_ns)
{
	struct signalfd_siginfo info;

	while (read(session->signals, &info, sizeof(info)) == sizeof(info)) {
		const bool from_terminal = info.ssi_code == SI_KERNEL && info.ssi_signo != SIGHUP;
		const bool ends = !from_terminal || now_ns - session->interrupted_ns < SECOND;

		if (ends)
			end_program(session, from_terminal ? SIGTERM : (int)info.ssi_signo);
		session->signalled |= ends;
		session->interrupted_ns = now_ns;
	}
}

static void check_deadlines(struct session *session, int64_t now_ns)
{
	const struct live *live = session->options->live;

	if (now_ns >= session->deadline_ns || (live && live->quit))
		session_stop(session);
	if (now_ns >= session->kill_ns && session->host)
		host_signal(session->host, SIGKILL);
}

enum stream_patience session_poll_while_blocked(void *context)
{
	struct session *session = context;
	const int64_t now_ns = clock_now_ns();

	take_signals(session, now_ns);
	check_deadlines(session, now_ns);
	/* The program cannot act on a Ctrl-C while it waits for us, so one is enough. */
	if (session->signalled || session->interrupted_ns > now_ns - GRACE_NS)
		return STREAM_WAIT_BRIEFLY;
	return session->stopped ? STREAM_WAIT_WHILE_READ : STREAM_WAIT_FOREVER;
}

static void check_limits(struct session *session, int64_t now_ns)
{
	const struct session_options *options = session->options;
	struct screen *screen = &session->screen;
	/*
	 * A program that takes a plane away as its last frame and then waits is not tearing down.
	 */
	const bool waits = options->max_frames &&
			   session->n_frames + screen->n_deferred >= options->max_frames &&
			   session->deferred_since_ns < now_ns - SECOND &&
			   session->kill_ns == NEVER;

	if (now_ns >= session->deadline_ns || waits)
		screen_flush_deferred(screen);
	if (screen->out_of_memory)
		session_stop(session);
	check_deadlines(session, now_ns);
}

static int serve(struct session *session)
{
	struct pollfd fds[] = { { .fd = host_fd(session->host), .events = POLLIN },
				{ .fd = session->signals, .events = POLLIN } };
	int status;

	while (!host_ended(session->host, &status)) {
		const int64_t wait_ns =
			MIN(MAX(next_tick_ns(session) - clock_now_ns(), 0), IDLE_TICK_NS);

		ppoll(fds, ARRAY_SIZE(fds), &(struct timespec){ 0, wait_ns }, NULL);

		const int64_t now_ns = clock_now_ns();

		if (now_ns >= next_tick_ns(session))
			tick(session, now_ns);
		if (fds[0].revents)
			host_dispatch(session->host);
		if (fds[1].revents)
			take_signals(session, now_ns);
		check_limits(session, now_ns);
	}
	return session->stopped ? 0 : status;
}

/* Shows what the program had queued when it ended. */
static void drain(struct session *session)
{
	session->screen.fast = true;
	for (uint32_t i = 0;
	     i < MAX_DRAINED && session->backend->urgency(session->backend) == URGENCY_WAITING; i++)
		tick(session, 0);
}

static int run_program(struct session *session, struct error *error)
{
	const struct session_options *options = session->options;
	char compatible[32];
	const struct host_options host = {
		.nodes = session->backend->nodes,
		.n_nodes = session->backend->n_nodes,
		.compatible = compatible,
		.argv = options->argv,
	};
	int status;

	snprintf(compatible, sizeof(compatible), "arm,mali-dp%s",
		 options->settings->product->name + strlen("DP"));
	session->host = host_start(&host, &status, error);
	if (!session->host)
		return status;
	session->ticked_ns = clock_now_ns();
	if (options->max_seconds > 0)
		session->deadline_ns =
			session->ticked_ns + (int64_t)(options->max_seconds * SECOND);
	/* A stop may have come while a note was waiting to be printed. */
	if (session->kill_ns != NEVER)
		host_signal(session->host, SIGTERM);
	status = serve(session);
	host_destroy(session->host);
	session->host = NULL;
	drain(session);
	if (!session->screen.out_of_memory)
		return status;
	fail_memory(error);
	return OUR_ERROR;
}

struct session *session_create(const struct session_options *options, struct error *error)
{
	const sigset_t signals = ending_signals();
	struct session *session = malloc(sizeof(*session));

	if (!session) {
		fail_memory(error);
		return NULL;
	}
	*session = (struct session){
		.options = options,
		.signals = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC),
		.deadline_ns = NEVER,
		.kill_ns = NEVER,
		.interrupted_ns = -GRACE_NS,
		.deferred_since_ns = NEVER,
	};
	if (options->max_seconds > 0)
		session->deadline_ns = clock_now_ns() + (int64_t)(options->max_seconds * SECOND);
	if (session->signals >= 0)
		return session;
	fail_with(error, "cannot watch for signals: %s", strerror(errno));
	free(session);
	return NULL;
}

int session_run(struct session *session, struct error *error)
{
	error->text[0] = '\0';

	const int status = start_screen(session, error) ? run_program(session, error) : OUR_ERROR;

	if (session->backend)
		session->backend->destroy(session->backend);
	screen_finish(&session->screen);
	if (session->options->live)
		live_end(session->options->live);
	return status;
}

void session_destroy(struct session *session)
{
	if (session)
		close(session->signals);
	free(session);
}
