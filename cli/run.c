/* The `run` command, which runs a program on a simulated display device. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/counters.h"
#include "cli/print.h"
#include "run/output/output.h"
#include "run/session.h"
#include "viewer/viewer.h"

struct run_with_outputs {
	const struct arguments *arguments;
	struct session_options options;
	struct drm_mode_modeinfo modes[MAX_MODES];
	struct session *session;
	struct stream_waiter waiter;
	bool verbose, quiet;
	struct counters counters;
	struct dedup dedup, test_only_dedup;
	struct output_options output_options;
	struct output *output;
	int status;
	struct error error;
};

static void print_output_message(void *context UNUSED, bool is_error, const char *text)
{
	if (is_error)
		complain("%s", text);
	else
		warn_user("%s", text);
}

static void on_frame_or_rejection(void *context, struct captured_commit *captured,
				  const struct outcome *outcome)
{
	struct run_with_outputs *job = context;

	if (!job->quiet)
		print_commit_diagnostics(&job->dedup, outcome, false, job->counters.n_accepted);
	counters_add_post(&job->counters, outcome);

	const bool has_output = output_add(job->output, captured, outcome);

	/*
	 * If writing to every output file has failed and there is no viewer, nobody would see any
	 * further frame.
	 */
	if (!has_output && !job->options.live)
		session_stop(job->session);
}

static void on_test_only(void *context, const struct outcome *outcome)
{
	struct run_with_outputs *job = context;

	if (job->verbose && !job->quiet && outcome->error)
		print_commit_diagnostics(&job->test_only_dedup, outcome, true,
					 job->counters.n_accepted);
	counters_add_test_only(&job->counters, outcome);
}

static bool read_options(struct run_with_outputs *job)
{
	const struct arguments *arguments = job->arguments;
	struct session_options *options = &job->options;
	const char *seconds = arguments->values[OPT_SECONDS];
	uint32_t frames = 0;
	char *end = NULL;

	if (!option_number(arguments, OPT_FRAMES, 1, UINT32_MAX, &frames))
		return false;
	if (!option_driver(arguments, &options->kms))
		return false;
	if (!option_yuv(arguments, &job->output_options.yuv))
		return false;
	options->max_frames = frames;
	options->max_seconds = seconds ? strtod(seconds, &end) : 0;
	if (!seconds || (*end == '\0' && options->max_seconds > 0 && options->max_seconds <= 1e9))
		return true;
	complain("--seconds takes a number above 0, not \"%s\"", seconds);
	return false;
}

/*
 * Loads the command line's settings and one display mode as a scene with no posts, so that the
 * scene loader validates them. The caller destroys the scene.
 */
static struct scene *load_settings(const struct arguments *arguments, const char *mode,
				   struct error *error)
{
	struct overrides overrides = arguments->overrides;
	char text[] = "{\"posts\": []}";

	overrides.mode = mode;
	return scene_parse(text, "the options", &overrides, error);
}

/*
 * Loads each --mode into `job->modes`. Returns a scene with no posts that holds the device
 * settings, the preferred mode and the notes from loading every mode, or NULL on error. The caller
 * destroys the scene.
 */
static struct scene *load_modes(struct run_with_outputs *job)
{
	const struct arguments *arguments = job->arguments;
	struct scene *settings = load_settings(
		arguments, arguments->n_modes ? arguments->modes[0] : "1920x1080p60", &job->error);

	/*
	 * 1080p is only the default mode. If the simulated device is too small or too slow for it,
	 * the device offers the modes that it can show.
	 */
	if (!settings && arguments->n_modes == 0)
		return load_settings(arguments, NULL, &job->error);
	for (uint32_t i = 0; settings && i < arguments->n_modes; i++) {
		struct scene *other = load_settings(arguments, arguments->modes[i], &job->error);

		if (!other) {
			scene_destroy(settings);
			return NULL;
		}
		job->modes[i] = other->mode;
		notes_add_all(&settings->notes, &other->notes);
		scene_destroy(other);
	}
	return settings;
}

static void *run_session(void *context)
{
	struct run_with_outputs *job = context;

	job->status = session_run(job->session, &job->error);
	return NULL;
}

#ifdef HAVE_VIEWER
/*
 * Serves the running program on a second thread, because SDL needs the main thread for the viewer.
 */
static bool run_with_viewer(struct run_with_outputs *job, struct error *error)
{
	struct live live;
	pthread_t thread;
	const struct viewer_options options = {
		.path = job->arguments->operands[0],
		.live = &live,
		.settings = job->options.settings,
		.n_threads = 1,
		.width = 1280,
		.height = 720,
	};

	if (!viewer_can_open(error))
		return false;
	if (!live_init(&live))
		return fail_with(error, "cannot start the viewer: %s", strerror(errno));
	job->options.live = &live;

	bool ok;

	if (pthread_create(&thread, NULL, run_session, job) == 0) {
		ok = viewer_run(&options, error);
		live.quit = true;
		pthread_join(thread, NULL);
	} else {
		ok = fail_memory(error);
	}
	job->options.live = NULL;
	live_finish(&live);
	return ok;
}
#else
static bool run_with_viewer(struct run_with_outputs *job UNUSED, struct error *error)
{
	return fail_with(
		error,
		"this malidp-sim was built without SDL2, so it has no viewer; use -o or --record");
}
#endif

static void view_session(struct run_with_outputs *job)
{
	struct error error;

	if (run_with_viewer(job, &error))
		return;
	job->error = error;
	job->status = STATUS_ERROR;
}

/*
 * Reports a failure that came before any frame, on standard error and in any existing report file.
 */
static int fail_job(const struct run_with_outputs *job, int status, const struct error *error)
{
	complain("%s", error->text);
	output_invalidate_report(&job->output_options, status, error->text);
	return status;
}

static int run_with_outputs(struct run_with_outputs *job)
{
	const struct arguments *arguments = job->arguments;
	struct error error;

	if (!job->quiet)
		print_notes(stderr, 0, NULL, &job->options.settings->notes);
	job->output = output_create(&job->output_options, &error);
	if (!job->output)
		return fail_job(job, STATUS_ERROR, &error);
	if (!option_given(arguments, OPT_LIVE_VIEW))
		run_session(job);
	else
		view_session(job);
	if (*job->error.text && !output_has_posts(job->output))
		return fail_job(job, job->status, &job->error);
	if (*job->error.text)
		output_note_failure(job->output, &job->error);
	if (job->status == 0 && option_given(arguments, OPT_STRICT) &&
	    job->counters.n_rejected + job->counters.n_warned > 0)
		job->status = STATUS_FAILED;

	cJSON *totals = counters_run_json(&job->counters);
	const int status = output_commit(job->output, job->status, totals);

	cJSON_Delete(totals);
	dedup_print_repeats(stderr, MESSAGE_PREFIX, &job->dedup);
	counters_print_run(&job->counters, job->verbose);
	return status;
}

/*
 * Creates the simulated device's session and runs the user's program in it. Standard error may be a
 * pipe that the program has filled, so messages go through a stream that still handles signals
 * while it is blocked.
 */
static int run_in_session(struct run_with_outputs *job)
{
	job->session = session_create(&job->options, &job->error);
	if (!job->session)
		return fail_job(job, STATUS_ERROR, &job->error);
	job->waiter = (struct stream_waiter){ session_poll_while_blocked, job->session };

	FILE *messages = stream_from_shared_fd(STDERR_FILENO, &job->waiter);

	if (messages)
		setvbuf(messages, NULL, _IOLBF, 0);
	term_replace_stderr(messages);
	session_block_signals();

	const int status = run_with_outputs(job);

	output_destroy(job->output);
	term_replace_stderr(NULL);
	if (messages)
		fclose(messages);
	session_destroy(job->session);
	return status;
}

static void invalidate_reports(const struct arguments *arguments)
{
	const struct output_options options = { .report = arguments->values[OPT_REPORT],
						.argv = arguments->operands };

	output_invalidate_report(&options, STATUS_ERROR, "the run has not finished");
}

static enum status run_main(const struct arguments *arguments)
{
	struct run_with_outputs *job = calloc(1, sizeof(*job));
	int status = STATUS_ERROR;

	if (!job)
		return complain("out of memory");
	job->arguments = arguments;
	job->verbose = option_given(arguments, OPT_VERBOSE);
	job->quiet = option_given(arguments, OPT_QUIET);

	struct scene *settings = load_modes(job);

	job->output_options = (struct output_options){
		.pictures = arguments->values[OPT_OUTPUT],
		.recording = arguments->values[OPT_RECORD],
		.report = arguments->values[OPT_REPORT],
		.n_threads = arguments->jobs,
		.argv = arguments->operands,
		.settings = settings,
		.waiter = &job->waiter,
		.tell = print_output_message,
	};
	job->options = (struct session_options){
		.settings = settings,
		.modes = job->modes,
		.n_modes = arguments->n_modes,
		.kms = true,
		.fast = option_given(arguments, OPT_FAST),
		.n_threads = arguments->jobs,
		.argv = arguments->operands,
		.listener = { .frame = on_frame_or_rejection,
			      .rejection = on_frame_or_rejection,
			      .test_only = on_test_only,
			      .context = job },
	};
	if (!settings)
		fail_job(job, STATUS_ERROR, &job->error);
	else if (read_options(job))
		status = run_in_session(job);
	scene_destroy(settings);
	free(job);
	return (enum status)status;
}

const struct command run_command = {
	.name = "run",
	.operands = "-- PROGRAM [ARGUMENT...]",
	.summary = "Run a compositor, or any display program, on a simulated Mali-DP",
	.min_operands = 1,
	.max_operands = SIZE_MAX,
	.runs_program = true,
	.options =
		(const struct command_option[]){
			{ OPT_LIVE_VIEW, "show the program's screen in the viewer as it runs" },
			{ OPT_OUTPUT, "a directory, FILE.png for the last frame, or FILE.y4m" },
			{ OPT_RECORD,
			  "record the commits as a scene that replays to the same CRCs" },
			{ OPT_YUV, "the video's matrix: bt601-narrow (default), bt709-narrow..." },
			{ OPT_REPORT, "write the JSON report" },
			{ OPT_FRAMES, "stop the program after N frames" },
			{ OPT_SECONDS, "stop the program after S seconds" },
			{ OPT_FAST, "deliver a vblank as soon as the program waits for one" },
			{ OPT_STRICT, "fail if a real commit was rejected or had a warning" },
			{ OPT_VERBOSE, "explain rejected TEST_ONLY commits too" },
			{ OPT_QUIET, "print only the summary" },
			{ OPT_DRIVER, "kms (the default) or adf" },
			{ OPT_PRODUCT, "DP500, DP550 (the default) or DP650" },
			{ OPT_MODE, "the monitor's preferred mode; repeat it to list more" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "threads (default: one for each CPU)" },
			{ 0 },
		},
	.invalidate_reports = invalidate_reports,
	.execute = run_main,
};
