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
	/* The program's commit shows something new, which always counts as a frame. */
	FRAME_OWN,
	/*
	 * The program wrote to a buffer on screen, which counts as a new frame only if the picture
	 * has changed.
	 */
	FRAME_CHANGED,
	/*
	 * The commit only removes planes, as a program does while it exits. The screen defers the
	 * commit, and makes a frame of it only if another frame follows.
	 */
	FRAME_REMOVAL,
};

/*
 * A screen listener is told, in order, of the program's frames, rejected commits and test commits.
 * Any of its callbacks may be NULL. An `outcome` is valid only during the callback; to keep a
 * captured commit, take a reference.
 */
struct screen_listener {
	/*
	 * The program has shown a frame. outcome->index numbers frames and the rejected commits
	 * that can be recorded in a single sequence.
	 */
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
	/*
	 * A commit is being scanned out. This is also called for the console's commit, and for one
	 * that only removes planes and does not count as a frame yet.
	 */
	void (*scanout)(void *context, struct captured_commit *captured);
	void *context;
	struct screen_listener *next;
};

/*
 * Before screen_start(), a struct screen has its clock and perhaps its listeners set, and every
 * other field zero.
 */
struct screen {
	const struct loop_clock *clock;
	struct backend
		/*
		 * The DRM or ADF backend, which stores itself here when it is created. The screen
		 * owns it.
		 */
		*backend;
	/* The program's buffer objects, and the simulated device that checks its commits. */
	struct bo_pool pool;
	struct monitor monitor;
	/* The fastest pixel clock that a mode may have, which is at least that of any listed mode.
	 */
	uint32_t max_clock_khz;
	bool fast; /* True under --fast, where vblanks need not wait for real time. */
	/*
	 * If this is set, the screen's listeners get only their `scanout` callback, and no frames
	 * are counted.
	 */
	bool muted;

	/*
	 * A tick is one refresh period, counted even while the CRTC is off. Ticks are evenly spaced
	 * from the last change of mode. Their times follow the screen's clock, but under --fast
	 * they run ahead of it.
	 */
	struct drm_mode_modeinfo mode;
	uint64_t tick, grid_tick;
	int64_t tick_ns, grid_ns;

	uint32_t crc; /* The CRC of the picture that is being scanned out. */
	uint64_t n_frames;
	bool out_of_memory;

	/*
	 * The commits that only removed planes and do not count as frames yet, and when the oldest
	 * of them was shown.
	 */
	struct captured_commit *deferred[SCREEN_MAX_DEFERRED];
	uint32_t n_deferred;
	int64_t deferred_since_ns;

	/* The remaining fields are private to screen.c. */
	struct screen_listener *listeners;
	/* Draws the program's frames, each at its simulated time. */
	struct commit_player main;
	struct commit_player spare; /* Draws the commits that may not count as frames. */
	/* The number that the next frame, or rejected commit that can be recorded, will get. */
	uint32_t next_index;
	/*
	 * The number of the refresh period in which the first frame in the mode of `main` was
	 * shown.
	 */
	uint64_t first_tick;
	uint64_t dirty_tick, polled_tick;
};

struct screen_options {
	/* A scene that has no posts, and only supplies the device and memory settings. */
	const struct scene *settings;
	/* The simulated monitor's display modes, as monitor_init() takes them. */
	const struct drm_mode_modeinfo *modes;
	uint32_t n_modes;
	uint32_t n_threads;
	bool fast;
};

/* Creates a device with a scene's device and memory settings. The caller destroys the device. */
struct malidp_device *screen_create_device(const struct scene *settings, struct error *error);

/* Starts the screen in the monitor's preferred mode. Call screen_finish() even if this fails. */
bool screen_start(struct screen *screen, const struct screen_options *options, struct error *error);
/*
 * Destroys the screen's backend and its simulated devices. Commits that only removed planes, and
 * have not been counted as frames yet, never will be.
 */
void screen_finish(struct screen *screen);
/*
 * Adds a listener, which must outlive the screen. Listeners are called in the order in which they
 * were added.
 */
void screen_add_listener(struct screen *screen, struct screen_listener *listener);
/*
 * Replaces the screen's monitor with a copy of `monitor`, and tells the backend. Scanout goes on in
 * the current mode.
 */
void screen_set_monitor(struct screen *screen, const struct monitor *monitor);

/* Returns the time at which the vblank of refresh period number `tick` is due. */
int64_t screen_tick_ns(const struct screen *screen, uint64_t tick);
/* Advances the screen to a later refresh period, `tick`, and runs the backend's vblank handler. */
void screen_vblank(struct screen *screen, uint64_t tick, bool late);
/* Counts as frames the commits that were held back because they only removed planes. */
void screen_flush_deferred(struct screen *screen);

/*
 * Scans out a commit: switches to its mode, draws it and performs its write-back. This takes
 * ownership of `captured`, and NULL means that capturing the commit ran out of memory.
 */
void screen_show(struct screen *screen, struct captured_commit *captured, enum frame_kind kind);
/*
 * Tells the screen's listeners of the commit or ioctl that has just been rejected, with its
 * diagnostics. This takes ownership of `captured`, which is NULL if the rejection cannot be
 * recorded.
 */
void screen_report_rejection(struct screen *screen, struct captured_commit *captured);
/*
 * Tells the screen's listeners of the TEST_ONLY commit that has just been checked, with its
 * diagnostics.
 */
void screen_report_test(struct screen *screen);

/*
 * Returns whether the backend should look for writes to the scanout buffers at this vblank. It
 * should do so at every vblank soon after a change, and a few times a second otherwise.
 */
bool screen_should_poll_buffers(struct screen *screen);
/* Notes that the program is likely to write to a scanout buffer soon. */
void screen_mark_dirty(struct screen *screen);

#endif
