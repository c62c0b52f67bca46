/* From a commit that has passed to the screen: the queue, its fences, and what each vblank does. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "run/drm/card.h"
#include "run/fence.h"

/* Makes a fence for the program if it has asked for one. */
static int give_fence(struct call *call, uint64_t address, int *fence)
{
	*fence = address ? fence_create() : -1;
	if (!address)
		return 0;
	return *fence < 0 ? *fence : call_give_fd(call, *fence, address, true);
}

static void end_flip(struct card *card, struct card_flip *flip)
{
	for (size_t i = 0; i < MAX_ENGINES; i++) {
		if (flip->commit.in_fences[i] >= 0)
			close(flip->commit.in_fences[i]);
	}
	fence_signal(flip->writeback_fence);
	fence_signal(flip->out_fence);
	if (flip->file)
		card_send_event(flip->file, DRM_EVENT_FLIP_COMPLETE, flip->commit.user_data);
	if (flip->call)
		call_reply(flip->call, 0);
	card_state_assign(card, &flip->commit.state, &(const struct card_state){ 0 });
}

static void drop_first_flip(struct card *card)
{
	end_flip(card, card->flips);
	memmove(card->flips, card->flips + 1, --card->n_flips * sizeof(*card->flips));
}

/* The part of a state that lasts. */
static void keep_state(struct card *card, struct card_state *kept, const struct card_state *state)
{
	struct card_state lasting;

	memcpy(&lasting, state, sizeof(lasting));
	lasting.writeback = NULL;
	card_state_assign(card, kept, &lasting);
}

int card_queue(struct card *card, struct card_file *file, struct call *call,
	       const struct card_commit *commit)
{
	const bool event = commit->flags & DRM_MODE_PAGE_FLIP_EVENT,
		   waits = call && !(commit->flags & DRM_MODE_ATOMIC_NONBLOCK);
	struct card_flip flip = { .commit = *commit,
				  .writeback_fence = -1,
				  .submit_ns = loop_clock_now_ns(card->screen->clock) };

	if (!commit->touches_crtc) {
		keep_state(card, &card->state, &commit->state);
		return 0;
	}
	if (event && !card_reserve_event(file))
		return -ENOMEM;
	flip.commit.state = (struct card_state){ 0 };
	for (size_t i = 0; i < MAX_ENGINES; i++)
		flip.commit.in_fences[i] =
			commit->in_fences[i] < 0 ? -1
						 : fcntl(commit->in_fences[i], F_DUPFD_CLOEXEC, 0);
	if (give_fence(call, commit->out_fence_ptr, &flip.out_fence) ||
	    give_fence(call, commit->writeback_fence_ptr, &flip.writeback_fence)) {
		if (event)
			file->reserved -= sizeof(struct drm_event_vblank);
		end_flip(card, &flip);
		return -ENOMEM;
	}
	/* Only commits that cannot fail fill the queue, behind a fence that never signals. */
	if (card->n_flips == CARD_MAX_FLIPS)
		drop_first_flip(card);
	flip.file = event ? file : NULL;
	flip.call = waits ? call : NULL;
	card_state_assign(card, &flip.commit.state, &commit->state);
	card->flips[card->n_flips++] = flip;
	keep_state(card, &card->state, &commit->state);
	return waits ? CALL_PARKED : 0;
}

static bool fences_have_signalled(const struct card_flip *flip)
{
	for (size_t i = 0; i < MAX_ENGINES; i++) {
		if (flip->commit.in_fences[i] >= 0 &&
		    !fence_has_signalled(flip->commit.in_fences[i]))
			return false;
	}
	return true;
}

/* The framebuffer that a plane shows, if it is the program's. */
static const struct card_object *own_fb(const struct card *card, const struct card_state *state,
					uint32_t plane)
{
	return state->active && state->fbs[plane] != card->console.fbs[0] ? state->fbs[plane]
									  : NULL;
}

/*
 * A program that ends takes its planes away, often one by one, and may then reset colours or bring
 * the console back. None of that shows anything new.
 */
static enum frame_kind kind_of(const struct card *card, const struct card_state *next)
{
	const struct card_state *shown = &card->shown;
	bool removes = false, any = false;

	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		const struct card_object *before = own_fb(card, shown, plane),
					 *after = own_fb(card, next, plane);

		if (after && (after != before || memcmp(shown->planes[plane], next->planes[plane],
							sizeof(next->planes[plane])) != 0))
			return FRAME_OWN;
		removes |= before && !after;
		any |= after != NULL;
	}
	return !next->writeback && (removes || !any || card->screen->n_deferred > 0) ? FRAME_REMOVAL
										     : FRAME_OWN;
}

/* Notes which bytes are on screen. Returns whether they are others than before. */
static bool note_serials(struct card *card, bool look)
{
	bool changed = false;

	for (uint32_t i = 0; i < MAX_ENGINES * KMS_FB_SLOTS && card->shown.active; i++) {
		const struct card_object *fb = card->shown.fbs[i / KMS_FB_SLOTS];
		struct bo *bo = fb ? fb->bos[i % KMS_FB_SLOTS] : NULL;
		const bool repeat = bo && i % KMS_FB_SLOTS > 0 && bo == fb->bos[0];
		const struct snapshot *bytes = !bo		 ? NULL
					       : look && !repeat ? bo_take_snapshot(bo)
								 : bo->latest;
		uint64_t *serial = &card->shown_serials[i / KMS_FB_SLOTS][i % KMS_FB_SLOTS];

		changed |= *serial != (bytes ? bytes->serial : 0);
		*serial = bytes ? bytes->serial : 0;
	}
	return changed;
}

static void show(struct card *card, const struct card_state *state, enum frame_kind kind)
{
	struct captured_commit *captured = card_capture(card, state, state->active);

	keep_state(card, &card->shown, state);
	note_serials(card, false);
	screen_show(card->screen, captured, kind);
}

static void look_for_writes(struct card *card)
{
	if (note_serials(card, true))
		show(card, &card->shown, FRAME_CHANGED);
}

static void show_first_flip(struct card *card)
{
	const struct card_state *next = &card->flips->commit.state;

	/* What was drawn last may not have been seen yet, and is about to go. */
	if (kind_of(card, next) == FRAME_REMOVAL && card->screen->n_deferred == 0)
		look_for_writes(card);
	show(card, next, kind_of(card, next));
}

void card_vblank(struct backend *backend, bool late)
{
	struct card *card = (struct card *)backend;
	struct screen *screen = card->screen;
	const bool was_lit = card->shown.active;
	const bool flips = !late && card->n_flips > 0 &&
			   (screen->fast || card->flips->submit_ns <= screen->tick_ns) &&
			   fences_have_signalled(card->flips);
	/* Late vblanks get CRCs too, so the first of them must see what was drawn before it. */
	const bool needs_crc = card->crc_reader && !(late && card->was_late);

	card->was_late = late;
	/*
	 * The frame is drawn before any event goes out, so the program cannot have reused a buffer.
	 */
	if (flips)
		show_first_flip(card);
	else if ((!late && screen_should_poll_buffers(screen)) || needs_crc)
		look_for_writes(card);
	if (was_lit || card->shown.active) {
		card->sequence++;
		card->sequence_ns = screen->tick_ns;
	}
	if (card->shown.active)
		card_send_crc(card);
	if (flips)
		drop_first_flip(card);
	card_wake_waiters(card);
}

enum urgency card_urgency(const struct backend *backend)
{
	const struct card *card = (const struct card *)backend;

	if (card->waiters || (card->n_flips > 0 && fences_have_signalled(card->flips)))
		return URGENCY_WAITING;
	return card->n_flips > 0 || card->crc_reader ? URGENCY_PACED : URGENCY_IDLE;
}

void card_flips_start(struct card *card)
{
	card->sequence_ns = card->screen->tick_ns;
	show(card, &card->console, FRAME_REMOVAL);
}

void card_flips_finish(struct card *card)
{
	while (card->n_flips > 0)
		drop_first_flip(card);
}
