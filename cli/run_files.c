#include "cli/run_files.h"

#include <stdlib.h>

#include "replay/scene/files.h"

static bool check(struct run_files *files, bool ok)
{
	files->failed = files->failed || !ok;
	return !files->failed;
}

static void list_file(void *context, const char *path)
{
	const struct run_files *files = context;

	if (files->post)
		cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(files->post, "files"),
				     json_text(path));
}

/* The program and whatever files it is given count as read. */
static bool guard_files(struct run_files *files, const struct arguments *arguments)
{
	static const struct {
		enum option_id id;
		const char *name;
	} outputs[] = { { OPT_OUTPUT, "-o" },
			{ OPT_REPORT, "--report" },
			{ OPT_RECORD, "--record" } };
	struct guard guard = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(outputs); i++) {
		const char *path = arguments->values[outputs[i].id];

		if (path && strcmp(path, "-") == 0)
			return fail_with(&files->error,
					 "standard output is the program's, so %s needs a file",
					 outputs[i].name);
	}
	for (size_t i = 0; i < arguments->n_operands; i++) {
		uint64_t size;

		if (file_size(arguments->operands[i], &size, &files->error))
			guard_add(&guard, GUARD_READ, "the program or one of its arguments",
				  arguments->operands[i]);
	}
	if (files->pictures.to.kind == OUTPUT_PNG || files->pictures.to.kind == OUTPUT_VIDEO)
		guard_output(&guard, "-o", files->pictures.to.path);
	guard_output(&guard, "--report", arguments->values[OPT_REPORT]);
	if (option_given(arguments, OPT_RECORD))
		guard_add(&guard, GUARD_WRITE, "--record", arguments->values[OPT_RECORD]);
	return guard_check(&guard, &files->error);
}

static bool open_report(struct run_files *files, const char *path, const struct scene *settings)
{
	if (!sink_open(&files->report_file, path, SINK_USERS, &files->error) ||
	    !report_init(&files->report, files->report_file.file, &files->error))
		return false;
	report_add_notes(files->report.notes, &settings->notes, NULL);
	return true;
}

bool run_files_open(struct run_files *files, const struct arguments *arguments,
		    const struct scene *settings)
{
	const char *report = arguments->values[OPT_REPORT], *record = arguments->values[OPT_RECORD];
	struct error *error = &files->error;

	files->pictures.wrote = list_file;
	files->pictures.context = files;
	files->last.device = session_create_device(settings, error);
	return check(
		files,
		files->last.device &&
			(!option_given(arguments, OPT_OUTPUT) ||
			 destination_choose(&files->pictures.to, arguments, "", error)) &&
			guard_files(files, arguments) &&
			pictures_start(&files->pictures, &settings->mode, arguments->jobs, error) &&
			(!report || open_report(files, report, settings)) &&
			(!record ||
			 (files->recording = recording_create(record, files->last.device, error))));
}

static bool write_frame(struct run_files *files, const struct outcome *outcome)
{
	const struct image frame = image_view(outcome->frame);

	return check(files, pictures_add(&files->pictures, outcome, &frame, &files->error));
}

bool run_files_add(struct run_files *files, struct shot *shot, const struct outcome *outcome)
{
	if (files->failed)
		return false;
	if (files->report_file.file) {
		files->post = report_add_post(&files->report, outcome, true);
		cJSON_AddArrayToObject(files->post, "files");
	}
	if (files->post && !shot)
		cJSON_ReplaceItemInObjectCaseSensitive(files->post, "index", cJSON_CreateNull());
	if (files->recording && shot)
		recording_add(files->recording, shot, outcome);
	if (!shot || outcome->error)
		return true;
	if (files->pictures.to.kind != OUTPUT_PNG)
		return write_frame(files, outcome);
	shot_drop(files->last_shot);
	files->last_shot = shot_hold(shot);
	return true;
}

static bool commit_pictures(struct run_files *files)
{
	const struct destination *to = &files->pictures.to;

	files->post = NULL;
	if (files->last_shot && !check(files, (shot_play(&files->last, files->last_shot, 0) == 0 ||
					       fail_memory(&files->error)) &&
						      write_frame(files, &files->last.outcome)))
		return false;
	if (!pictures_commit(&files->pictures, &files->error))
		return false;
	if (to->kind == OUTPUT_PNG ? !files->last_shot
				   : to->kind == OUTPUT_VIDEO && files->pictures.n_videos == 0)
		warn_user("%s was not written: the program showed no frame", to->path);
	if (files->pictures.n_videos > 1)
		warn_user("the mode changed, so %s goes on in %u more files, numbered from 2",
			  to->path, files->pictures.n_videos - 1);
	return true;
}

bool run_files_commit(struct run_files *files, const struct arguments *arguments, const cJSON *more)
{
	/*
	 * Each file is completed even if another has failed. The first error is the one that is
	 * kept.
	 */
	struct error later, *error = files->failed ? &later : &files->error;
	const uint32_t n_scenes = files->recording ? recording_finish(files->recording, error) : 1;

	files->recording = NULL;
	if (check(files, n_scenes > 0))
		check(files, commit_pictures(files));
	if (n_scenes > 1)
		warn_user("%s goes on in %u more files, numbered from 2",
			  arguments->values[OPT_RECORD], n_scenes - 1);
	error = files->failed ? &later : &files->error;
	return check(files,
		     !files->report_file.file || (report_print(&files->report, more, error) &&
						  sink_commit(&files->report_file, error)));
}

void run_files_finish(struct run_files *files)
{
	struct error ignored;

	recording_finish(files->recording, &ignored);
	report_finish(&files->report);
	sink_discard(&files->report_file);
	pictures_finish(&files->pictures);
	shot_drop(files->last_shot);
	shot_player_finish(&files->last);
}
