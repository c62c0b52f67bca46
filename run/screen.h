/*
 * The screen behind a simulated device. It keeps the time of vblanks, draws the commits that the
 * backend scans out, decides which of them are frames of the program's, and tells its listeners.
 */
#ifndef RUN_SCREEN_H
#define RUN_SCREEN_H

#include "run/backend.h"
#include "run/loop.h"
#include "run/monitor.h"
#include "scene/scene.h"

enum {
	SCREEN_MAX_DEFERRED = 64
};

/* Why the backend is showing a commit, which decides whether the commit counts as a frame. */
enum frame_kind {
	/* The program shows something new, which is always a frame. */
	FRAME_OWN,
	/* A buffer on screen was written to, which is a frame only if the picture has changed. */
	FRAME_CHANGED,
	/*
	 * The commit only removes planes, as a program does while it exits. The screen defers the
	 * commit, and makes a frame of it only if another frame follows.
	 */
	FRAME_REMOVAL,
};

/*
 * A listener hears of what the program does, in order. Any of its callbacks may be NULL. An outcome
 * is valid only during the call; to keep a captured commit, take a reference.
 */
struct screen_listener {
	/* The program has shown a frame. Frames and recordable rejections share outcome->index. */
	void (*frame)(void *context, struct captured_commit *captured,
		      const struct outcome *outcome);
	/*
	 * The device has rejected a commit or another ioctl. `captured` is NULL if the rejection
	 * cannot be recorded, because the scene format has no way to express it.
	 */
	void (*rejection)(void *context, struct captured_commit *captured,
			  const struct outcome *outcome);
	/* The device has checked a TEST_ONLY commit, which may have passed or failed. */
	void (*test_only)(void *context, const struct outcome *outcome);
	/* A commit is being scanned out, even if it is the console's or a deferred removal. */
	void (*scanout)(void *context, struct captured_commit *captured);
	void *context;
	struct screen_listener *next;
};

/* Before screen_start(), a screen has its clock and perhaps listeners, and is otherwise zero. */
struct screen {
	const struct loop_clock *clock;
	struct backend
		*backend;    /* The backend sets this pointer to itself, and the screen owns it. */
	struct bo_pool pool; /* The program's buffers, and the device that checks its commits. */
	struct monitor monitor;
	/* The fastest pixel clock that a mode may have, which is at least that of any listed mode.
	 */
	uint32_t max_clock_khz;
	bool fast;  /* True under --fast, where vblanks need not wait for real time. */
	bool muted; /* If this is set, listeners hear only of scanout, and no frames are counted. */

	/*
	 * A tick is one refresh period, counted even while the CRTC is off. Ticks lie on a grid
	 * that restarts at each change of mode. Their times are the clock's, but under --fast they
	 * run ahead of the clock.
	 */
	struct drm_mode_modeinfo mode;
	uint64_t tick, grid_tick;
	int64_t tick_ns, grid_ns;

	uint32_t crc; /* The CRC of the picture that is being scanned out. */
	uint64_t n_frames;
	bool out_of_memory;

	/* The plane removals that are not frames yet, and when the oldest of them was shown. */
	struct captured_commit *deferred[SCREEN_MAX_DEFERRED];
	uint32_t n_deferred;
	int64_t deferred_since_ns;

	/* The remaining fields are private to screen.c. */
	struct screen_listener *listeners;
	struct commit_player main;  /* The player of the program's frames, with their timing. */
	struct commit_player spare; /* The player of commits that may not become frames. */
	uint32_t next_index;	    /* The index of the next frame or recordable rejection. */
	uint64_t first_tick;	    /* The tick of the first frame in the main player's mode. */
	uint64_t dirty_tick, polled_tick;
};

struct screen_options {
	const struct scene *settings; /* A scene with no posts, for its device and memory. */
	/* The monitor's modes, as monitor_init() takes them. */
	const struct drm_mode_modeinfo *modes;
	uint32_t n_modes;
	uint32_t n_threads;
	bool fast;
};

/* Creates a device with a scene's device and memory settings. The caller destroys the device. */
struct malidp_device *screen_create_device(const struct scene *settings, struct error *error);

/* Starts the screen in the monitor's preferred mode. Call screen_finish() even if this fails. */
bool screen_start(struct screen *screen, const struct screen_options *options, struct error *error);
/* Destroys the backend and the devices. Removals that are still deferred never become frames. */
void screen_finish(struct screen *screen);
/* Appends a listener, which must outlive the screen. Listeners are called in this order. */
void screen_add_listener(struct screen *screen, struct screen_listener *listener);
/* Copies in another monitor and tells the backend. Scanout goes on in the current mode. */
void screen_set_monitor(struct screen *screen, const struct monitor *monitor);

/* Returns the time at which a tick is due. */
int64_t screen_tick_ns(const struct screen *screen, uint64_t tick);
/* Advances to a later tick, and gives the backend its vblank. */
void screen_vblank(struct screen *screen, uint64_t tick, bool late);
/* Makes frames of the deferred plane removals. */
void screen_flush_deferred(struct screen *screen);

/*
 * Scans out a commit: switches to its mode, draws it and performs its write-back. This takes
 * ownership of `captured`, and NULL means that capturing the commit ran out of memory.
 */
void screen_show(struct screen *screen, struct captured_commit *captured, enum frame_kind kind);
/*
 * Reports the rejection whose diagnostics are in the checker. This takes ownership of `captured`,
 * which is NULL if the rejection cannot be recorded.
 */
void screen_report_rejection(struct screen *screen, struct captured_commit *captured);
/* Reports the TEST_ONLY commit whose diagnostics are in the checker. */
void screen_report_test(struct screen *screen);

/*
 * Returns whether the backend should look for writes to the scanout buffers at this tick. It should
 * do so at every vblank soon after a change, and a few times a second otherwise.
 */
bool screen_should_poll_buffers(struct screen *screen);
/* Notes that the program is likely to write to a scanout buffer soon. */
void screen_mark_dirty(struct screen *screen);

#endif
