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

static void drop_held(struct screen *screen)
{
	while (screen->n_held > 0)
		shot_drop(screen->held[--screen->n_held]);
}

void screen_finish(struct screen *screen)
{
	drop_held(screen);
	shot_player_finish(&screen->main);
	shot_player_finish(&screen->spare);
	malidp_device_destroy(screen->pool.judge);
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

static bool play(struct screen *screen, struct shot_player *player, struct shot *shot,
		 int64_t at_ns)
{
	screen->out_of_memory |= shot_play(player, shot, at_ns) != 0;
	return !screen->out_of_memory;
}

/* Simulated time starts at the first frame in each mode. */
static bool play_as_frame(struct screen *screen, struct shot *shot)
{
	if (screen->n_frames == 0 ||
	    !mode_same_timing(&shot->mode, malidp_device_get_mode(screen->main.device)))
		screen->first_tick = shot->tick;
	if (!play(screen, &screen->main, shot,
		  frames_to_ns(&shot->mode, shot->tick - screen->first_tick)))
		return false;
	screen->n_frames++;
	screen->listener.post(screen->listener.context, shot, &screen->main.outcome);
	return true;
}

void screen_confirm(struct screen *screen)
{
	for (uint32_t i = 0; i < screen->n_held; i++)
		play_as_frame(screen, screen->held[i]);
	drop_held(screen);
}

/* Copies what write-back made into the program's own memory. */
static void store_output(const struct shot_player *player)
{
	const struct shot *shot = player->shot;
	const struct surface *output = &player->outcome.state->writeback.output;

	for (uint32_t i = 0; i < shot->n_buffers; i++) {
		const uint8_t *copy = malidp_buffer_map(player->device, player->handles[i], NULL);

		for (uint32_t plane = 0; plane < output->format->n_planes; plane++) {
			const uint64_t start = output->planes[plane].offset;

			if (output->planes[plane].memory == copy)
				memory_store(shot->memories[i], copy, start,
					     surface_plane_end(output, plane) - start);
		}
	}
}

/* Draws a shot without making a frame of it. Returns whether the picture has changed. */
static bool preview(struct screen *screen, struct shot *shot)
{
	const uint32_t before = screen->crc;

	if (play(screen, &screen->spare, shot, 0) && screen->spare.outcome.frame)
		screen->crc = screen->spare.outcome.frame->crc;
	shot_player_release(&screen->spare);
	return screen->crc != before;
}

static void show_as_frame(struct screen *screen, struct shot *shot)
{
	const struct outcome *outcome = &screen->main.outcome;

	screen_confirm(screen);
	if (play_as_frame(screen, shot) && outcome->frame)
		screen->crc = outcome->frame->crc;
	if (!screen->out_of_memory && outcome->writeback)
		store_output(&screen->main);
	shot_player_release(&screen->main);
}

void screen_show(struct screen *screen, struct shot *shot, enum frame_kind kind)
{
	screen->out_of_memory |= !shot;
	if (!shot)
		return;
	shot->tick = screen->tick;
	if (!mode_same_timing(&shot->mode, &screen->mode)) {
		screen->grid_ns = screen->tick_ns;
		screen->grid_tick = screen->tick;
		screen->mode = shot->mode;
	}
	if (kind == FRAME_REMOVAL) {
		preview(screen, shot);
		if (screen->n_held == SCREEN_MAX_HELD)
			screen_confirm(screen);
		/* Before the program's first frame there is nothing of its own to take away. */
		if (screen->n_frames > 0)
			screen->held[screen->n_held++] = shot_hold(shot);
	} else if (kind == FRAME_OWN || preview(screen, shot)) {
		show_as_frame(screen, shot);
	}
	screen_stir(screen);
	screen->listener.shown(screen->listener.context, shot);
	shot_drop(shot);
}

void screen_refused(struct screen *screen, struct shot *shot)
{
	struct outcome outcome = device_outcome(screen->pool.judge);

	outcome.frame = malidp_device_get_frame(screen->main.device);
	outcome.submit_ns = screen->main.outcome.submit_ns;
	/* A scene has one mode, and a refusal does not change it. */
	if (shot && !shot->failed && mode_same_timing(&shot->mode, &screen->mode)) {
		shot->tick = screen->tick;
		screen->listener.post(screen->listener.context, shot, &outcome);
	} else {
		screen->listener.verdict(screen->listener.context, &outcome, false);
	}
	shot_drop(shot);
}

void screen_tested(struct screen *screen)
{
	const struct outcome outcome = device_outcome(screen->pool.judge);

	screen->listener.verdict(screen->listener.context, &outcome, true);
}

void screen_stir(struct screen *screen)
{
	screen->changed_tick = screen->tick;
}

bool screen_should_look(struct screen *screen)
{
	const bool due = screen->fast || screen->tick - screen->changed_tick <= HOT_TICKS ||
			 (double)(screen->tick - screen->looked_tick) * (double)IDLE_LOOKS >=
				 mode_refresh_hz(&screen->mode);

	if (due)
		screen->looked_tick = screen->tick;
	return due;
}
