/*
 * The `check` command, which applies the driver's checks to scenes, without drawing or timing them.
 */
#include "cli/counters.h"
#include "cli/print.h"
#include "replay/replay.h"
#include "replay/report/report.h"

struct check_job {
	const struct arguments *arguments;
	struct post_range posts;
	struct report *report; /* The JSON report, or NULL if the results are printed as text. */
};

static enum status check_posts(const struct check_job *job, struct replay *replay)
{
	const struct scene *scene = replay->scene;
	const bool quiet = option_given(job->arguments, OPT_QUIET);
	struct counters counters = { 0 };
	struct dedup dedup = { 0 };
	enum status status = STATUS_OK;
	struct error error;

	if (!job->report && !quiet)
		print_scene_heading(stdout, scene);
	while (replay->next < scene->n_posts && replay->next <= job->posts.last) {
		if (!replay_step(replay, REPLAY_CHECK, &error))
			return complain("%s", error.text);
		if (replay->outcome.index < job->posts.first)
			continue;
		counters_add_post(&counters, &replay->outcome);
		if (job->report)
			json_add_text(report_add_post(job->report, &replay->outcome, false),
				      "scene", scene->path);
		else
			print_post(stdout, &dedup, &replay->outcome, quiet);
		status |= post_status(&replay->outcome, job->arguments);
	}
	if (job->report) {
		report_add_notes(job->report->notes, &scene->notes, scene->path);
		report_add_notes(job->report->notes, &replay->notes, scene->path);
		return status;
	}
	if (!quiet)
		print_notes(stdout, 0, NULL, &replay->notes);
	dedup_print_repeats(stdout, "", &dedup);
	counters_print_scene(stdout, &counters,
			     quiet && job->arguments->n_operands > 1 ? scene->path : NULL, false);
	return status;
}

static enum status check_scene(const struct check_job *job, const char *path)
{
	struct error error;
	struct scene *scene = scene_load(path, &job->arguments->overrides, &error);
	struct replay *replay = NULL;
	enum status status;

	if (!scene)
		return complain("%s", error.text);
	if (check_post_range(scene, job->posts, &error))
		replay = replay_create(scene, &error);
	if (replay)
		status = check_posts(job, replay);
	else
		status = complain("%s", error.text);
	replay_destroy(replay);
	scene_destroy(scene);
	return status;
}

static enum status check_main(const struct arguments *arguments)
{
	const bool json = option_given(arguments, OPT_JSON);
	enum status worst = STATUS_OK;
	size_t n_checked = 0;
	struct report report;
	struct error error;
	struct check_job job = { .arguments = arguments, .report = json ? &report : NULL };

	if (!option_posts(arguments, &job.posts))
		return STATUS_ERROR;

	bool ok = report_init(&report, NULL, &error);

	for (size_t i = 0; ok && i < arguments->n_operands; i++) {
		const enum status status = check_scene(&job, arguments->operands[i]);

		worst = MAX(worst, status);
		n_checked += status != STATUS_ERROR;
	}
	if (ok && json && n_checked > 0)
		ok = report_print(&report, NULL, &error);
	report_finish(&report);
	if (!ok)
		return complain("%s", error.text);
	return worst;
}

const struct command check_command = {
	.name = "check",
	.operands = "SCENE...",
	.summary = "Check each post or commit as the driver would, without drawing it",
	.min_operands = 1,
	.max_operands = SIZE_MAX,
	.options =
		(const struct command_option[]){
			{ OPT_POSTS, "check only these posts" },
			{ OPT_QUIET, "print only problems and the summary" },
			{ OPT_JSON, "print the report as JSON, and nothing else" },
			{ OPT_STRICT, "fail on warnings too" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scene's" },
			{ OPT_MODE, "a mode, in place of the scene's" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "ignored, since checking uses one thread" },
			{ 0 },
		},
	.execute = check_main,
};
