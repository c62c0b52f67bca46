/* The queue of accepted commits, their fences, and the vblank handler that scans them out. */
#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "run/drm/card.h"
#include "run/fence.h"

/*
 * Creates an out-fence and gives the program a copy of its fd, unless `address` is 0. The caller
 * owns `*fence`, even on failure.
 */
static int create_out_fence(struct call *call, uint64_t address, int *fence)
{
	if (!address)
		return 0;

	const int fd = fence_create();

	if (fd < 0)
		return fd;
	*fence = fd;
	return call_give_fd(call, fd, address, true);
}

/* Duplicates a flip's in-fences, which it has only borrowed so far, and creates its out-fences. */
static int prepare_fences(struct card_flip *flip, struct call *call)
{
	struct card_commit *commit = &flip->commit;

	for (size_t i = 0; i < MAX_ENGINES; i++) {
		if (commit->in_fences[i] >= 0)
			commit->in_fences[i] = fcntl(commit->in_fences[i], F_DUPFD_CLOEXEC, 0);
	}

	const int err = create_out_fence(call, commit->out_fence_ptr, &flip->out_fence);

	if (err)
		return err;
	return create_out_fence(call, commit->writeback_fence_ptr, &flip->writeback_fence);
}

/* Signals a flip's fences, sends its event, replies to its ioctl and unrefs its objects. */
static void complete_flip(struct card *card, struct card_flip *flip)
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

static void complete_first_flip(struct card *card)
{
	assert(card->n_flips > 0);
	complete_flip(card, card->flips);
	card->n_flips--;
	memmove(card->flips, card->flips + 1, card->n_flips * sizeof(*card->flips));
}

/* Copies an atomic state without its write-back framebuffer, which applies to one commit only. */
static void store_state(struct card *card, struct card_state *kept, const struct card_state *state)
{
	struct card_state lasting;

	memcpy(&lasting, state, sizeof(lasting));
	lasting.writeback = NULL;
	card_state_assign(card, kept, &lasting);
}

int card_queue_commit(struct card *card, struct card_file *file, struct call *call,
		      const struct card_commit *commit)
{
	const bool event = commit->flags & DRM_MODE_PAGE_FLIP_EVENT;
	const bool blocking = call && !(commit->flags & DRM_MODE_ATOMIC_NONBLOCK);
	struct card_flip flip = {
		.commit = *commit,
		.out_fence = -1,
		.writeback_fence = -1,
		.submit_ns = loop_clock_now_ns(card->screen->clock),
	};

	if (!commit->touches_crtc) {
		store_state(card, &card->state, &commit->state);
		return 0;
	}
	if (event && !card_reserve_event(file))
		return -ENOMEM;
	/*
	 * The queued flip takes references to the commit's framebuffers and blobs only when nothing
	 * more can fail.
	 */
	flip.commit.state = (struct card_state){ 0 };
	if (prepare_fences(&flip, call) != 0) {
		if (event)
			card_cancel_event(file);
		complete_flip(card, &flip);
		return -ENOMEM;
	}
	/*
	 * The queue is full only if commits that must not fail, such as RMFB's, have piled up
	 * behind an in-fence that never signals. The oldest flip then completes without being
	 * scanned out.
	 */
	if (card->n_flips == CARD_MAX_FLIPS)
		complete_first_flip(card);
	flip.file = event ? file : NULL;
	flip.call = blocking ? call : NULL;
	card_state_assign(card, &flip.commit.state, &commit->state);
	card->flips[card->n_flips++] = flip;
	store_state(card, &card->state, &commit->state);
	return blocking ? CALL_PARKED : 0;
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

/* Returns the framebuffer that a plane scans out, or NULL if it has none or has the console's. */
static const struct card_object *program_fb(const struct card *card, const struct card_state *state,
					    uint32_t plane)
{
	if (!state->active || state->fbs[plane] == card->console.fbs[CARD_PRIMARY])
		return NULL;
	return state->fbs[plane];
}

/*
 * Decides whether the next KMS state is a new frame or only a removal of planes. An exiting program
 * disables its planes, often one at a time, and may then reset the colour properties or restore the
 * console. Those commits show nothing new, so they count as removals.
 */
static enum frame_kind classify_frame(const struct card *card, const struct card_state *next)
{
	const struct card_state *scanout = &card->scanout;
	bool removes_plane = false, has_plane = false;

	if (next->writeback)
		return FRAME_OWN;
	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		const struct card_object *before = program_fb(card, scanout, plane);
		const struct card_object *after = program_fb(card, next, plane);

		if (!after) {
			removes_plane |= before != NULL;
			continue;
		}
		if (after != before || memcmp(scanout->planes[plane], next->planes[plane],
					      sizeof(next->planes[plane])) != 0)
			return FRAME_OWN;
		has_plane = true;
	}
	if (removes_plane || !has_plane || card->screen->n_deferred > 0)
		return FRAME_REMOVAL;
	return FRAME_OWN;
}

/*
 * Returns the serial number of the latest snapshot of a framebuffer's buffer, or 0 if there is
 * none.
 */
static uint64_t buffer_serial(const struct card_object *fb, uint32_t slot, bool take_snapshot)
{
	if (!fb || !fb->bos[slot])
		return 0;

	struct bo *bo = fb->bos[slot];
	const bool repeats_first = slot > 0 && bo == fb->bos[0];
	const struct snapshot *snapshot = bo->latest;

	if (take_snapshot && !repeats_first)
		snapshot = bo_take_snapshot(bo);
	return snapshot ? snapshot->serial : 0;
}

/*
 * Records the serial number of each scanout buffer's snapshot. Returns whether any has changed,
 * which means that the program wrote to the buffer.
 */
static bool update_serials(struct card *card, bool take_snapshots)
{
	bool changed = false;

	if (!card->scanout.active)
		return false;
	for (uint32_t plane = 0; plane < MAX_ENGINES; plane++) {
		for (uint32_t slot = 0; slot < KMS_FB_SLOTS; slot++) {
			const uint64_t serial =
				buffer_serial(card->scanout.fbs[plane], slot, take_snapshots);

			changed |= serial != card->scanout_serials[plane][slot];
			card->scanout_serials[plane][slot] = serial;
		}
	}
	return changed;
}

static void scan_out(struct card *card, const struct card_state *state, enum frame_kind kind)
{
	struct captured_commit *captured = card_capture(card, state, state->active);

	store_state(card, &card->scanout, state);
	update_serials(card, false);
	screen_show(card->screen, captured, kind);
}

/* Scans out the current KMS state again if the program has written to one of its buffers. */
static void poll_buffers(struct card *card)
{
	if (update_serials(card, true))
		scan_out(card, &card->scanout, FRAME_CHANGED);
}

static void scan_out_first_flip(struct card *card)
{
	const struct card_state *next = &card->flips[0].commit.state;

	/* Before a plane is removed, pick up the program's last writes to the scanout buffers. */
	if (classify_frame(card, next) == FRAME_REMOVAL && card->screen->n_deferred == 0)
		poll_buffers(card);
	scan_out(card, next, classify_frame(card, next));
}

static bool first_flip_is_ready(const struct card *card)
{
	const struct screen *screen = card->screen;

	if (card->n_flips == 0)
		return false;
	/* Without --fast, a commit that was made after a vblank was due has missed that vblank. */
	if (!screen->fast && card->flips[0].submit_ns > screen->tick_ns)
		return false;
	return fences_have_signalled(&card->flips[0]);
}

void card_vblank(struct backend *backend, bool late)
{
	struct card *card = (struct card *)backend;
	struct screen *screen = card->screen;
	const bool was_active = card->scanout.active;
	const bool flips = !late && first_flip_is_ready(card);
	/*
	 * Vblanks that the simulator delivers late have CRCs too, so the first of a series must
	 * check whether the program has written to the scanout buffers.
	 */
	const bool needs_crc = card->crc_reader && !(late && card->was_late);

	card->was_late = late;
	/*
	 * The frame is drawn before any event is sent, so the program cannot have reused one of the
	 * frame's buffers.
	 */
	if (flips)
		scan_out_first_flip(card);
	else if ((!late && screen_should_poll_buffers(screen)) || needs_crc)
		poll_buffers(card);
	if (was_active || card->scanout.active) {
		card->sequence++;
		card->sequence_ns = screen->tick_ns;
	}
	if (card->scanout.active)
		card_send_crc(card);
	if (flips)
		complete_first_flip(card);
	card_wake_waiters(card);
}

enum urgency card_urgency(const struct backend *backend)
{
	const struct card *card = (const struct card *)backend;

	if (card->waiters || (card->n_flips > 0 && fences_have_signalled(card->flips)))
		return URGENCY_WAITING;
	if (card->n_flips > 0 || card->crc_reader)
		return URGENCY_PACED;
	return URGENCY_IDLE;
}

void card_show_console(struct card *card)
{
	card->sequence_ns = card->screen->tick_ns;
	scan_out(card, &card->console, FRAME_REMOVAL);
}

void card_drain_flips(struct card *card)
{
	while (card->n_flips > 0)
		complete_first_flip(card);
}
