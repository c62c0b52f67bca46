#include "viewer/document.h"

#include <stdlib.h>

#include "driver/queue.h"

static bool build_timeline(struct document *document, struct error *error)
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

struct document *document_open(const char *path, const struct overrides *overrides,
			       uint32_t n_threads, uint32_t post, struct error *error)
{
	struct document *document = calloc(1, sizeof(*document));

	if (document)
		document->renderer = malloc(sizeof(*document->renderer));
	if (!document || !document->renderer) {
		free(document);
		fail_memory(error);
		return NULL;
	}
	renderer_init(document->renderer, cpu_level_best());
	document->scene = scene_load(path, overrides, error);
	if (document->scene && document->scene->n_posts == 0)
		fail_with(error, "%s: it has no posts to show", document->scene->path);
	else if (document->scene)
		document->replay = replay_create(document->scene, error);

	if (document->replay) {
		malidp_device_set_param(document->replay->device, MALIDP_PARAM_THREADS, n_threads);
		if (build_timeline(document, error) &&
		    document_seek(document, MIN(post, document->scene->n_posts - 1), error))
			return document;
	}
	document_destroy(document);
	return NULL;
}

void document_destroy(struct document *document)
{
	if (!document)
		return;
	replay_destroy(document->replay);
	scene_destroy(document->scene);
	renderer_finish(document->renderer);
	free(document->renderer);
	free(document->moments);
	free(document);
}

bool document_seek(struct document *document, uint32_t post, struct error *error)
{
	struct replay *replay = document->replay;
	uint32_t on_screen = post;

	if (document->played && post == document->post)
		return true;
	while (on_screen > 0 && !document->moments[on_screen].accepted)
		on_screen--;
	if (!document->played || post < replay->next)
		replay_rewind(replay);

	document->post = post;
	document->played = false;
	while (replay->next <= post) {
		if (!replay_step(replay, replay->next >= on_screen ? REPLAY_FULL : REPLAY_SKIM,
				 error))
			return false;
	}
	document->played = true;
	return true;
}

const struct hw_state *document_state(const struct document *document)
{
	return document->played ? document_outcome(document)->state : NULL;
}

struct image document_frame(const struct document *document)
{
	const struct malidp_image *frame = document_outcome(document)->frame;

	return frame ? image_view(frame) : (struct image){ 0 };
}

struct rect document_offending_rect(const struct document *document, uint32_t diagnostic)
{
	return replay_rect_of(document->replay,
			      &document_outcome(document)->diagnostics[diagnostic]);
}
