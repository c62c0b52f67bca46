/*
 * The document for a running program. The viewer plays the program's captured commits again on
 * devices of its own, so the user can pause on a frame and probe it while the program goes on.
 */
#include <stdlib.h>
#include <sys/eventfd.h>

#include "viewer/document.h"

struct live_document {
	struct document base;
	struct live *live;
	/* Replays the running program's commit that is on screen. */
	struct commit_player shown;
	/*
	 * Repeats the driver's checks on a rejected commit, on a second simulated device so that
	 * the frame on screen cannot change.
	 */
	struct commit_player rejected;
	/*
	 * The running program's screen as it was before the rejected commit on show. `shown` holds
	 * the reference to its commit.
	 */
	struct live_screen before_rejection;
	/*
	 * The snapshot of the running program's screen that the viewer is to show at its next
	 * update, or NULL if no seek has requested one.
	 */
	const struct live_screen *request;
};

static void seek(struct document *document, uint32_t post)
{
	struct live_document *self = (struct live_document *)document;

	if (post > document->post) {
		self->request = &document->status.latest;
	} else if (self->rejected.captured && self->shown.captured) {
		self->before_rejection = (struct live_screen){ .shown = self->shown.captured,
							       .n_frames = document->post };
		self->request = &self->before_rejection;
	}
}

static enum problem_search seek_problem(struct document *document, UNUSED int32_t direction)
{
	struct live_document *self = (struct live_document *)document;

	if (!document->status.last_rejected.rejected)
		return PROBLEM_NONE;
	self->request = &document->status.last_rejected;
	document->busy = true;
	eventfd_write(self->live->wake, 1);
	return PROBLEM_FOUND;
}

/*
 * Replays the captured KMS commit `captured` on `player`, unless it has been played there already.
 * NULL releases the player's commit. Returns 0 or -ENOMEM.
 */
static int set_commit(struct commit_player *player, struct captured_commit *captured)
{
	if (captured == player->captured)
		return 0;
	if (captured)
		return commit_player_play(player, captured, 0);
	commit_player_release(player);
	return 0;
}

/*
 * Makes the viewer show a snapshot of the running program's screen. Returns false if out of memory.
 */
static bool show_screen(struct live_document *self, const struct live_screen *screen)
{
	struct document *document = &self->base;
	const struct commit_player *player = screen->rejected ? &self->rejected : &self->shown;

	document->post = document->wanted = (uint32_t)screen->n_frames;
	document->post_label = "Frame";
	document->outcome = (struct outcome){ 0 };
	document->requested.count = document->requested.n_left_out = 0;
	if (set_commit(&self->shown, screen->shown) != 0 ||
	    set_commit(&self->rejected, screen->rejected) != 0)
		return false;

	document->mode = player->captured->mode;
	document->outcome = player->outcome;
	document->submission = &player->submission;
	if (screen->rejected) {
		document->post_label =
			screen->rejected->custom ? "Post after frame" : "Commit after frame";
		document->outcome.frame = screen->shown ? self->shown.outcome.frame : NULL;
	}
	if (document->outcome.error)
		submission_requested_layers(&player->submission, &document->requested);
	return true;
}

static bool update(struct document *document, bool playing, struct error *error)
{
	struct live_document *self = (struct live_document *)document;
	const struct live_screen *screen = playing ? &document->status.latest : self->request;

	self->request = NULL;
	document->busy = false;
	live_read(self->live, &document->status);
	if (!screen ||
	    (screen->shown == self->shown.captured && screen->rejected == self->rejected.captured))
		return false;

	document->played = show_screen(self, screen);
	if (!document->played) {
		/*
		 * A commit whose buffers were only partly imported must not count as already played
		 * when the viewer next shows it.
		 */
		commit_player_release(&self->shown);
		commit_player_release(&self->rejected);
		fail_memory(error);
	}
	return true;
}

static void destroy(struct document *document)
{
	struct live_document *self = (struct live_document *)document;

	live_status_finish(&document->status);
	commit_player_finish(&self->shown);
	commit_player_finish(&self->rejected);
	free(self);
}

static struct malidp_device *create_device(const struct scene *settings, struct error *error)
{
	struct malidp_device *device = scene_create_device(settings, error);

	if (!device)
		return NULL;
	for (uint32_t param = FIRST_MEMORY_PARAM; param < N_SCENE_PARAMS; param++)
		malidp_device_set_param(device, param, settings->params.values[param]);
	/* The viewer draws on one thread, to leave the other CPUs to the running program. */
	malidp_device_set_param(device, MALIDP_PARAM_THREADS, 1);
	return device;
}

struct document *document_open_live(const struct viewer_options *options, struct error *error)
{
	static const struct document_kind kind = {
		.seek = seek,
		.seek_problem = seek_problem,
		.update = update,
		.destroy = destroy,
		.failure_title = "The frame cannot be shown",
		.no_later_problem = "There is no rejected commit or post to show",
		.no_earlier_problem = "There is no rejected commit or post to show",
	};
	struct live_document *self = calloc(1, sizeof(*self));

	if (!self) {
		fail_memory(error);
		return NULL;
	}
	self->shown.device = create_device(options->settings, error);
	self->rejected.device = create_device(options->settings, error);
	if (!self->shown.device || !self->rejected.device) {
		destroy(&self->base);
		fail_memory(error);
		return NULL;
	}
	self->live = options->live;
	self->base.kind = &kind;
	self->base.scene = options->settings;
	self->base.title = options->path;
	self->base.mode = options->settings->mode;
	self->base.post_label = "Frame";
	renderer_init(&self->base.renderer, cpu_level_best());
	return &self->base;
}
