/* Notes on what a scene that passes has not been checked for, so that "ok" claims no more. */
#include "regress/golden.h"
#include "replay/report/describe.h"

void note_hatched_layers(struct case_run *run)
{
	const struct outcome *outcome = &run->replay->outcome;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct diagnostic *diagnostic = &outcome->diagnostics[i];

		if (diagnostic->rule == RULE_AFBC_OPAQUE)
			notes_add(&run->replay->notes, describe_where(outcome, diagnostic).text,
				  "this layer is drawn as a hatch, so its own pixels are not "
				  "compared [afbc-opaque]");
	}
}

static bool is_translucent(const struct image *image)
{
	for (uint32_t y = 0; image->channels == 4 && y < image->h; y++) {
		for (uint32_t x = 0; x < image->w; x++) {
			if ((image_get_rgba8(image, x, y) & 0xff) != 0xff)
				return true;
		}
	}
	return false;
}

/* An 8-bit sample that has been widened to 16 bits has two equal bytes. */
static bool has_more_than_8_bits(const struct image *image)
{
	for (uint32_t y = 0; image->depth == 16 && y < image->h; y++) {
		const uint8_t *row = image_row(image, y);

		for (size_t i = 0; i < image_stride(image); i += 2) {
			if (row[i] != row[i + 1])
				return true;
		}
	}
	return false;
}

void note_unchecked_channels(struct case_run *run, const struct image *actual,
			     const struct image *expected, const char *path)
{
	struct notes *notes = &run->replay->notes;

	if (actual->channels != 4 && is_translucent(expected))
		notes_add(notes, "", "the alpha of %s is not compared, since our picture has none",
			  path);
	if (expected->channels != 4 && is_translucent(actual))
		notes_add(notes, "", "the write-back's alpha is not compared, since %s has none",
			  path);
	if (has_more_than_8_bits(expected))
		notes_add(notes, "", "%s has 16 bits a channel, and is compared at 8", path);
}

static bool expects_pixels(const struct expect *expect)
{
	return expect && (expect->crc >= 0 || expect->n_pixels > 0 || expect->image ||
			  expect->writeback_image);
}

void note_unchecked_posts(struct case_run *run, const struct golden *golden)
{
	const struct scene *scene = run->replay->scene;
	const bool has_goldens = golden->stored || run->options->update;
	uint32_t n_checked = 0, n_unchecked = 0, first_unchecked = 0;

	/* The scene has passed, so without goldens each post has had the verdict that it expects.
	 */
	for (const struct scene_post *post = scene->posts; post < scene->posts + scene->n_written;
	     post++) {
		if (expects_pixels(post->expect)) {
			n_checked += post->count;
		} else if (!has_goldens && (!post->expect || post->expect->accepted)) {
			first_unchecked = n_unchecked ? first_unchecked : post->first;
			n_unchecked += post->count;
		}
	}
	if (n_checked == 0 && !has_goldens)
		run->test->no_pixels = "no pixels were compared: it has no goldens";
	else if (n_checked == 0 && !golden_has_pictures(golden))
		run->test->no_pixels = "no pixels were compared: it has no accepted post";
	else if (n_unchecked > 0)
		notes_add(&run->replay->notes, "",
			  "no pixels were compared in %u of its posts, first in post %u: they have "
			  "no goldens, and no expect of theirs looks at the picture",
			  n_unchecked, first_unchecked);
}
