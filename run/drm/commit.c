/* Checking a commit: the DRM core's rules for the CRTC and connectors, around the driver's own. */
#include <errno.h>

#include "driver/submit.h"
#include "run/drm/card.h"

struct card_commit card_commit_begin(struct card *card, uint32_t flags)
{
	device_begin_check(card->checker, &kms_program_driver);
	return (struct card_commit){ .state = card->state,
				     .flags = flags,
				     .in_fences = { -1, -1, -1, -1 } };
}

void card_commit_show_fb(struct card_commit *commit, uint32_t plane, struct card_object *fb)
{
	commit->touches_crtc |= fb || commit->state.fbs[plane];
	commit->state.fbs[plane] = fb;
	commit->state.planes[plane][PROP_FB_ID] = card_id_of(fb);
	commit->state.planes[plane][PROP_CRTC_ID] = fb ? KMS_ID_CRTC : 0;
}

void card_commit_clear_plane(struct card_commit *commit, uint32_t plane)
{
	card_commit_show_fb(commit, plane, NULL);
	for (uint32_t id = PROP_CRTC_X; id <= PROP_SRC_H; id++)
		commit->state.planes[plane][id] = 0;
}

/* Lists the planes that have a framebuffer or a CRTC. */
static uint32_t list_planes(const struct card_state *state, struct kms_plane planes[MAX_ENGINES])
{
	uint32_t n = 0;

	for (uint32_t id = 0; id < MAX_ENGINES; id++) {
		if (!state->fbs[id] && !state->planes[id][PROP_CRTC_ID])
			continue;
		planes[n] = (struct kms_plane){ .id = id, .label = KMS_ID_PLANE + id };
		memcpy(planes[n].values, state->planes[id], sizeof(planes[n].values));
		if (state->fbs[id])
			planes[n].fb = state->fbs[id]->fb;
		n++;
	}
	return n;
}

static struct kms_fb fb_in_shot(struct captured_commit *captured, const struct card_object *object,
				bool written)
{
	struct kms_fb fb = object->fb;

	for (size_t i = 0; i < KMS_FB_SLOTS && object->bos[i]; i++)
		fb.handles[i] = captured_commit_add_bo(captured, object->bos[i], written);
	return fb;
}

/* With no mode, planes are still judged: by the one that the screen last had. */
static struct drm_mode_modeinfo mode_or_last(const struct card *card,
					     const struct card_state *state)
{
	return state->mode ? card_mode(state) : card->screen->mode;
}

struct captured_commit *card_capture(const struct card *card, const struct card_state *state,
				     bool lit)
{
	const struct drm_mode_modeinfo mode = lit ? mode_or_last(card, state) : card->screen->mode;
	struct captured_commit *captured = captured_commit_create(&mode);

	if (!captured || !lit)
		return captured;
	captured->n_planes = list_planes(state, captured->planes);
	for (uint32_t i = 0; i < captured->n_planes; i++)
		captured->planes[i].fb =
			fb_in_shot(captured, state->fbs[captured->planes[i].id], false);
	if (state->writeback)
		captured->writeback = fb_in_shot(captured, state->writeback, true);
	captured->gamma_lut = state->gamma_lut ? snapshot_ref(state->gamma_lut->bytes) : NULL;
	captured->ctm = state->ctm ? snapshot_ref(state->ctm->bytes) : NULL;
	return captured;
}

static void refuse_routing(struct diagnostics *out, enum kms_property_id id, const char *message,
			   const char *advice)
{
	diagnose(out, RULE_KMS_CRTC_STATE, at_kms(KMS_PROPERTY_FIELD(id)), "%s", message);
	hint(out, "%s", advice);
}

static void check_routing(const struct card *card, const struct card_commit *commit,
			  struct diagnostics *out)
{
	const struct card_state *state = &commit->state;
	const bool connected =
		state->attached[CONNECTOR_DISPLAY] || state->attached[CONNECTOR_WRITEBACK];
	const bool event = commit->flags & DRM_MODE_PAGE_FLIP_EVENT;
	const bool signals =
		event || (commit->out_fence_ptr && !(commit->flags & DRM_MODE_ATOMIC_TEST_ONLY));

	if (event && !commit->touches_crtc)
		refuse_routing(out, PROP_ACTIVE,
			       "an event is asked for, but the commit does not touch the CRTC",
			       "set a property of the CRTC, or of a plane that is on");
	else if (signals && !state->active && !card->state.active)
		refuse_routing(
			out, PROP_ACTIVE,
			"an event or an out-fence is asked of a CRTC that is off and stays off",
			"leave it out, or set ACTIVE");
	if (state->active && !state->mode)
		refuse_routing(out, PROP_MODE_ID, "the CRTC is ACTIVE, but has no mode",
			       "set MODE_ID, or clear ACTIVE");
	if (state->writeback && !(state->attached[CONNECTOR_WRITEBACK] && state->active))
		refuse_routing(
			out, PROP_WRITEBACK_FB_ID,
			"there is a write-back framebuffer, but its connector has no active CRTC",
			"set the write-back connector's CRTC_ID");
	if (commit->writeback_fence_ptr && !state->writeback)
		refuse_routing(out, PROP_WRITEBACK_OUT_FENCE_PTR,
			       "a write-back fence is asked for with no framebuffer",
			       "set WRITEBACK_FB_ID in the same commit");
	if (state->mode && !connected)
		refuse_routing(out, PROP_MODE_ID, "the CRTC has a mode, but no connector",
			       "set the connector's CRTC_ID, or clear MODE_ID");
	if (!state->mode && connected)
		refuse_routing(out, PROP_MODE_ID, "a connector is on the CRTC, which has no mode",
			       "set MODE_ID, or clear the connector's CRTC_ID");
}

/* What makes a commit a modeset, or NULL. */
static const char *modeset_reason(const struct card_state *old, const struct card_state *next)
{
	const struct drm_mode_modeinfo before = card_mode(old), after = card_mode(next);

	if (!mode_same_timing(&before, &after) || before.flags != after.flags)
		return "the mode";
	if (old->active != next->active)
		return "ACTIVE";
	if (old->attached[CONNECTOR_DISPLAY] != next->attached[CONNECTOR_DISPLAY])
		return "the connector's CRTC_ID";
	return next->gamma_lut && next->gamma_lut != old->gamma_lut ? "GAMMA_LUT" : NULL;
}

/* What closing a file has queued does not count: on a board, close() would have waited for it. */
static bool is_busy(const struct card *card)
{
	for (const struct card_flip *flip = card->flips; flip < card->flips + card->n_flips;
	     flip++) {
		if (flip->call || (flip->commit.flags & DRM_MODE_ATOMIC_NONBLOCK))
			return true;
	}
	return false;
}

static void check_timing(const struct card *card, const struct card_commit *commit,
			 struct diagnostics *out)
{
	const char *modeset = modeset_reason(&card->state, &commit->state);
	const uint32_t flags = commit->flags;

	if (modeset && !(flags & DRM_MODE_ATOMIC_ALLOW_MODESET)) {
		diagnose(out, RULE_KMS_MODESET, at_kms(KMS_COMMIT),
			 "changing %s is a modeset, but the commit does not allow one", modeset);
		hint(out, "add DRM_MODE_ATOMIC_ALLOW_MODESET to the flags");
	}
	if (out->n_errors == 0 && commit->touches_crtc && is_busy(card) &&
	    (flags & DRM_MODE_ATOMIC_NONBLOCK) && !(flags & DRM_MODE_ATOMIC_TEST_ONLY)) {
		diagnose(out, RULE_KMS_BUSY, at_kms(KMS_COMMIT),
			 "the commit before this one has not reached the screen");
		hint(out, "wait for its flip event");
	}
}

static void check_commit(struct card *card, const struct card_commit *commit)
{
	const struct card_state *state = &commit->state;
	const struct drm_mode_modeinfo mode = mode_or_last(card, state);
	struct malidp_device *checker = card->checker;
	struct kms_plane planes[MAX_ENGINES];
	const struct kms_commit whole = {
		.planes = planes,
		.n_planes = list_planes(state, planes),
		.writeback = state->writeback ? &state->writeback->fb : NULL,
		.gamma_lut = snapshot_as_blob(card_blob_bytes(state->gamma_lut)),
		.ctm = snapshot_as_blob(card_blob_bytes(state->ctm)),
	};
	struct kms_check check;

	if (!mode_same_timing(&mode, &checker->state.mode))
		malidp_device_set_mode(checker, &mode);
	kms_check_init(&check, &whole, &checker->handles, &checker->state, &checker->diagnostics);
	kms_check_core(&check);
	check_routing(card, commit, check.out);
	kms_check_driver(&check);
	check_timing(card, commit, check.out);
}

/* Whether a scene of the state would be refused for the same first reason. */
static bool scene_can_express(const struct card_commit *commit, const struct diagnostics *found)
{
	const enum rule_id first = found->items->rule;

	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		if (!commit->state.fbs[plane] != !commit->state.planes[plane][PROP_CRTC_ID])
			return false;
	}
	return !(rule_table[first].flags & RULE_NOT_RECORDED);
}

int card_commit_refuse(struct card *card, const struct card_commit *commit)
{
	const int err = device_end_check(card->checker);
	const struct diagnostics *found = &card->checker->diagnostics;

	if (commit && (commit->flags & DRM_MODE_ATOMIC_TEST_ONLY))
		screen_report_test(card->screen);
	else if (err != -ENOMEM)
		screen_report_rejection(card->screen,
					commit && scene_can_express(commit, found)
						? card_capture(card, &commit->state, true)
						: NULL);
	return err;
}

int card_commit_submit(struct card_file *file, struct call *call, struct card_commit *commit)
{
	struct card *card = file->card;

	check_commit(card, commit);
	if (card->checker->diagnostics.n_errors || (commit->flags & DRM_MODE_ATOMIC_TEST_ONLY))
		return card_commit_refuse(card, commit);
	/* The rest of the queue is kept for the commits that cannot fail, such as RMFB's. */
	if (card->n_flips >= CARD_MAX_FLIPS / 2)
		return -ENOMEM;
	return card_queue(card, file, call, commit);
}
