/*
 * The screen of a running program. Its latest shot is played again on a device of the viewer's own,
 * so a frame can be held and probed while the program goes on.
 */
#include <stdlib.h>

#include "viewer/document.h"

struct live_document {
	struct document base;
	struct live *live;
	struct live_news news; /* its shot is the latest that has not been played, or NULL */
	struct commit_player player;
	bool requested;
};

static void seek(struct document *document, uint32_t post)
{
	((struct live_document *)document)->requested = post > document->post;
}

static void take_news(struct live_document *self)
{
	struct captured_commit *waiting = self->news.captured;

	self->news = live_take(self->live);
	if (self->news.captured)
		captured_commit_unref(waiting);
	else
		self->news.captured = waiting;
}

static bool update(struct document *document, struct error *error)
{
	struct live_document *self = (struct live_document *)document;
	const bool requested = self->requested;

	self->requested = false;
	take_news(self);
	if (!requested || !self->news.captured)
		return false;

	document->post = document->wanted = (uint32_t)self->news.n_frames;
	document->mode = self->news.captured->mode;
	document->played = commit_player_play(&self->player, self->news.captured, 0) == 0 ||
			   fail_memory(error);
	document->outcome = document->played ? self->player.outcome : (struct outcome){ 0 };
	captured_commit_unref(self->news.captured);
	self->news.captured = NULL;
	return true;
}

/* What was refused never reaches the screen. */
static struct rect rect_of(const struct document *document, const struct diagnostic *diagnostic)
{
	(void)document;
	(void)diagnostic;
	return (struct rect){ 0 };
}

static void destroy(struct document *document)
{
	struct live_document *self = (struct live_document *)document;

	captured_commit_unref(self->news.captured);
	commit_player_finish(&self->player);
	free(self);
}

struct document *document_open_live(const struct viewer_options *options, struct error *error)
{
	static const struct document_kind kind = {
		.seek = seek,
		.update = update,
		.rect_of = rect_of,
		.destroy = destroy,
	};
	const struct scene *settings = options->settings;
	struct live_document *self = calloc(1, sizeof(*self));
	struct malidp_device *device = self ? scene_create_device(settings, error) : NULL;

	if (!device) {
		free(self);
		fail_memory(error);
		return NULL;
	}
	for (uint32_t param = FIRST_MEMORY_PARAM; param < N_SCENE_PARAMS; param++)
		malidp_device_set_param(device, param, settings->params.values[param]);
	/* The other CPUs are left to the program. */
	malidp_device_set_param(device, MALIDP_PARAM_THREADS, 1);
	self->live = options->live;
	self->player.device = device;
	self->base.kind = &kind;
	self->base.scene = settings;
	self->base.mode = settings->mode;
	self->base.program = &self->news;
	renderer_init(&self->base.renderer, cpu_level_best());
	return &self->base;
}
