/*
 * The screen behind a simulated device: its vblanks, and which of the things that appear on it are
 * the program's own frames. A back end (run/drm/, run/adf/) serves the nodes and uses this.
 */
#ifndef RUN_SCREEN_H
#define RUN_SCREEN_H

#include "run/captured_commit.h"
#include "run/node.h"
#include "util/clock.h"

enum {
	SCREEN_MAX_MODES = 60,
	SCREEN_MAX_DEFERRED = 64,
};

enum frame_kind {
	FRAME_OWN,     /* the program shows something new */
	FRAME_CHANGED, /* a buffer on screen was written to, which counts if it shows */
	FRAME_REMOVAL, /* it only takes away, which counts if another frame follows */
};

/* Told of what the program did, in order. An outcome lasts only for the call. */
struct screen_listener {
	/* A frame of the program's, or a refusal that a scene can say. */
	void (*post)(void *context, struct captured_commit *captured,
		     const struct outcome *outcome);
	/* A refusal that no scene can say; or, with `test`, any TEST_ONLY commit. */
	void (*verdict)(void *context, const struct outcome *outcome, bool test);
	/* Whatever is on screen now, the program's or not. */
	void (*shown)(void *context, struct captured_commit *captured);
	void *context;
};

struct screen {
	struct bo_pool pool;				  /* a back end may set its judge's mode */
	struct drm_mode_modeinfo modes[SCREEN_MAX_MODES]; /* the first is preferred */
	uint32_t n_modes;
	bool fast;

	/* Vblanks lie on a grid that starts again at each change of mode. */
	struct drm_mode_modeinfo mode;
	uint64_t tick, grid_tick;
	int64_t tick_ns, grid_ns; /* of CLOCK_MONOTONIC; with `fast`, only at the start */

	uint32_t crc; /* of what is on screen */
	bool out_of_memory;

	/* The rest is the screen's own. */
	struct screen_listener listener;
	struct commit_player main, spare; /* the first sees only the program's frames */
	struct captured_commit *deferred[SCREEN_MAX_DEFERRED];
	uint32_t n_deferred;
	uint64_t n_frames;
	uint64_t first_tick; /* of the first frame in the main player's mode */
	uint64_t changed_tick, looked_tick;
};

enum urgency {
	URGENCY_IDLE,
	URGENCY_PACED,	 /* vblanks are wanted at their real rate */
	URGENCY_WAITING, /* the program waits for the next one */
};

struct backend {
	const struct node *nodes;
	size_t n_nodes;
	/* At each tick. One that is `late` has passed already: it counts, but shows nothing new. */
	void (*vblank)(struct backend *backend, bool late);
	enum urgency (*urgency)(const struct backend *backend);
	/* After every file has been closed. */
	void (*destroy)(struct backend *backend);
};

/*
 * The caller has filled in the judge, the two players' devices, the modes, `fast` and the listener.
 */
void screen_start(struct screen *screen);
/* Destroys the three devices. Removals that are still held were the program's teardown. */
void screen_finish(struct screen *screen);

/* When a tick is due on the grid. */
int64_t screen_tick_ns(const struct screen *screen, uint64_t tick);
/* Moves on to a tick. The caller then tells the back end. */
void screen_advance(struct screen *screen, uint64_t tick);

/* Both drop the caller's hold on the shot, and take NULL as lack of memory. */
/* Draws it now, writes back, and goes over to its mode. */
void screen_show(struct screen *screen, struct captured_commit *captured, enum frame_kind kind);
/* The judge has just refused something. Without a shot it is only reported. */
void screen_report_rejection(struct screen *screen, struct captured_commit *captured);
/* The judge has just answered a TEST_ONLY commit. */
void screen_report_test(struct screen *screen);
/* Makes frames of the removals that are held. */
void screen_flush_deferred(struct screen *screen);

/*
 * Whether to look for writes to the buffers on screen at this tick: always just after a change,
 * and a few times a second otherwise. screen_mark_dirty() says that one is likely.
 */
bool screen_should_poll_buffers(struct screen *screen);
void screen_mark_dirty(struct screen *screen);

#endif
