/* What both kinds of document do alike. */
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
