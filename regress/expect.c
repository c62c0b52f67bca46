/* Holds a post to its `expect`. */
#include <inttypes.h>

#include "io/text.h"
#include "regress/case.h"
#include "replay/report/describe.h"

/* Returns whether the post is accepted or rejected as it should be. */
static bool check_verdict(struct case_run *run, const struct expect *expect)
{
	const struct outcome *outcome = &run->replay->outcome;
	const bool accepted = outcome->error == 0;

	char reported[512] = "";
	bool found = false;

	for (uint32_t i = 0; i < outcome->n_diagnostics; i++) {
		const struct malidp_diagnostic *diagnostic = &outcome->diagnostics[i].public;

		found |= expect->rule && strcmp(diagnostic->rule, expect->rule->name) == 0;
		text_append(reported, sizeof(reported), "%s%s", i ? ", " : "", diagnostic->rule);
	}

	const struct malidp_diagnostic *diagnostic =
		outcome->n_diagnostics ? &outcome->diagnostics->public : NULL;

	if (expect->accepted && !accepted && diagnostic)
		case_fail(run, "expected it to be accepted, but it is rejected: %s: %s [%s]%s%s",
			  diagnostic->where, diagnostic->message, diagnostic->rule,
			  *diagnostic->hint ? "; hint: " : "", diagnostic->hint);
	else if (!expect->accepted && accepted)
		case_fail(run, "expected it to be rejected%s%s, but it is accepted",
			  expect->rule ? " with " : "", expect->rule ? expect->rule->name : "");
	else if (expect->rule && !found)
		case_fail(run, "expected the rule %s, but it reports %s", expect->rule->name,
			  *reported ? reported : "none");
	return accepted == expect->accepted;
}

static void check_frame(struct case_run *run, const struct expect *expect)
{
	const struct malidp_image *frame = case_picture(run, PICTURE_FRAME);

	if (!frame && (expect->crc >= 0 || expect->n_pixels))
		case_fail(run, "there is no frame to check: no post has been accepted");
	if (!frame)
		return;
	if (expect->crc >= 0 && frame->crc != expect->crc)
		case_fail(run, "expected the crc %08x, but it is %08x", (uint32_t)expect->crc,
			  frame->crc);

	const struct image image = image_view(frame);

	for (const struct expected_pixel *pixel = expect->pixels;
	     pixel && pixel < expect->pixels + expect->n_pixels; pixel++) {
		const uint32_t color = image_get_rgba8(&image, pixel->x, pixel->y);

		if (color_difference(color, pixel->color | 0xff) > case_expect_tolerance(run))
			case_fail(run, "expected pixel %u,%u to be #%06x, but it is #%06x",
				  pixel->x, pixel->y, pixel->color >> 8, color >> 8);
	}
}

static void check_timing(struct case_run *run, const struct expect *expect,
			 const struct malidp_timing *timing)
{
	const struct malidp_fault *underrun = timing ? timing->underrun : NULL;

	if (expect->underrun == 1 && !underrun)
		case_fail(run, "expected an underrun, but there is none");
	if (expect->underrun == 0 && underrun)
		case_fail(run, "expected no underrun, but %s starves at line %u: %s",
			  outcome_engine_name(&run->replay->outcome, underrun->overlay_engine),
			  underrun->line, underrun->why);
	if (timing && expect->max_read_bytes >= 0 &&
	    timing->read_bytes > (uint64_t)expect->max_read_bytes)
		case_fail(run,
			  "expected at most %" PRId64 " bytes to be read, but it reads %" PRIu64,
			  expect->max_read_bytes, timing->read_bytes);
}

void check_expect(struct case_run *run, const struct expect *expect)
{
	const struct outcome *outcome = &run->replay->outcome;
	const int32_t kind = outcome->writeback ? (int32_t)outcome->writeback->kind : 0;

	/* After a wrong verdict the rest could only say the same again. */
	if (!check_verdict(run, expect))
		return;
	if (expect->writeback >= 0 && expect->writeback != kind)
		case_fail(run, "expected the write-back to be %s, but it is %s",
			  describe_writeback(expect->writeback).text,
			  describe_writeback(kind).text);
	check_frame(run, expect);
	check_timing(run, expect, outcome->timing);
	if (expect->image)
		case_compare(run, PICTURE_FRAME, expect->image, false);
	if (expect->writeback_image)
		case_compare(run, PICTURE_WRITEBACK, expect->writeback_image, false);
}
