/* malidp-sim check */
#include "cli/summary.h"
#include "replay/replay.h"
#include "replay/report/report.h"

/* With no report, it prints. */
static enum status check_scene(const char *path, const struct arguments *arguments,
			       struct report *report)
{
	struct error error;
	struct scene *scene = scene_load(path, &arguments->overrides, &error);
	struct replay *replay = scene ? replay_create(scene, &error) : NULL;
	enum status status = replay ? STATUS_OK : complain("%s", error.text);

	if (replay && !report)
		print_scene_heading(stdout, scene);
	while (replay && replay->next < scene->n_posts) {
		if (!replay_step(replay, REPLAY_CHECK, &error)) {
			status = complain("%s", error.text);
			break;
		}
		if (report)
			json_add_text(report_add_post(report, &replay->outcome, false), "scene",
				      scene->path);
		else
			print_post(stdout, &replay->outcome);
		status |= post_status(&replay->outcome, arguments);
	}
	if (replay && report) {
		report_add_notes(report->notes, &scene->notes, scene->path);
		report_add_notes(report->notes, &replay->notes, scene->path);
	} else if (replay) {
		print_notes(stdout, 0, NULL, &replay->notes);
	}
	replay_destroy(replay);
	scene_destroy(scene);
	return status;
}

static enum status run(const struct arguments *arguments)
{
	const bool json = option_given(arguments, OPT_JSON);
	enum status worst = STATUS_OK;
	size_t n_checked = 0;
	struct report report;
	struct error error;
	bool ok = report_init(&report, NULL, &error);

	for (size_t i = 0; ok && i < arguments->n_operands; i++) {
		const enum status status =
			check_scene(arguments->operands[i], arguments, json ? &report : NULL);

		worst = MAX(worst, status);
		n_checked += status != STATUS_ERROR;
	}
	if (ok && json && n_checked > 0)
		ok = report_print(&report, NULL, &error);
	report_finish(&report);
	return ok ? worst : complain("%s", error.text);
}

const struct command check_command = {
	.name = "check",
	.operands = "SCENE...",
	.summary = "Judge each post as the driver would, with no pixels and no timing",
	.min_operands = 1,
	.max_operands = SIZE_MAX,
	.options =
		(const struct command_option[]){
			{ OPT_JSON, "print the report as JSON, and nothing else" },
			{ OPT_STRICT, "fail on warnings too" },
			{ OPT_PRODUCT, "DP500, DP550 or DP650, in place of the scene's" },
			{ OPT_SET, "change a key of `device` or `memory`; may be repeated" },
			{ OPT_JOBS, "accepted for scripts' sake: checking needs one thread" },
			{ 0 },
		},
	.run = run,
};
