#include "run/screen.h"

#include "sim/mode.h"

enum {
	HOT_TICKS = 30, /* after a change, for which every vblank looks for another */
	IDLE_LOOKS = 3, /* a second */
};

static int64_t frames_to_ns(const struct drm_mode_modeinfo *mode, uint64_t frames)
{
	return (int64_t)mode_cycles_to_ns(mode, frames * mode_frame_cycles(mode));
}

void screen_start(struct screen *screen)
{
	screen->mode = screen->modes[0];
	screen->grid_ns = screen->tick_ns = clock_now_ns();
}

static void unref_deferred(struct screen *screen)
{
	while (screen->n_deferred > 0)
		captured_commit_unref(screen->deferred[--screen->n_deferred]);
}

void screen_finish(struct screen *screen)
{
	unref_deferred(screen);
	commit_player_finish(&screen->main);
	commit_player_finish(&screen->spare);
	malidp_device_destroy(screen->pool.checker);
}

int64_t screen_tick_ns(const struct screen *screen, uint64_t tick)
{
	return screen->grid_ns + frames_to_ns(&screen->mode, tick - screen->grid_tick);
}

void screen_advance(struct screen *screen, uint64_t tick)
{
	screen->tick = tick;
	screen->tick_ns = screen_tick_ns(screen, tick);
}

static bool play(struct screen *screen, struct commit_player *player,
		 struct captured_commit *captured, int64_t at_ns)
{
	screen->out_of_memory |= commit_player_play(player, captured, at_ns) != 0;
	return !screen->out_of_memory;
}

/* Simulated time starts at the first frame in each mode. */
static bool play_as_frame(struct screen *screen, struct captured_commit *captured)
{
	if (screen->n_frames == 0 ||
	    !mode_same_timing(&captured->mode, malidp_device_get_mode(screen->main.device)))
		screen->first_tick = captured->tick;
	if (!play(screen, &screen->main, captured,
		  frames_to_ns(&captured->mode, captured->tick - screen->first_tick)))
		return false;
	screen->n_frames++;
	screen->listener.post(screen->listener.context, captured, &screen->main.outcome);
	return true;
}

void screen_flush_deferred(struct screen *screen)
{
	for (uint32_t i = 0; i < screen->n_deferred; i++)
		play_as_frame(screen, screen->deferred[i]);
	unref_deferred(screen);
}

/* Copies what write-back made into the program's own memory. */
static void store_output(const struct commit_player *player)
{
	const struct captured_commit *captured = player->captured;
	const struct surface *output = &player->outcome.state->writeback.output;

	for (uint32_t i = 0; i < captured->n_buffers; i++) {
		const uint8_t *copy = malidp_buffer_map(player->device, player->handles[i], NULL);

		for (uint32_t plane = 0; plane < output->format->n_planes; plane++) {
			const uint64_t start = output->planes[plane].offset;

			if (output->planes[plane].memory == copy)
				bo_store(captured->bos[i], copy, start,
					 surface_plane_end(output, plane) - start);
		}
	}
}

/* Draws a shot without making a frame of it. Returns whether the picture has changed. */
static bool preview(struct screen *screen, struct captured_commit *captured)
{
	const uint32_t before = screen->crc;

	if (play(screen, &screen->spare, captured, 0) && screen->spare.outcome.frame)
		screen->crc = screen->spare.outcome.frame->crc;
	commit_player_release(&screen->spare);
	return screen->crc != before;
}

static void show_as_frame(struct screen *screen, struct captured_commit *captured)
{
	const struct outcome *outcome = &screen->main.outcome;

	screen_flush_deferred(screen);
	if (play_as_frame(screen, captured) && outcome->frame)
		screen->crc = outcome->frame->crc;
	if (!screen->out_of_memory && outcome->writeback)
		store_output(&screen->main);
	commit_player_release(&screen->main);
}

void screen_show(struct screen *screen, struct captured_commit *captured, enum frame_kind kind)
{
	screen->out_of_memory |= !captured;
	if (!captured)
		return;
	captured->tick = screen->tick;
	if (!mode_same_timing(&captured->mode, &screen->mode)) {
		screen->grid_ns = screen->tick_ns;
		screen->grid_tick = screen->tick;
		screen->mode = captured->mode;
	}
	if (kind == FRAME_REMOVAL) {
		preview(screen, captured);
		if (screen->n_deferred == SCREEN_MAX_DEFERRED)
			screen_flush_deferred(screen);
		/* Before the program's first frame there is nothing of its own to take away. */
		if (screen->n_frames > 0)
			screen->deferred[screen->n_deferred++] = captured_commit_ref(captured);
	} else if (kind == FRAME_OWN || preview(screen, captured)) {
		show_as_frame(screen, captured);
	}
	screen_mark_dirty(screen);
	screen->listener.shown(screen->listener.context, captured);
	captured_commit_unref(captured);
}

void screen_report_rejection(struct screen *screen, struct captured_commit *captured)
{
	struct outcome outcome = device_outcome(screen->pool.checker);

	outcome.frame = malidp_device_get_frame(screen->main.device);
	outcome.submit_ns = screen->main.outcome.submit_ns;
	/* A scene has one mode, and a refusal does not change it. */
	if (captured && !captured->failed && mode_same_timing(&captured->mode, &screen->mode)) {
		captured->tick = screen->tick;
		screen->listener.post(screen->listener.context, captured, &outcome);
	} else {
		screen->listener.verdict(screen->listener.context, &outcome, false);
	}
	captured_commit_unref(captured);
}

void screen_report_test(struct screen *screen)
{
	const struct outcome outcome = device_outcome(screen->pool.checker);

	screen->listener.verdict(screen->listener.context, &outcome, true);
}

void screen_mark_dirty(struct screen *screen)
{
	screen->changed_tick = screen->tick;
}

bool screen_should_poll_buffers(struct screen *screen)
{
	const bool due = screen->fast || screen->tick - screen->changed_tick <= HOT_TICKS ||
			 (double)(screen->tick - screen->looked_tick) * (double)IDLE_LOOKS >=
				 mode_refresh_hz(&screen->mode);

	if (due)
		screen->looked_tick = screen->tick;
	return due;
}
