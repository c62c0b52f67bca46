/*
 * The viewer's queries about the current post that work the same for a scene and for a running
 * program.
 */
#include "viewer/document.h"

void document_destroy(struct document *document)
{
	if (!document)
		return;
	renderer_finish(&document->renderer);
	document->kind->destroy(document);
}

struct image document_frame(const struct document *document)
{
	const struct malidp_image *frame = document->outcome.frame;

	return frame ? image_view(frame) : (struct image){ 0 };
}

uint32_t document_n_layers(const struct document *document)
{
	const struct hw_state *state = document_state(document);

	return state ? state->n_layers : document->requested.count;
}

static uint32_t engine_of(const struct document *document, uint32_t index)
{
	const struct hw_state *state = document_state(document);

	return state ? state->layers[index].engine : document->requested.items[index].engine;
}

int32_t document_layer_key(const struct document *document, uint32_t index)
{
	int32_t key = -1;

	for (uint32_t i = 0; i <= index; i++)
		key = MAX(key + 1, (int32_t)MIN(engine_of(document, i), MAX_ENGINES));
	return key;
}

const char *document_layer_name(const struct document *document, uint32_t index)
{
	return document_state(document) ? document->outcome.origins[index].name
					: document->requested.items[index].name;
}

const char *document_engine_name(const struct document *document, uint32_t index)
{
	const uint32_t id = engine_of(document, index);

	return id < document->outcome.product->n_engines
		       ? outcome_engine_name(&document->outcome, id)
		       : "No such engine";
}

bool document_is_scanned(const struct document *document)
{
	return document->scanned.count == document->n_posts;
}

enum mark document_mark(const struct document *document, uint32_t post)
{
	if (post < document->scanned.count)
		return document->scanned.marks[post];
	return document->post_index[post].accepted ? MARK_NONE : MARK_REJECTED;
}
