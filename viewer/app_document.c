/* Opens, seeks in, plays and reloads the scene or running program that the viewer shows. */
#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "sim/mode.h"
#include "viewer/app.h"
#include "viewer/clock.h"
#include "viewer/watch.h"

enum {
	/*
	 * How long to wait for the first post to be played before opening the viewer's window
	 * without it.
	 */
	FIRST_POST_MS = 500
};

static void show_notes(const struct app *app, const struct notes *notes)
{
	if (app->options.show_notes)
		app->options.show_notes(app->document->scene->path, notes);
}

static void wait_for_work(const struct app *app, int timeout_ms)
{
	poll(&(struct pollfd){ app->wake, POLLIN, 0 }, 1, timeout_ms);
}

static void clear_wake(const struct app *app)
{
	eventfd_t unused;

	eventfd_read(app->wake, &unused);
}

static bool open_scene(struct app *app, struct error *error)
{
	const struct viewer_options *options = &app->options;

	app->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (app->wake < 0)
		return fail_errno(error, options->path, "open");

	struct document *document = document_open_scene(options, options->post, app->wake, error);
	const int64_t deadline_ns = clock_now_ns() + FIRST_POST_MS * NS_PER_MS;

	app->document = document;
	if (!document)
		return false;
	while (!document->scene ||
	       (document->busy && (options->screenshot || clock_now_ns() < deadline_ns))) {
		wait_for_work(app, FIRST_POST_MS);
		clear_wake(app);

		const bool updated = document->kind->update(document, false, error);

		if (updated && !document->played)
			return false;
		if (!document->scene)
			continue;
		if (!scene_check_post(document->scene, options->post, error))
			return false;
		if (!scene_check_pixel(document->scene, app->pin.x, app->pin.y, error))
			return false;
	}
	app->files_stamp = files_stamp(options->path, document->scene);
	show_notes(app, &document->scene->notes);
	return true;
}

bool app_open_document(struct app *app, struct error *error)
{
	if (!app->options.live)
		return open_scene(app, error);
	app->wake = app->options.live->wake;
	app->document = document_open_live(&app->options, error);
	return app->document != NULL;
}

void app_close_document(struct app *app)
{
	document_destroy(app->reloading);
	document_destroy(app->document);
	if (!app->options.live && app->wake >= 0)
		close(app->wake);
}

static void set_error_text(struct app *app, const struct error *error)
{
	memcpy(app->error_text, error->text, sizeof(app->error_text));
}

static uint64_t current_files_stamp(const struct app *app)
{
	return files_stamp(app->document->scene_path, app->document->scene);
}

void app_reload(struct app *app)
{
	const char *path = app->document->scene_path;
	struct error error;

	if (!path || strcmp(path, "-") == 0 || app->reloading)
		return;
	/*
	 * Fingerprint the scene's files before loading them, so that an edit made during the load
	 * is not missed.
	 */
	app->files_stamp = current_files_stamp(app);
	app->reloading =
		document_open_scene(&app->options, app->document->wanted, app->wake, &error);
	if (!app->reloading)
		set_error_text(app, &error);
}

bool app_poll_files(struct app *app)
{
	if (!app->document->scene_path)
		return false;
	/*
	 * After a failure, reload even if no known file has changed: the last scene that loaded may
	 * not name the file at fault.
	 */
	if (!*app->error_text && current_files_stamp(app) == app->files_stamp)
		return false;
	app_reload(app);
	return true;
}

/*
 * Swaps a reloaded scene into the viewer. The old scene stays on show until the new scene has
 * played the current post.
 */
static void update_reloading(struct app *app)
{
	struct document *fresh = app->reloading;
	struct error error;

	if (!fresh)
		return;
	if (!fresh->kind->update(fresh, false, &error))
		return;

	const bool edited_since = current_files_stamp(app) != app->files_stamp;

	app->reloading = NULL;
	if (fresh->played) {
		document_destroy(app->document);
		app->document = fresh;
		app->files_stamp = current_files_stamp(app);
		app->error_text[0] = '\0';
		app->n_reloads++;
		app->notes_shown = false;
		show_notes(app, &fresh->scene->notes);
		app_refresh(app);
	} else {
		document_destroy(fresh);
		set_error_text(app, &error);
	}
	if (edited_since)
		app_reload(app);
}

/*
 * While a scene is being reloaded, the new copy has to seek to the same post as the copy that the
 * viewer still shows.
 */
static void sync_reloading(struct app *app)
{
	if (app->reloading)
		app->reloading->kind->seek(app->reloading, app->document->wanted);
}

static void search_for_problem(struct app *app)
{
	const struct document_kind *kind = app->document->kind;
	const enum problem_search result = kind->seek_problem(app->document, app->search_direction);

	if (result == PROBLEM_PENDING)
		return;
	if (result == PROBLEM_FOUND)
		sync_reloading(app);
	else
		snprintf(app->notice, sizeof(app->notice), "%s",
			 app->search_direction > 0 ? kind->no_later_problem
						   : kind->no_earlier_problem);
	app->search_direction = 0;
}

static bool is_busy(const struct app *app)
{
	return app->document->busy || app->reloading || app->search_direction;
}

void app_update(struct app *app)
{
	struct error error;

	clear_wake(app);
	update_reloading(app);

	struct document *document = app->document;

	if (document->kind->update(document, app->playing, &error)) {
		if (!document->played) {
			set_error_text(app, &error);
			app->playing = false;
		} else if (!document->scene_path) {
			/*
			 * For a running program, a frame that plays successfully clears the
			 * viewer's error message. For a scene, the message stays until a reload
			 * succeeds.
			 */
			app->error_text[0] = '\0';
		}
		app_refresh(app);
	}
	if (document->scanned.notes && !app->notes_shown) {
		show_notes(app, document->scanned.notes);
		app->notes_shown = true;
	}
	if (document->status.ended && app->playing)
		app->quit = true;
	if (app->options.live && app->options.live->quit)
		app->quit = true;

	/* Each key from `--keys` is pressed only when the previous key's work is done. */
	for (;;) {
		if (app->search_direction)
			search_for_problem(app);
		if (is_busy(app) || !app->keys || !*app->keys)
			break;
		app_key(app, (uint8_t)*app->keys++, false, clock_now_ns());
	}
}

void app_wait_until_idle(struct app *app)
{
	app_update(app);
	while (is_busy(app) || !document_is_scanned(app->document)) {
		wait_for_work(app, -1);
		app_update(app);
	}
}

void app_seek(struct app *app, int64_t post)
{
	const uint32_t wanted = (uint32_t)clamp(post, 0, INT32_MAX);

	app->search_direction = 0;
	app->document->kind->seek(app->document, wanted);
	sync_reloading(app);
}

int64_t app_tick(struct app *app, int64_t now_ns)
{
	const struct document *document = app->document;

	/* If drawing is too slow, playback slows down rather than skipping posts. */
	if (!app->playing || !document_has_timeline(document) || document->busy)
		return -1;

	const uint32_t next = document->post + 1;
	const bool at_end = next == document->n_posts;
	const int64_t due_ns = app->play_origin_ns + document->post_index[next].ns;
	const int64_t frame_ns = (int64_t)(1e9 / mode_refresh_hz(&document->mode));

	if (now_ns < due_ns)
		return due_ns;
	if (at_end && !app->looping) {
		app->playing = false;
		return -1;
	}
	app_seek(app, at_end ? 0 : next);
	app->play_origin_ns =
		MAX(due_ns, now_ns - frame_ns) - document->post_index[document->wanted].ns;
	return app->play_origin_ns + document->post_index[document->wanted + 1].ns;
}
