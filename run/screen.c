#include "run/screen.h"

#include <assert.h>

#include "driver/device.h"

enum {
	/*
	 * For this many refresh periods after the screen changes, every vblank checks whether the
	 * program has written to the scanout buffers.
	 */
	DIRTY_TICKS = 30,
	IDLE_POLLS_PER_SECOND = 3,
};

static int64_t frames_to_ns(const struct drm_mode_modeinfo *mode, uint64_t frames)
{
	return (int64_t)mode_cycles_to_ns(mode, frames * mode_frame_cycles(mode));
}

struct malidp_device *screen_create_device(const struct scene *settings, struct error *error)
{
	struct malidp_device *device = scene_create_device(settings, error);

	if (!device)
		return NULL;
	for (uint32_t param = FIRST_MEMORY_PARAM; param < N_SCENE_PARAMS; param++)
		malidp_device_set_param(device, param, settings->params.values[param]);
	return device;
}

static void raise_max_clock(struct screen *screen)
{
	for (uint32_t i = 0; i < screen->monitor.n_modes; i++)
		screen->max_clock_khz = MAX(screen->max_clock_khz, screen->monitor.modes[i].clock);
}

bool screen_start(struct screen *screen, const struct screen_options *options, struct error *error)
{
	struct malidp_device *checker = screen_create_device(options->settings, error);

	screen->pool.checker = checker;
	screen->main.device = screen_create_device(options->settings, error);
	screen->spare.device = screen_create_device(options->settings, error);
	if (!checker || !screen->main.device || !screen->spare.device)
		return false;
	malidp_device_set_param(screen->main.device, MALIDP_PARAM_THREADS, options->n_threads);
	malidp_device_set_param(screen->spare.device, MALIDP_PARAM_THREADS, options->n_threads);
	malidp_device_set_param(screen->spare.device, MALIDP_PARAM_TIMING, 0);

	if (!monitor_init(&screen->monitor, checker, options->modes, options->n_modes, error))
		return false;
	screen->mode = screen->monitor.modes[0];
	malidp_device_set_mode(checker, &screen->mode);
	screen->max_clock_khz = checker->state.config.mclk_khz;
	raise_max_clock(screen);

	screen->fast = options->fast;
	screen->grid_ns = screen->tick_ns = loop_clock_now_ns(screen->clock);
	return true;
}

void screen_add_listener(struct screen *screen, struct screen_listener *listener)
{
	struct screen_listener **link = &screen->listeners;

	while (*link)
		link = &(*link)->next;
	listener->next = NULL;
	*link = listener;
}

void screen_set_monitor(struct screen *screen, const struct monitor *monitor)
{
	screen->monitor = *monitor;
	raise_max_clock(screen);
	if (screen->backend->hotplug(screen->backend) != 0)
		screen->out_of_memory = true;
}

static void unref_deferred(struct screen *screen)
{
	while (screen->n_deferred > 0)
		captured_commit_unref(screen->deferred[--screen->n_deferred]);
}

void screen_finish(struct screen *screen)
{
	if (screen->backend)
		screen->backend->destroy(screen->backend);
	unref_deferred(screen);
	commit_player_finish(&screen->main);
	commit_player_finish(&screen->spare);
	malidp_device_destroy(screen->pool.checker);
}

int64_t screen_tick_ns(const struct screen *screen, uint64_t tick)
{
	return screen->grid_ns + frames_to_ns(&screen->mode, tick - screen->grid_tick);
}

void screen_vblank(struct screen *screen, uint64_t tick, bool late)
{
	assert(tick > screen->tick);
	screen->tick = tick;
	screen->tick_ns = screen_tick_ns(screen, tick);
	screen->backend->vblank(screen->backend, late);
}

static bool play(struct screen *screen, struct commit_player *player,
		 struct captured_commit *captured, int64_t at_ns)
{
	if (commit_player_play(player, captured, at_ns) != 0)
		screen->out_of_memory = true;
	return !screen->out_of_memory;
}

/* Tells the screen's listeners of a frame or, if `outcome` has an error, of a rejected commit. */
static void notify(struct screen *screen, struct captured_commit *captured, struct outcome outcome)
{
	if (screen->muted)
		return;
	if (captured)
		outcome.index = screen->next_index++;

	const bool is_frame = captured && !outcome.error;

	screen->n_frames += is_frame;
	for (const struct screen_listener *each = screen->listeners; each; each = each->next) {
		if (is_frame && each->frame)
			each->frame(each->context, captured, &outcome);
		if (!is_frame && each->rejection)
			each->rejection(each->context, captured, &outcome);
	}
}

static bool play_as_frame(struct screen *screen, struct captured_commit *captured)
{
	const struct drm_mode_modeinfo *last_mode = malidp_device_get_mode(screen->main.device);

	/* Simulated time starts from 0 at the first frame in each display mode. */
	if (screen->n_frames == 0 || !mode_same_timing(&captured->mode, last_mode))
		screen->first_tick = captured->tick;

	const int64_t at_ns = frames_to_ns(&captured->mode, captured->tick - screen->first_tick);

	if (!play(screen, &screen->main, captured, at_ns))
		return false;
	notify(screen, captured, screen->main.outcome);
	return true;
}

void screen_flush_deferred(struct screen *screen)
{
	for (uint32_t i = 0; i < screen->n_deferred; i++)
		play_as_frame(screen, screen->deferred[i]);
	unref_deferred(screen);
}

/* Copies the pixels that write-back produced into the program's own buffer objects. */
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

/*
 * Draws a commit without counting it as one of the program's frames. Returns whether the picture
 * has changed.
 */
static bool preview(struct screen *screen, struct captured_commit *captured)
{
	const uint32_t before = screen->crc;
	const bool drawn = play(screen, &screen->spare, captured, 0);

	if (drawn && screen->spare.outcome.frame)
		screen->crc = screen->spare.outcome.frame->crc;
	commit_player_release(&screen->spare);
	return screen->crc != before;
}

static void show_as_frame(struct screen *screen, struct captured_commit *captured)
{
	const struct outcome *outcome = &screen->main.outcome;

	screen_flush_deferred(screen);
	if (play_as_frame(screen, captured)) {
		if (outcome->frame)
			screen->crc = outcome->frame->crc;
		if (outcome->writeback)
			store_output(&screen->main);
	}
	commit_player_release(&screen->main);
}

static void defer_removal(struct screen *screen, struct captured_commit *captured)
{
	/* Before its first frame, the program has no plane of its own to remove. */
	if (screen->n_frames == 0)
		return;
	if (screen->n_deferred == SCREEN_MAX_DEFERRED)
		screen_flush_deferred(screen);
	if (screen->n_deferred == 0)
		screen->deferred_since_ns = loop_clock_now_ns(screen->clock);
	screen->deferred[screen->n_deferred++] = captured_commit_ref(captured);
}

void screen_show(struct screen *screen, struct captured_commit *captured, enum frame_kind kind)
{
	if (!captured) {
		screen->out_of_memory = true;
		return;
	}
	captured->tick = screen->tick;
	if (!mode_same_timing(&captured->mode, &screen->mode)) {
		screen->grid_ns = screen->tick_ns;
		screen->grid_tick = screen->tick;
		screen->mode = captured->mode;
	}
	switch (kind) {
	case FRAME_OWN:
		show_as_frame(screen, captured);
		break;
	case FRAME_CHANGED:
		if (preview(screen, captured))
			show_as_frame(screen, captured);
		break;
	case FRAME_REMOVAL:
		preview(screen, captured);
		defer_removal(screen, captured);
		break;
	}
	screen_mark_dirty(screen);
	for (const struct screen_listener *each = screen->listeners; each; each = each->next) {
		if (each->scanout)
			each->scanout(each->context, captured);
	}
	captured_commit_unref(captured);
}

void screen_report_rejection(struct screen *screen, struct captured_commit *captured)
{
	struct outcome outcome = device_outcome(screen->pool.checker);
	/*
	 * A scene file has one display mode, so a rejected change of mode cannot be recorded in it.
	 */
	const bool recordable =
		captured && !captured->failed && mode_same_timing(&captured->mode, &screen->mode);

	outcome.frame = malidp_device_get_frame(screen->main.device);
	outcome.submit_ns = screen->main.outcome.submit_ns;
	if (recordable)
		captured->tick = screen->tick;
	notify(screen, recordable ? captured : NULL, outcome);
	captured_commit_unref(captured);
}

void screen_report_test(struct screen *screen)
{
	if (screen->muted)
		return;

	const struct outcome outcome = device_outcome(screen->pool.checker);

	for (const struct screen_listener *each = screen->listeners; each; each = each->next) {
		if (each->test_only)
			each->test_only(each->context, &outcome);
	}
}

void screen_mark_dirty(struct screen *screen)
{
	screen->dirty_tick = screen->tick;
}

bool screen_should_poll_buffers(struct screen *screen)
{
	const bool dirty = screen->tick - screen->dirty_tick <= DIRTY_TICKS;
	const double idle_ticks = mode_refresh_hz(&screen->mode) / (double)IDLE_POLLS_PER_SECOND;

	if (!screen->fast && !dirty && (double)(screen->tick - screen->polled_tick) < idle_ticks)
		return false;
	screen->polled_tick = screen->tick;
	return true;
}
