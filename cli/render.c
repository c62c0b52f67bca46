/*
 * The `render` command, which replays a scene, writes its frames, and reports what each frame
 * costs.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "cli/counters.h"
#include "cli/print.h"
#include "io/text.h"
#include "replay/expect.h"
#include "replay/output/pictures.h"
#include "replay/remedy/remedy.h"
#include "replay/replay.h"
#include "replay/report/report.h"
#include "replay/report/trace.h"
#include "replay/report/underrun.h"
#include "scene/files.h"

struct render_job {
	const struct arguments *arguments;

	uint32_t depth, probe[2];
	/*
	 * The posts for which `render` writes picture files, reports the --probe pixel and suggests
	 * underrun remedies.
	 */
	struct post_range chosen;
	FILE *text;   /* The stream for the text output, or NULL with --json. */
	bool printed; /* True if the current post was printed as text. */
	bool quiet;
	struct counters counters;
	struct dedup dedup;
	struct notes notes; /* Notes from `render` itself, which are printed even with --quiet. */
	uint32_t n_drawn;

	/* The scene's JSON, which is kept only with --headroom, to find remedies for underruns. */
	struct scene_source source;
	struct scene *scene;
	struct replay *replay;
	struct report report;
	cJSON *post; /* The current post's object in the JSON report, or NULL without --json. */
	struct pictures pictures;
	/*
	 * True if writing pictures failed, and the replay continues only to complete the --trace
	 * file.
	 */
	bool pictures_failed;
	struct trace trace;
	struct image marked_frame;
	struct renderer probe_renderer;
	struct error error;
};

static bool choose_output(struct render_job *job)
{
	const struct arguments *arguments = job->arguments;
	const char *trace = arguments->values[OPT_TRACE];

	if (!option_given(arguments, OPT_NO_IMAGES) &&
	    !destination_choose(&job->pictures.to, arguments->values[OPT_OUTPUT],
				arguments->operands[0], &job->error))
		return false;

	const int on_stdout =
		(job->pictures.to.kind == OUTPUT_VIDEO && strcmp(job->pictures.to.path, "-") == 0) +
		(trace && strcmp(trace, "-") == 0);

	if (!option_given(arguments, OPT_JSON))
		job->text = on_stdout ? stderr : stdout;
	if (on_stdout + option_given(arguments, OPT_JSON) > 1)
		return fail_with(&job->error,
				 "only one of --json, -o - and --trace - can have standard output");
	if (job->pictures.to.kind == OUTPUT_VIDEO && job->depth != 8)
		return fail_with(&job->error,
				 "video has 8 bits, so --depth 16 is for PNG files only");
	return true;
}

/*
 * -o FILE.png holds only one frame, so this finds the last accepted post in the range that the user
 * chose. Checking posts without drawing them is cheap enough to do in a pass of its own.
 */
static bool choose_last_accepted(struct render_job *job)
{
	const struct post_range range = job->chosen;
	const struct outcome *outcome = &job->replay->outcome;

	while (job->replay->next < job->scene->n_posts && job->replay->next <= range.last) {
		if (!replay_step(job->replay, REPLAY_VALIDATE, &job->error))
			return false;
		if (outcome->error == 0 && outcome->index >= range.first)
			job->chosen = (struct post_range){ outcome->index, outcome->index };
	}
	replay_rewind(job->replay);
	return true;
}

static bool is_wanted(const struct render_job *job, uint32_t post)
{
	return post >= job->chosen.first && post <= job->chosen.last;
}

/*
 * Adds each picture file that will be written to `guard`, which keeps outputs from overwriting
 * inputs. The driver checks the posts first, because only accepted posts get files.
 */
static bool guard_pictures(struct render_job *job, struct guard *guard)
{
	const struct outcome *outcome = &job->replay->outcome;

	while (job->replay->next < job->scene->n_posts) {
		const uint32_t post = job->replay->next;

		if (!replay_step(job->replay, REPLAY_VALIDATE, &job->error))
			return false;
		if (!outcome->error && is_wanted(job, post))
			destination_guard_post(&job->pictures.to, post, outcome->writeback != NULL,
					       guard);
	}
	replay_rewind(job->replay);
	return true;
}

static bool guard_files(struct render_job *job)
{
	struct guard guard = { 0 };
	bool listed = true;

	if (job->pictures.to.kind != OUTPUT_NONE && job->pictures.to.kind != OUTPUT_VIDEO)
		listed = guard_pictures(job, &guard);
	guard_scene(&guard, job->arguments->operands[0], job->scene);
	if (job->pictures.to.kind == OUTPUT_PNG || job->pictures.to.kind == OUTPUT_VIDEO)
		guard_output(&guard, "-o", job->pictures.to.path);
	guard_output(&guard, "--trace", job->arguments->values[OPT_TRACE]);
	/*
	 * guard_check() also frees the list of files that it checks, so it is called even if
	 * listing the picture files failed.
	 */
	if (!guard_check(&guard, &job->error))
		return false;
	return listed;
}

static bool start(struct render_job *job)
{
	const struct arguments *arguments = job->arguments;
	struct error *error = &job->error;

	job->source = (struct scene_source){ .path = arguments->operands[0],
					     .overrides = &arguments->overrides };
	if (option_given(arguments, OPT_HEADROOM))
		job->scene = scene_load_with_source(&job->source, error);
	else
		job->scene = scene_load(job->source.path, job->source.overrides, error);
	if (!job->scene)
		return false;
	job->replay = replay_create(job->scene, error);
	if (!job->replay)
		return false;
	if (!report_init(&job->report, NULL, error))
		return false;

	const struct scene *scene = job->scene;

	if (!check_post_range(scene, job->chosen, error))
		return false;
	if (!scene_check_pixel(scene, job->probe[0], job->probe[1], error))
		return false;
	if (job->pictures.to.kind == OUTPUT_PNG && !choose_last_accepted(job))
		return false;
	if (!guard_files(job))
		return false;

	malidp_device_set_param(job->replay->device, MALIDP_PARAM_THREADS, arguments->jobs);
	malidp_device_set_param(job->replay->device, MALIDP_PARAM_FRAME_DEPTH, job->depth);
	malidp_device_set_param(job->replay->device, MALIDP_PARAM_HEADROOM,
				option_given(arguments, OPT_HEADROOM));
	catch_signals();
	if (!pictures_start(&job->pictures, &scene->mode, arguments->jobs, error))
		return false;
	if (!option_given(arguments, OPT_TRACE))
		return true;
	return trace_open(&job->trace, arguments->values[OPT_TRACE], scene->product, error);
}

/*
 * Warns if the output directory has an old frame for a post that this invocation wrote no frame
 * for.
 */
static void warn_if_stale(const struct render_job *job, uint32_t post)
{
	char *path = pictures_stale_frame(&job->pictures, post);

	if (path)
		warn_user("%s is left from an earlier run", path);
	free(path);
}

static void list_file(void *context, const char *path)
{
	const struct render_job *job = context;

	if (job->printed && !job->quiet) {
		print_label(job->text, "file");
		say(job->text, PLAIN, "%s\n", path);
	} else if (job->post) {
		cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(job->post, "files"),
				     json_text(path));
	}
}

/*
 * Handles a failure to write pictures, whose reason is in `job->error`. If a trace is being
 * written, prints the error and returns true, so that the replay continues and completes the trace.
 */
static bool continue_without_pictures(struct render_job *job)
{
	if (!job->trace.out.file || interrupted)
		return false;
	complain("%s", job->error.text);
	job->pictures_failed = true;
	return true;
}

static bool write_pictures(struct render_job *job)
{
	const struct outcome *outcome = &job->replay->outcome;
	struct image frame = image_view(outcome->frame);

	if (option_given(job->arguments, OPT_SHOW_UNDERRUN) && outcome->timing->underrun) {
		if (image_copy(&job->marked_frame, &frame))
			return fail_memory(&job->error);
		underrun_mark(&job->marked_frame, outcome->state, outcome->model->lines);
		frame = job->marked_frame;
	}
	if (!pictures_add(&job->pictures, outcome, &frame, &job->error))
		return continue_without_pictures(job);
	if (job->pictures.video.last_hold > Y4M_LONGEST_HOLD)
		notes_add(&job->notes, "-o",
			  "the picture before post %u stays on screen for %" PRId64
			  " frames, but for only %d in the video",
			  outcome->index, job->pictures.video.last_hold, Y4M_LONGEST_HOLD);
	return true;
}

static bool show_probe(struct render_job *job)
{
	const struct hw_state *state = job->replay->outcome.state;
	struct probe history;

	if (probe_pixel(&job->probe_renderer, state, job->probe[0], job->probe[1], &history))
		return fail_memory(&job->error);
	if (job->text)
		print_probe(job->text, state, &history);
	else
		report_add_probe(job->post, state, &history);
	return true;
}

static bool show_remedies(struct render_job *job)
{
	struct remedies remedies;

	/* Under --quiet, a post that only repeats an earlier problem is not printed at all. */
	if (job->text && !job->printed)
		return true;
	if (!remedies_find(&remedies, &job->source, job->replay)) {
		remedies_finish(&remedies);
		return fail_memory(&job->error);
	}
	if (job->text)
		print_remedies(job->text, &job->replay->outcome, &remedies);
	else
		remedies_add_json(&remedies, cJSON_GetObjectItemCaseSensitive(job->post, "timing"));
	remedies_finish(&remedies);
	return true;
}

/* Adds a note for each mismatch with the current post's `expect`, which would fail `test`. */
static void note_failed_expect(struct render_job *job)
{
	const struct expect *expect = replay_post(job->replay)->expect;
	const struct outcome *outcome = &job->replay->outcome;
	struct reference_picture references[N_PICTURE_KINDS];
	char prefix[256] = "";

	if (!expect)
		return;
	references_load(references, expect, outcome);

	struct mismatch_list list = check_expect(expect, outcome, references, 0);

	append_post_prefix(prefix, sizeof(prefix), outcome);
	for (size_t i = 0; i < list.count; i++)
		notes_add(&job->notes, "expect", "%s%s", prefix, list.items[i].text);
	notes_add_all(&job->replay->notes, &list.notes);
	mismatch_list_finish(&list);
	references_finish(references);
}

static bool play_post(struct render_job *job)
{
	const bool wanted = is_wanted(job, job->replay->next);

	if (!replay_step(job->replay, REPLAY_FULL, &job->error))
		return false;
	counters_add_post(&job->counters, &job->replay->outcome);
	note_failed_expect(job);
	if (job->text) {
		const bool probed = wanted && option_given(job->arguments, OPT_PROBE);

		job->printed = print_post(job->text, &job->dedup, &job->replay->outcome,
					  job->quiet && !probed);
	} else {
		job->post = report_add_post(&job->report, &job->replay->outcome, true);
		cJSON_AddArrayToObject(job->post, "files");
	}
	if (job->trace.out.file)
		trace_add_post(&job->trace, &job->replay->outcome);
	if (!wanted)
		return true;
	if (job->replay->outcome.error) {
		warn_if_stale(job, job->replay->next - 1);
		return true;
	}
	job->n_drawn++;
	if (job->source.json && !show_remedies(job))
		return false;
	if (option_given(job->arguments, OPT_PROBE) && !show_probe(job))
		return false;
	if (job->pictures.to.kind == OUTPUT_NONE || job->pictures_failed)
		return true;
	return write_pictures(job);
}

static bool print_results(struct render_job *job)
{
	if (job->text) {
		if (!job->quiet)
			print_notes(job->text, 0, NULL, &job->replay->notes);
		print_notes(job->text, 0, NULL, &job->notes);
		dedup_print_repeats(job->text, "", &job->dedup);
		counters_print_scene(job->text, &job->counters, NULL, true);
		return true;
	}

	cJSON *more = counters_scene_json(&job->counters);
	const bool ok = report_print(&job->report, more, &job->error);

	cJSON_Delete(more);
	return ok;
}

static bool commit_outputs(struct render_job *job)
{
	if (!job->pictures_failed && !pictures_commit(&job->pictures, &job->error)) {
		if (!continue_without_pictures(job))
			return false;
	}
	report_add_notes(job->report.notes, &job->scene->notes, NULL);
	report_add_notes(job->report.notes, &job->replay->notes, NULL);
	report_add_notes(job->report.notes, &job->notes, NULL);
	warn_if_stale(job, job->scene->n_posts);
	if (job->n_drawn == 0 &&
	    (job->pictures.to.kind == OUTPUT_PNG || job->pictures.to.kind == OUTPUT_VIDEO))
		warn_user("%s was not written: %s", job->pictures.to.path,
			  job->chosen.first == job->chosen.last ? "that post was rejected"
								: "no post was accepted");

	if (job->trace.out.file && !trace_commit(&job->trace, &job->error))
		return false;
	if (job->pictures_failed)
		return true;
	return print_results(job);
}

/*
 * Opens the output files and plays the scene. Sets `*status` if a post makes the `render` command
 * fail.
 */
static bool play_scene(struct render_job *job, enum status *status)
{
	if (!choose_output(job))
		return false;
	if (!start(job))
		return false;
	if (job->text && !job->quiet)
		print_scene_heading(job->text, job->scene);
	while (job->replay->next < job->scene->n_posts && !interrupted) {
		progress_show(job->replay->next, job->scene->n_posts, "posts");
		if (!play_post(job))
			return false;
		*status |= post_status(&job->replay->outcome, job->arguments);
	}
	return true;
}

static enum status render_main(const struct arguments *arguments)
{
	struct render_job job = { .arguments = arguments,
				  .quiet = option_given(arguments, OPT_QUIET) };
	enum yuv_encoding yuv;
	enum status status = STATUS_OK;

	if (!option_depth(arguments, &job.depth) || !option_posts(arguments, &job.chosen) ||
	    !option_yuv(arguments, &yuv) ||
	    !option_numbers(arguments, OPT_PROBE, ",", 2, 2, UINT16_MAX, job.probe))
		return STATUS_ERROR;

	renderer_init(&job.probe_renderer, cpu_level_best());
	job.pictures = (struct pictures){ .yuv = yuv, .wrote = list_file, .context = &job };

	bool ok = play_scene(&job, &status);

	progress_clear();
	/* After a signal the unfinished outputs are discarded, and main() raises the signal again.
	 */
	if (!interrupted) {
		if (ok)
			ok = commit_outputs(&job);
		if (!ok)
			status = complain("%s", job.error.text);
	}
	if (job.pictures_failed)
		status = STATUS_ERROR;

	atomic_file_discard(&job.trace.out);
	pictures_finish(&job.pictures);
	image_finish(&job.marked_frame);
	renderer_finish(&job.probe_renderer);
	report_finish(&job.report);
	notes_finish(&job.notes);
	replay_destroy(job.replay);
	scene_destroy(job.scene);
	cJSON_Delete(job.source.json);

	return status;
}

const struct command render_command = {
	.name = "render",
	.operands = "SCENE",
	.summary = "Replay a scene to PNG files or video, with what each frame costs",
	.min_operands = 1,
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_OUTPUT,
			  "a directory (default out/<scene>/), FILE.png, FILE.y4m or -" },
			{ OPT_POSTS, "write and probe only these posts (FILE.png gets the last)" },
			{ OPT_NO_IMAGES, "write no pictures" },
			{ OPT_DEPTH, "bits for each channel of the PNG files" },
			{ OPT_YUV, "the video's matrix: bt601-narrow (default), bt709-narrow..." },
			{ OPT_PROBE, "show what each layer does to one pixel" },
			{ OPT_HEADROOM,
			  "find how near each post is to an underrun, and the fixes" },
			{ OPT_SHOW_UNDERRUN, "paint the pixels that underrun red" },
			{ OPT_TRACE, "write a Chrome trace, which Perfetto opens" },
			{ OPT_QUIET, "print only problems and the summary" },
			{ OPT_JSON, "print the report as JSON, and nothing else" },
			{ OPT_STRICT, "fail on warnings too" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scene's" },
			{ OPT_MODE, "a mode, in place of the scene's" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "threads (default: one for each CPU)" },
			{ 0 },
		},
	.execute = render_main,
};
