#include "cli/run_files.h"

#include <stdlib.h>

#include "cli/run_guard.h"

void run_files_note_failure(struct run_files *files, const struct error *error)
{
	complain("%s", error->text);
	if (!files->failed)
		files->error = *error;
	files->failed = true;
}

static void list_file(void *context, const char *path)
{
	const struct run_files *files = context;

	if (files->post)
		cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(files->post, "files"),
				     json_text(path));
}

static void add_ending(cJSON *json, int status, const char *why)
{
	json_add_integer(json, "status", (uint64_t)status);
	json_add_text(json, "error", why);
}

void run_files_mark_failed(const struct arguments *arguments, int status, const char *why)
{
	const char *path = arguments->values[OPT_REPORT];
	struct error ignored;

	if (!path || !report_is_in_file(path))
		return;
	for (size_t i = 0; i < arguments->n_operands; i++) {
		if (is_same_file(path, arguments->operands[i]))
			return;
	}

	cJSON *json = report_document();

	cJSON_AddArrayToObject(json, "posts");
	cJSON_AddArrayToObject(json, "notes");
	add_ending(json, status, why);
	if (!json_save(path, SINK_USERS_FILE, json, &ignored))
		remove(path);
}

static bool open_report(struct run_files *files, const struct scene *settings,
			const struct stream_waiter *waiter, struct error *error)
{
	if (!sink_open_waiting(&files->report_file, files->arguments->values[OPT_REPORT], waiter,
			       error) ||
	    !report_init(&files->report, files->report_file.file, error))
		return false;
	report_add_notes(files->report.notes, &settings->notes, NULL);
	return true;
}

bool run_files_open(struct run_files *files, const struct arguments *arguments,
		    const struct scene *settings, const struct stream_waiter *waiter,
		    struct error *error)
{
	const char *record = arguments->values[OPT_RECORD];
	struct pictures *pictures = &files->pictures;

	files->arguments = arguments;
	files->writes_pictures = option_given(arguments, OPT_OUTPUT);
	pictures->wrote = list_file;
	pictures->context = files;
	pictures->waiter = waiter;
	files->last.device = session_create_device(settings, error);
	if (!files->last.device)
		return false;
	if (files->writes_pictures && !destination_choose(&pictures->to, arguments, "", error))
		return false;
	if (!run_guard_outputs(arguments, &pictures->to, error))
		return false;
	if (record) {
		files->recording = recording_create(record, files->last.device, error);
		if (!files->recording)
			return false;
	}
	if (!pictures_start(pictures, &settings->mode, arguments->jobs, error))
		return false;
	return !option_given(arguments, OPT_REPORT) || open_report(files, settings, waiter, error);
}

static void write_frame(struct run_files *files, const struct outcome *outcome)
{
	const struct image frame = image_view(outcome->frame);
	struct error error;

	if (pictures_add(&files->pictures, outcome, &frame, &error))
		return;
	files->writes_pictures = false;
	run_files_note_failure(files, &error);
}

static void end_recording(struct run_files *files)
{
	const char *path = files->arguments->values[OPT_RECORD];
	struct error error;
	uint32_t n_files;

	if (!recording_finish(files->recording, &n_files, &error))
		run_files_note_failure(files, &error);
	else if (!files->has_frame)
		warn_user("%s %s: the program showed no frame", path,
			  n_files ? "holds only refusals" : "was not written");
	files->recording = NULL;
	if (n_files > 1)
		warn_user("%s goes on in %u more files, numbered from 2", path, n_files - 1);
}

static void add_to_report(struct run_files *files, const struct outcome *outcome, bool has_index)
{
	struct error error;

	files->post = report_add_post(&files->report, outcome, true);
	cJSON_AddArrayToObject(files->post, "files");
	if (!has_index)
		cJSON_ReplaceItemInObjectCaseSensitive(files->post, "index", cJSON_CreateNull());
	if (ferror(files->report_file.file) && !sink_commit(&files->report_file, &error))
		run_files_note_failure(files, &error);
}

bool run_files_add(struct run_files *files, struct shot *shot, const struct outcome *outcome)
{
	const bool is_frame = shot && !outcome->error;

	files->n_posts += shot != NULL;
	files->has_frame |= is_frame;
	if (files->report_file.file)
		add_to_report(files, outcome, shot != NULL);
	if (files->recording && shot && !recording_add(files->recording, shot, outcome))
		end_recording(files);
	if (files->writes_pictures && is_frame && files->pictures.to.kind == OUTPUT_PNG) {
		shot_drop(files->last_shot);
		files->last_shot = shot_hold(shot);
	} else if (files->writes_pictures && is_frame) {
		write_frame(files, outcome);
	}
	return !files->failed || files->writes_pictures || files->recording ||
	       files->report_file.file;
}

static void write_last_frame(struct run_files *files)
{
	struct error error;

	if (shot_play(&files->last, files->last_shot, 0) == 0) {
		write_frame(files, &files->last.outcome);
		return;
	}
	fail_memory(&error);
	run_files_note_failure(files, &error);
}

static void end_pictures(struct run_files *files)
{
	const struct pictures *pictures = &files->pictures;
	struct error error;

	files->post = NULL;
	if (files->last_shot)
		write_last_frame(files);
	if (!pictures_commit(&files->pictures, &error)) {
		run_files_note_failure(files, &error);
		return;
	}
	if (!files->has_frame)
		warn_user("%s was not written: the program showed no frame", pictures->to.path);
	if (pictures->n_videos > 1)
		warn_user("the mode changed, so %s goes on in %u more files, numbered from 2",
			  pictures->to.path, pictures->n_videos - 1);
	pictures_warn_if_stale(pictures, files->n_posts);
	if (pictures->n_videos == 0)
		return;

	char *next = destination_video_part(&pictures->to, pictures->n_videos + 1);

	if (next && y4m_is_ours(next))
		warn_user("%s is left from an earlier run", next);
	free(next);
}

int run_files_commit(struct run_files *files, int status, cJSON *totals)
{
	const bool needs_frame = option_given(files->arguments, OPT_OUTPUT) ||
				 option_given(files->arguments, OPT_RECORD);
	struct error error;

	if (files->recording)
		end_recording(files);
	if (files->writes_pictures)
		end_pictures(files);
	if (files->failed)
		status = STATUS_ERROR;
	else if (status == STATUS_OK && needs_frame && !files->has_frame)
		status = STATUS_FAILED;
	if (!files->report_file.file)
		return status;

	add_ending(totals, status, files->failed ? files->error.text : NULL);
	if (report_print(&files->report, totals, &error) &&
	    sink_commit(&files->report_file, &error))
		return status;
	run_files_note_failure(files, &error);
	return STATUS_ERROR;
}

void run_files_finish(struct run_files *files)
{
	struct error ignored;
	uint32_t n_files;

	if (files->recording)
		recording_finish(files->recording, &n_files, &ignored);
	report_finish(&files->report);
	sink_discard(&files->report_file);
	pictures_finish(&files->pictures);
	shot_drop(files->last_shot);
	shot_player_finish(&files->last);
}
