/* A scene open in the viewer. */
#include <stdlib.h>

#include "driver/queue.h"
#include "viewer/document.h"

struct scene_document {
	struct document base;
	struct scene *scene;
	struct replay *replay;
	struct moment *moments;
	uint32_t wanted;
	bool asked;
};

static bool build_timeline(struct scene_document *document, struct error *error)
{
	const struct scene *scene = document->scene;
	struct queue queue = { 0 };
	int64_t now_ns = 0;

	document->moments = calloc(scene->n_posts + 1, sizeof(*document->moments));
	if (!document->moments)
		return fail_memory(error);

	for (uint32_t i = 0; i < scene->n_posts; i++) {
		const struct scene_post *post = &scene->posts[i];

		if (!replay_step(document->replay, REPLAY_JUDGE, error))
			return false;
		now_ns = post->at_ns >= 0 ? post->at_ns : now_ns;

		int64_t ready_ns = now_ns;

		for (uint32_t buffer = 0; buffer < post->n_buffers; buffer++)
			ready_ns = MAX(ready_ns, post->fences_ns[buffer]);
		document->moments[i].accepted = document->replay->outcome.error == 0;
		document->moments[i].ns = queue_flip(&queue, &scene->mode, ready_ns);
	}
	document->moments[scene->n_posts].ns = queue_flip(&queue, &scene->mode, 0);
	return true;
}

static void seek(struct document *document, uint32_t post)
{
	struct scene_document *self = (struct scene_document *)document;

	self->wanted = post;
	self->asked = !document->played || post != document->post;
}

/* Going back replays from the start, skimming, which restores what write-back has changed. */
static bool update(struct document *document, struct error *error)
{
	struct scene_document *self = (struct scene_document *)document;
	struct replay *replay = self->replay;
	uint32_t on_screen = self->wanted;

	if (!self->asked)
		return false;
	self->asked = false;
	while (on_screen > 0 && !self->moments[on_screen].accepted)
		on_screen--;
	if (!document->played || self->wanted < replay->next)
		replay_rewind(replay);

	document->post = self->wanted;
	document->played = true;
	while (document->played && replay->next <= self->wanted)
		document->played = replay_step(
			replay, replay->next >= on_screen ? REPLAY_FULL : REPLAY_SKIM, error);
	document->outcome = document->played ? replay->outcome : (struct outcome){ 0 };
	return true;
}

static struct rect rect_of(const struct document *document, const struct diagnostic *diagnostic)
{
	return replay_rect_of(((const struct scene_document *)document)->replay, diagnostic);
}

static void destroy(struct document *document)
{
	struct scene_document *self = (struct scene_document *)document;

	replay_destroy(self->replay);
	scene_destroy(self->scene);
	free(self->moments);
	free(self);
}

struct document *document_open_scene(const struct viewer_options *options, uint32_t post,
				     struct error *error)
{
	static const struct document_kind kind = {
		.seek = seek,
		.update = update,
		.rect_of = rect_of,
		.destroy = destroy,
	};
	struct scene_document *self = calloc(1, sizeof(*self));

	if (!self) {
		fail_memory(error);
		return NULL;
	}
	self->base.kind = &kind;
	renderer_init(&self->base.renderer, cpu_level_best());
	self->scene = scene_load(options->path, options->overrides, error);
	if (self->scene && self->scene->n_posts == 0)
		fail_with(error, "%s: it has no posts to show", self->scene->path);
	else if (self->scene)
		self->replay = replay_create(self->scene, error);

	if (self->replay && build_timeline(self, error)) {
		malidp_device_set_param(self->replay->device, MALIDP_PARAM_THREADS,
					options->n_threads);
		self->base.scene = self->scene;
		self->base.mode = self->scene->mode;
		self->base.moments = self->moments;
		self->base.notes = &self->replay->notes;
		seek(&self->base, MIN(post, self->scene->n_posts - 1));
		update(&self->base, error);
		if (self->base.played)
			return &self->base;
	}
	document_destroy(&self->base);
	return NULL;
}
