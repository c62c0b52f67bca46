/*
 * Adds notes on what was not checked in a passing scene, so that "ok" does not overstate the test.
 */
#include "regress/golden.h"
#include "replay/report/describe.h"

void note_hatched_layers(struct case_context *ctx)
{
	const struct outcome *outcome = &ctx->replay->outcome;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct diagnostic *diagnostic = &outcome->diagnostics[i];

		if (diagnostic->rule == RULE_AFBC_OPAQUE)
			notes_add(&ctx->replay->notes, describe_where(outcome, diagnostic).text,
				  "this layer is drawn as a hatch, so its own pixels are not "
				  "compared [afbc-opaque]");
	}
}

static bool expects_pixels(const struct expect *expect)
{
	return expect && (expect->crc >= 0 || expect->n_pixels > 0 || expect->image ||
			  expect->writeback_image);
}

void note_unchecked_posts(struct case_context *ctx, const struct golden *golden)
{
	const struct scene *scene = ctx->replay->scene;
	const bool has_goldens = golden->stored || ctx->options->update;
	uint32_t n_checked = 0, n_unchecked = 0, first_unchecked = 0;

	/*
	 * The scene has passed, so if it has no goldens, each post was accepted or rejected as its
	 * `expect` says.
	 */
	for (const struct scene_post *post = scene->posts; post < scene->posts + scene->n_written;
	     post++) {
		if (expects_pixels(post->expect)) {
			n_checked += post->count;
		} else if (!has_goldens && (!post->expect || post->expect->accepted)) {
			if (n_unchecked == 0)
				first_unchecked = post->first;
			n_unchecked += post->count;
		}
	}
	if (n_checked == 0 && !has_goldens)
		ctx->test->no_pixels_reason = "no pixels were compared: it has no goldens";
	else if (n_checked == 0 && !golden_has_pictures(golden))
		ctx->test->no_pixels_reason = "no pixels were compared: it has no accepted post";
	else if (n_unchecked > 0)
		notes_add(&ctx->replay->notes, "",
			  "no pixels were compared in %u of its posts, first in post %u: they have "
			  "no goldens, and no expect of theirs looks at the picture",
			  n_unchecked, first_unchecked);
}
