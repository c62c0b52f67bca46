/*
 * Building and checking an atomic commit. The DRM core's checks of the CRTC and the connectors are
 * here, and the checks of the planes and of the mali-dp driver are in kms/.
 */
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

void card_commit_set_fb(struct card_commit *commit, uint32_t plane, struct card_object *fb)
{
	commit->touches_crtc |= fb || commit->state.fbs[plane];
	commit->state.fbs[plane] = fb;
	commit->state.planes[plane][PROP_FB_ID] = card_object_id(fb);
	commit->state.planes[plane][PROP_CRTC_ID] = fb ? KMS_ID_CRTC : 0;
}

void card_commit_disable_plane(struct card_commit *commit, uint32_t plane)
{
	card_commit_set_fb(commit, plane, NULL);
	for (uint32_t id = PROP_CRTC_X; id <= PROP_SRC_H; id++)
		commit->state.planes[plane][id] = 0;
}

/* Lists the planes of a state that have a framebuffer or a CRTC, and returns how many there are. */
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

/*
 * Adds snapshots of a framebuffer's buffers to a captured commit, and returns the framebuffer's
 * layout with handles that refer to those snapshots.
 */
static struct kms_fb capture_fb(struct captured_commit *captured, const struct card_object *object,
				bool written)
{
	struct kms_fb fb = object->fb;

	for (size_t i = 0; i < KMS_FB_SLOTS && object->bos[i]; i++)
		fb.handles[i] = captured_commit_add_bo(captured, object->bos[i], written);
	return fb;
}

/*
 * Returns the mode to check a state's planes against, which is the screen's if MODE_ID is not set.
 */
static struct drm_mode_modeinfo mode_or_last(const struct card *card,
					     const struct card_state *state)
{
	return state->mode ? card_state_mode(state) : card->screen->mode;
}

struct captured_commit *card_capture(const struct card *card, const struct card_state *state,
				     bool active)
{
	const struct drm_mode_modeinfo mode =
		active ? mode_or_last(card, state) : card->screen->mode;
	struct captured_commit *captured = captured_commit_create(&mode);

	if (!captured || !active)
		return captured;
	captured->n_planes = list_planes(state, captured->planes);
	for (uint32_t i = 0; i < captured->n_planes; i++)
		captured->planes[i].fb =
			capture_fb(captured, state->fbs[captured->planes[i].id], false);
	if (state->writeback)
		captured->writeback = capture_fb(captured, state->writeback, true);
	captured->gamma_lut = snapshot_ref(card_blob_bytes(state->gamma_lut));
	captured->ctm = snapshot_ref(card_blob_bytes(state->ctm));
	return captured;
}

static void reject_routing(struct diagnostics *out, enum kms_property_id id, const char *message,
			   const char *advice)
{
	diagnose(out, RULE_KMS_CRTC_STATE, at_kms(KMS_PROPERTY_FIELD(id)), "%s", message);
	hint(out, "%s", advice);
}

/* Checks that the CRTC, its mode, the connectors, the event and the out-fences are consistent. */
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
		reject_routing(out, PROP_ACTIVE,
			       "an event is asked for, but the commit does not touch the CRTC",
			       "set a property of the CRTC, or of a plane that is on");
	else if (signals && !state->active && !card->state.active)
		reject_routing(
			out, PROP_ACTIVE,
			"an event or an out-fence is asked of a CRTC that is off and stays off",
			"leave it out, or set ACTIVE");
	if (state->active && !state->mode)
		reject_routing(out, PROP_MODE_ID, "the CRTC is ACTIVE, but has no mode",
			       "set MODE_ID, or clear ACTIVE");
	if (state->writeback && !(state->attached[CONNECTOR_WRITEBACK] && state->active))
		reject_routing(
			out, PROP_WRITEBACK_FB_ID,
			"there is a write-back framebuffer, but its connector has no active CRTC",
			"set the write-back connector's CRTC_ID");
	if (commit->writeback_fence_ptr && !state->writeback)
		reject_routing(out, PROP_WRITEBACK_OUT_FENCE_PTR,
			       "a write-back fence is asked for with no framebuffer",
			       "set WRITEBACK_FB_ID in the same commit");
	if (state->mode && !connected)
		reject_routing(out, PROP_MODE_ID, "the CRTC has a mode, but no connector",
			       "set the connector's CRTC_ID, or clear MODE_ID");
	if (!state->mode && connected)
		reject_routing(out, PROP_MODE_ID, "a connector is on the CRTC, which has no mode",
			       "set MODE_ID, or clear the connector's CRTC_ID");
}

/* Returns the name of the change that makes a commit a modeset, or NULL if it is not a modeset. */
static const char *modeset_reason(const struct card_state *old, const struct card_state *next)
{
	const struct drm_mode_modeinfo before = card_state_mode(old), after = card_state_mode(next);

	if (!mode_same_timing(&before, &after) || before.flags != after.flags)
		return "the mode";
	if (old->active != next->active)
		return "ACTIVE";
	if (old->attached[CONNECTOR_DISPLAY] != next->attached[CONNECTOR_DISPLAY])
		return "the connector's CRTC_ID";
	if (next->gamma_lut && next->gamma_lut != old->gamma_lut)
		return "GAMMA_LUT";
	return NULL;
}

/*
 * Returns whether a commit from an ioctl is still waiting for its vblank. A flip that was queued by
 * closing a file does not count, because on real hardware close() would have waited for the flip.
 */
static bool is_busy(const struct card *card)
{
	for (const struct card_flip *flip = card->flips; flip < card->flips + card->n_flips;
	     flip++) {
		if (flip->call || (flip->commit.flags & DRM_MODE_ATOMIC_NONBLOCK))
			return true;
	}
	return false;
}

static void check_modeset_and_busy(const struct card *card, const struct card_commit *commit,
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

/*
 * Runs every check on a commit, in the kernel's order. Errors go to the diagnostics of
 * card->checker.
 */
static void check_commit(struct card *card, const struct card_commit *commit)
{
	const struct card_state *state = &commit->state;
	const struct drm_mode_modeinfo mode = mode_or_last(card, state);
	struct malidp_device *checker = card->checker;
	struct kms_plane planes[MAX_ENGINES];
	const struct kms_commit kms_commit = {
		.planes = planes,
		.n_planes = list_planes(state, planes),
		.writeback = state->writeback ? &state->writeback->fb : NULL,
		.gamma_lut = snapshot_as_blob(card_blob_bytes(state->gamma_lut)),
		.ctm = snapshot_as_blob(card_blob_bytes(state->ctm)),
	};
	struct kms_check check;

	if (!mode_same_timing(&mode, &checker->state.mode))
		malidp_device_set_mode(checker, &mode);
	kms_check_init(&check, &kms_commit, &checker->handles, &checker->state,
		       &checker->diagnostics);
	kms_check_core(&check);
	check_routing(card, commit, check.out);
	kms_check_driver(&check);
	check_modeset_and_busy(card, commit, check.out);
}

/*
 * Returns whether a rejected commit can be recorded in a scene file: replaying the recorded state
 * must give the same first error.
 */
static bool scene_can_express(const struct card_commit *commit, const struct diagnostics *found)
{
	const enum rule_id first = found->items->rule;

	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		if (!commit->state.fbs[plane] != !commit->state.planes[plane][PROP_CRTC_ID])
			return false;
	}
	return !(rule_table[first].flags & RULE_NOT_RECORDED);
}

int card_reject_ioctl(struct card *card)
{
	const int err = device_end_check(card->checker);

	if (err != -ENOMEM)
		screen_report_rejection(card->screen, NULL);
	return err;
}

/* Reports a TEST_ONLY commit, whether it passed or failed, and returns the ioctl's result. */
static int finish_test_only(struct card *card)
{
	const int err = device_end_check(card->checker);

	screen_report_test(card->screen);
	return err;
}

int card_commit_reject(struct card *card, const struct card_commit *commit)
{
	struct captured_commit *captured = NULL;

	if (commit->flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return finish_test_only(card);

	const int err = device_end_check(card->checker);

	if (err == -ENOMEM)
		return err;
	if (scene_can_express(commit, &card->checker->diagnostics))
		captured = card_capture(card, &commit->state, true);
	screen_report_rejection(card->screen, captured);
	return err;
}

int card_commit_submit(struct card_file *file, struct call *call, struct card_commit *commit)
{
	struct card *card = file->card;

	check_commit(card, commit);
	if (card->checker->diagnostics.n_errors)
		return card_commit_reject(card, commit);
	if (commit->flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return finish_test_only(card);
	/* Half of the flip queue is reserved for commits that must not fail, such as RMFB's. */
	if (card->n_flips >= CARD_MAX_FLIPS / 2)
		return -ENOMEM;
	return card_queue_commit(card, file, call, commit);
}
