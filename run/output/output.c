#include "run/output/output.h"

#include <stdarg.h>
#include <stdlib.h>

#include "replay/output/pictures.h"
#include "replay/report/report.h"
#include "run/output/guard.h"
#include "run/output/recording.h"
#include "run/screen.h"
#include "run/status.h"

struct output {
	const struct output_options *options;
	uint32_t n_posts;
	bool has_frame;

	/* True while -o asks for pictures and writing them has not failed. */
	bool writes_pictures;
	struct pictures pictures;
	/*
	 * For -o NAME.png, this replays the last frame's commit at the end of the run, to draw the
	 * PNG.
	 */
	struct commit_player last;
	struct captured_commit *last_frame;

	/* The scene that --record is writing, or NULL if none is wanted or recording has ended. */
	struct recording *recording;

	struct atomic_file report_file;
	struct report report;
	cJSON *post; /* The newest entry of the "posts" array in the JSON report. */

	/* True once writing an output file has failed and the user has been told. */
	bool failed;
	struct error error; /* The first error in writing any of the run's output files. */
};

PRINTF_LIKE(2, 3)
static void warn(const struct output *output, const char *format, ...)
{
	char text[sizeof(output->error.text)];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	output->options->tell(output->options->context, false, text);
}

void output_note_failure(struct output *output, const struct error *error)
{
	output->options->tell(output->options->context, true, error->text);
	if (!output->failed)
		output->error = *error;
	output->failed = true;
}

static void list_file(void *context, const char *path)
{
	const struct output *output = context;

	if (output->post)
		cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(output->post, "files"),
				     json_text(path));
}

static void add_ending(cJSON *json, int status, const char *why)
{
	json_add_integer(json, "status", (uint64_t)status);
	json_add_text(json, "error", why);
}

void output_invalidate_report(const struct output_options *options, int status, const char *why)
{
	const char *path = options->report;
	struct error ignored;

	if (!path || !report_is_in_file(path))
		return;
	for (size_t i = 0; options->argv[i]; i++) {
		if (is_same_file(path, options->argv[i]))
			return;
	}

	cJSON *json = report_document();

	cJSON_AddArrayToObject(json, "posts");
	cJSON_AddArrayToObject(json, "notes");
	add_ending(json, status, why);
	if (!json_save(path, PATH_USER_FILE, json, &ignored))
		remove(path);
}

static bool open_report(struct output *output, struct error *error)
{
	const struct output_options *options = output->options;

	if (!atomic_file_open_waiting(&output->report_file, options->report, options->waiter,
				      error))
		return false;
	if (!report_init(&output->report, output->report_file.file, error))
		return false;
	report_add_notes(output->report.notes, &options->settings->notes, NULL);
	return true;
}

static bool open_all(struct output *output, struct error *error)
{
	const struct output_options *options = output->options;
	struct pictures *pictures = &output->pictures;

	output->last.device = screen_create_device(options->settings, error);
	if (!output->last.device)
		return false;
	if (options->pictures && !destination_choose(&pictures->to, options->pictures, "", error))
		return false;
	if (!output_guard(options, &pictures->to, error))
		return false;
	if (options->recording) {
		output->recording =
			recording_create(options->recording, output->last.device, error);
		if (!output->recording)
			return false;
	}
	if (!pictures_start(pictures, &options->settings->mode, options->n_threads, error))
		return false;
	if (options->report)
		return open_report(output, error);
	return true;
}

struct output *output_create(const struct output_options *options, struct error *error)
{
	struct output *output = malloc(sizeof(*output));

	if (!output) {
		fail_memory(error);
		return NULL;
	}
	*output = (struct output){
		.options = options,
		.writes_pictures = options->pictures != NULL,
		.pictures = { .yuv = options->yuv,
			      .wrote = list_file,
			      .context = output,
			      .waiter = options->waiter },
	};
	if (open_all(output, error))
		return output;
	output_destroy(output);
	return NULL;
}

static void write_frame(struct output *output, const struct outcome *outcome)
{
	const struct image frame = image_view(outcome->frame);
	struct error error;

	if (pictures_add(&output->pictures, outcome, &frame, &error))
		return;
	output->writes_pictures = false;
	output_note_failure(output, &error);
}

static void end_recording(struct output *output)
{
	const char *path = output->options->recording;
	struct error error;
	uint32_t n_files;

	if (!recording_finish(output->recording, &n_files, &error))
		output_note_failure(output, &error);
	else if (!output->has_frame)
		warn(output, "%s %s: the program showed no frame", path,
		     n_files ? "holds only rejected commits" : "was not written");
	output->recording = NULL;
	if (n_files > 1)
		warn(output, "%s goes on in %u more files, numbered from 2", path, n_files - 1);
}

static void add_to_report(struct output *output, const struct outcome *outcome, bool has_index)
{
	struct error error;

	output->post = report_add_post(&output->report, outcome, true);
	cJSON_AddArrayToObject(output->post, "files");
	if (!has_index)
		cJSON_ReplaceItemInObjectCaseSensitive(output->post, "index", cJSON_CreateNull());
	if (ferror(output->report_file.file) && !atomic_file_commit(&output->report_file, &error))
		output_note_failure(output, &error);
}

bool output_add(struct output *output, struct captured_commit *captured,
		const struct outcome *outcome)
{
	const bool is_frame = captured && !outcome->error;

	output->n_posts += captured != NULL;
	output->has_frame |= is_frame;
	if (output->report_file.file)
		add_to_report(output, outcome, captured != NULL);
	if (output->recording && captured) {
		if (!recording_add(output->recording, captured, outcome))
			end_recording(output);
	}
	if (output->writes_pictures && is_frame && output->pictures.to.kind == OUTPUT_PNG) {
		captured_commit_unref(output->last_frame);
		output->last_frame = captured_commit_ref(captured);
	} else if (output->writes_pictures && is_frame) {
		write_frame(output, outcome);
	}
	return !output->failed || output->writes_pictures || output->recording ||
	       output->report_file.file;
}

bool output_has_posts(const struct output *output)
{
	return output->n_posts > 0;
}

static void write_last_frame(struct output *output)
{
	struct error error;

	if (commit_player_play(&output->last, output->last_frame, 0) == 0) {
		write_frame(output, &output->last.outcome);
		return;
	}
	fail_memory(&error);
	output_note_failure(output, &error);
}

/*
 * Warns that the file at `path` is from an earlier run, and frees `path`. NULL means that there is
 * no such file.
 */
static void warn_if_stale(const struct output *output, char *path)
{
	if (path)
		warn(output, "%s is left from an earlier run", path);
	free(path);
}

static void end_pictures(struct output *output)
{
	const struct pictures *pictures = &output->pictures;
	struct error error;

	output->post = NULL;
	if (output->last_frame)
		write_last_frame(output);
	if (!pictures_commit(&output->pictures, &error)) {
		output_note_failure(output, &error);
		return;
	}
	if (!output->has_frame)
		warn(output, "%s was not written: the program showed no frame", pictures->to.path);
	if (pictures->n_videos > 1)
		warn(output, "the mode changed, so %s goes on in %u more files, numbered from 2",
		     pictures->to.path, pictures->n_videos - 1);
	warn_if_stale(output, pictures_stale_frame(pictures, output->n_posts));
	warn_if_stale(output, pictures_stale_video(pictures));
}

int output_commit(struct output *output, int status, cJSON *totals)
{
	const bool needs_frame = output->options->pictures || output->options->recording;
	struct error error;

	if (output->recording)
		end_recording(output);
	if (output->writes_pictures)
		end_pictures(output);
	if (output->failed)
		status = RUN_STATUS_ERROR;
	else if (status == 0 && needs_frame && !output->has_frame)
		status = RUN_STATUS_FAILED;
	if (!output->report_file.file)
		return status;

	add_ending(totals, status, output->failed ? output->error.text : NULL);
	if (!report_print(&output->report, totals, &error))
		goto error;
	if (!atomic_file_commit(&output->report_file, &error))
		goto error;
	return status;

error:
	output_note_failure(output, &error);
	return RUN_STATUS_ERROR;
}

void output_destroy(struct output *output)
{
	struct error ignored;
	uint32_t n_files;

	if (!output)
		return;
	if (output->recording)
		recording_finish(output->recording, &n_files, &ignored);
	report_finish(&output->report);
	atomic_file_discard(&output->report_file);
	pictures_finish(&output->pictures);
	captured_commit_unref(output->last_frame);
	commit_player_finish(&output->last);
	free(output);
}
