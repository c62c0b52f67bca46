#include "run/pacer.h"

static int64_t next_vblank_ns(const void *context)
{
	const struct pacer *pacer = context;
	const struct screen *screen = pacer->screen;
	const int64_t on_grid_ns = screen_tick_ns(screen, screen->tick + 1);

	if (!screen->fast)
		return on_grid_ns;

	const enum urgency urgency = screen->backend->urgency(screen->backend);
	const int64_t frame_ns = on_grid_ns - screen->tick_ns;

	if (urgency == URGENCY_WAITING)
		return 0;
	if (urgency == URGENCY_PACED)
		return pacer->last_dispatch_ns + frame_ns;
	return pacer->last_dispatch_ns + MAX(PACER_IDLE_NS, frame_ns);
}

/*
 * Delivers every vblank that has become due. All but the newest are flagged as late, so they scan
 * out nothing new.
 */
static void deliver_vblanks(void *context, int64_t now_ns)
{
	struct pacer *pacer = context;
	struct screen *screen = pacer->screen;
	uint64_t first = screen->tick + 1, newest = first;

	while (!screen->fast && screen_tick_ns(screen, newest + 1) <= now_ns)
		newest++;
	if (newest - first > PACER_MAX_LATE)
		first = newest - PACER_MAX_LATE;
	for (uint64_t tick = first; tick <= newest; tick++)
		screen_vblank(screen, tick, tick < newest);
	pacer->last_dispatch_ns = now_ns;
}

void pacer_init(struct pacer *pacer, struct screen *screen)
{
	*pacer = (struct pacer){
		.source = { .fd = -1,
			    .due_ns = next_vblank_ns,
			    .dispatch = deliver_vblanks,
			    .context = pacer },
		.screen = screen,
		.last_dispatch_ns = loop_clock_now_ns(screen->clock),
	};
}

void pacer_drain(struct pacer *pacer)
{
	struct screen *screen = pacer->screen;

	screen->fast = true;
	for (uint32_t i = 0; i < PACER_MAX_DRAINED; i++) {
		if (screen->backend->urgency(screen->backend) != URGENCY_WAITING)
			break;
		screen_vblank(screen, screen->tick + 1, false);
	}
}
