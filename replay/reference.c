#include "replay/reference.h"

#include "io/png_file.h"

const struct malidp_image *outcome_picture(const struct outcome *outcome, enum picture_kind kind)
{
	if (kind == PICTURE_FRAME)
		return outcome->frame;
	return outcome->writeback ? outcome->writeback->image : NULL;
}

const char *expect_picture_path(const struct expect *expect, enum picture_kind kind)
{
	if (!expect)
		return NULL;
	return kind == PICTURE_FRAME ? expect->image : expect->writeback_image;
}

void reference_load(struct reference_picture *reference, const char *path,
		    const struct malidp_image *actual)
{
	*reference = (struct reference_picture){ .path = path, .state = REFERENCE_UNREAD };
	if (!path || !actual)
		return;

	const struct image view = image_view(actual);

	if (png_file_is_sealed_as(path, &view))
		reference->state = REFERENCE_IDENTICAL;
	else if (png_file_read(path, &reference->image, &reference->error))
		reference->state = REFERENCE_DECODED;
	else
		reference->state = REFERENCE_UNREADABLE;
}

void reference_finish(struct reference_picture *reference)
{
	image_finish(&reference->image);
}

void references_load(struct reference_picture references[N_PICTURE_KINDS],
		     const struct expect *expect, const struct outcome *outcome)
{
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++)
		reference_load(&references[kind], expect_picture_path(expect, kind),
			       outcome_picture(outcome, kind));
}

void references_finish(struct reference_picture references[N_PICTURE_KINDS])
{
	for (enum picture_kind kind = PICTURE_FRAME; kind <= PICTURE_WRITEBACK; kind++)
		reference_finish(&references[kind]);
}
