/*
 * The simulated Android Display Framework (ADF) device. This directory plays the part of the
 * kernel's ADF core, and adf/ holds the checks of Arm's driver. The device has these nodes:
 *
 *   /dev/adf0                    the device, which takes posts
 *   /dev/adf-interface0.0        the display interface: mode, DPMS state and events
 *   /dev/adf-interface0.1        the memory interface, for write-back
 *   /dev/adf-overlay-engine0.N   one node for each of the product's engines
 *
 * A post is ADF's counterpart of an atomic commit, but describes the whole screen. A post is
 * checked during its ioctl, and then waits in a queue with the requests to blank, to unblank and to
 * set the mode, so that all of them take effect in the order in which they were made:
 *
 *   adf_ioctl()                  device.c    finds the handler in the ioctl table
 *   adf_post_config_v2_ioctl()   request.c   copies the post from the program
 *   adf_submit()                 post.c      imports the fds, runs the checks, creates the fences
 *   adf_queue_command()          queue.c     queues the post
 *   adf_vblank()                 queue.c     waits for the acquire fences, gives the post to
 *                                            screen_show(), and signals fences and events
 *
 * Nothing here blocks. A handler that needs more of the program's memory returns CALL_AGAIN and is
 * restarted, and an ioctl that would sleep in the kernel returns CALL_PARKED; see run/call.h.
 */
#ifndef RUN_ADF_DEVICE_H
#define RUN_ADF_DEVICE_H

#include <malidp-sim/adf_ioctl.h>

#include "driver/device.h"
#include "run/screen.h"

enum {
	ADF_N_INTERFACES = 2,
	ADF_MAX_NODES = 1 + ADF_N_INTERFACES + MAX_ENGINES,
	/* The most bytes of unread events that an open ADF file may have. */
	ADF_EVENT_RING = 4096,
	/* An ADF post's ioctl blocks while this many commands are ahead of it in the queue. */
	ADF_LONG_QUEUE = 128,
	/*
	 * With this many ADF commands (posts, DPMS and mode changes) queued, another gives ENOMEM.
	 */
	ADF_MAX_COMMANDS = 192,
};

/* The kinds of ADF node, as bits, so that an ioctl can list the nodes on which it is valid. */
enum adf_node_kind {
	ADF_ON_DEVICE = 1 << 0,
	ADF_ON_DISPLAY = 1 << 1,
	ADF_ON_MEMORY = 1 << 2,
	ADF_ON_ENGINE = 1 << 3,
	ADF_ON_INTERFACES = ADF_ON_DISPLAY | ADF_ON_MEMORY,
};

/* One open file of any of the ADF nodes. */
struct adf_file {
	struct adf_file *next;
	struct adf_device *device;
	struct connection *connection;
	enum adf_node_kind kind;
	uint32_t id; /* The id of the interface or overlay engine whose node was opened. */
	/* Whether the file has enabled each type of event with ADF_SET_EVENT. */
	bool event_enabled[UINT8_MAX + 1];
};

/*
 * The arguments of any of the four ioctls that submit an ADF post, after they have been copied from
 * the program.
 */
struct adf_request {
	struct adf_buffer_config buffers[CAPTURED_MAX_ENTRIES];
	uint32_t n_buffers;
	_Alignas(struct malidp_custom_data) uint8_t custom[ADF_MAX_CUSTOM_DATA_SIZE];
	size_t custom_size;
	uint32_t fence_type; /* The ADF_COMPLETE_FENCE_* type that the program asked for. */
	/* The address in the program at which to store the fd of the ADF post's complete fence. */
	uint64_t fence_address;
};

/*
 * An imported ADF post, which lives until it leaves the screen. A post has references to its buffer
 * objects, and owns its custom data and its fence fds. A fence that is absent is -1.
 */
struct adf_post {
	/*
	 * The ADF post's buffers. In place of the program's fds, they have the buffer handles of
	 * the device that checks posts.
	 */
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES];
	struct bo *bos[CAPTURED_MAX_ENTRIES][ADF_MAX_PLANES];
	uint32_t n_entries;
	int acquire_fences[CAPTURED_MAX_ENTRIES];
	int32_t awaited_fence; /* The index of the acquire fence that is being waited for, or -1. */
	int64_t awaited_since_ns;
	int present_fence, release_fence, output_fence;
	size_t custom_size;
	struct malidp_custom_data *custom;
};

/* An ADF post, a change of DPMS state or a change of mode that is waiting in the device's queue. */
struct adf_command {
	enum {
		ADF_COMMAND_POST,
		ADF_COMMAND_BLANK,
		ADF_COMMAND_UNBLANK,
		ADF_COMMAND_SET_MODE,
	} kind;
	/* The ADF post that an ADF_COMMAND_POST owns, or NULL. */
	struct adf_post *post;
	struct drm_mode_modeinfo mode; /* The new mode of an ADF_COMMAND_SET_MODE. */
	/* The ioctl that is blocked until this ADF command has run, or NULL. */
	struct call *call;
	int64_t submit_ns;
};

struct adf_device {
	struct backend backend;
	struct node nodes[ADF_MAX_NODES];
	char paths[ADF_MAX_NODES][40];
	struct screen *screen;
	/*
	 * The simulated device that checks ADF posts, which belongs to the screen. It has the mode
	 * that the program set last.
	 */
	struct malidp_device *checker;
	struct adf_file *files;

	/* The DPMS state that the program set last, which may still be waiting in the queue. */
	uint8_t dpms;
	bool attached[MAX_ENGINES][ADF_N_INTERFACES];
	/* The fence of the latest write-back until the program fetches it, and otherwise -1. */
	int output_fence;

	/* The queue of ADF posts, DPMS changes and mode changes, oldest first. */
	struct adf_command commands[ADF_MAX_COMMANDS];
	uint32_t n_commands;

	/* Whether the display is unblanked, leaving aside any DPMS change that is still queued. */
	bool active;
	/*
	 * The ADF post that is on screen, or that will appear on unblanking, or NULL. The device
	 * owns it.
	 */
	struct adf_post *current;
	/*
	 * The highest serial number among the buffer snapshots of the ADF post on screen, when that
	 * post was last scanned out.
	 */
	uint64_t scanout_serial;
};

/*
 * The handler of the ioctl ADF_FOO is named adf_foo_ioctl(). `arg` is a copy of the ioctl's struct,
 * which the handler must write back if it has results. A handler returns 0, a negative errno,
 * CALL_AGAIN or CALL_PARKED. The ioctl table is in device.c.
 */
typedef int adf_ioctl_handler(struct adf_file *file, struct call *call, void *arg);

/*
 * data.c describes the ADF device, its interfaces and its overlay engines, and tracks which engines
 * are attached to which interfaces.
 */

adf_ioctl_handler adf_get_device_data_ioctl;
adf_ioctl_handler adf_get_interface_data_ioctl;
adf_ioctl_handler adf_get_overlay_engine_data_ioctl;
adf_ioctl_handler adf_attach_ioctl;
adf_ioctl_handler adf_detach_ioctl;

/* interface.c has ADF's events, and the other ioctls on ADF interfaces. */

/* Sends a vsync or flip event, with the current vblank's time, to each file that has enabled it. */
void adf_send_event(const struct adf_device *device, uint8_t type);
/* Sends a hotplug event to each file that has enabled hotplug events. Always returns 0. */
int adf_hotplug(struct backend *backend);
adf_ioctl_handler adf_set_event_ioctl;
adf_ioctl_handler adf_blank_ioctl;
adf_ioctl_handler adf_set_mode_ioctl;
adf_ioctl_handler adf_simple_buffer_alloc_ioctl;
adf_ioctl_handler adf_get_output_fence_ioctl;

/* request.c has the ioctls that submit an ADF post. */

adf_ioctl_handler adf_post_config_ioctl;
adf_ioctl_handler adf_post_config_v2_ioctl;
adf_ioctl_handler adf_simple_post_config_ioctl;
adf_ioctl_handler adf_simple_post_config_v2_ioctl;

/* post.c imports and checks ADF posts. */

/*
 * Imports and checks an ADF post, and queues it if it passes. The caller keeps `request`. Returns
 * the ioctl's result: 0, a negative errno, CALL_AGAIN or CALL_PARKED.
 */
int adf_submit(struct adf_device *device, struct call *call, const struct adf_request *request);
/*
 * Starts rejecting an ioctl on behalf of the ADF core rather than the driver. Returns the emptied
 * list of diagnostics, to which the caller adds the reason before it calls adf_reject().
 */
struct diagnostics *adf_begin_rejection(const struct adf_device *device);
/*
 * Reports the rejection that adf_begin_rejection() started, and returns `err`. The rejection is not
 * recorded, because the scene format has no way to express it.
 */
int adf_reject(const struct adf_device *device, int err);
/*
 * Runs the driver's checks on an ADF post, and reports any rejection. Returns 0 or a negative
 * errno.
 */
int adf_post_check(const struct adf_device *device, const struct adf_post *post);
/* Signals an ADF post's remaining fences, unrefs its buffers and frees it. `post` may be NULL. */
void adf_post_destroy(struct adf_post *post);

/* queue.c queues ADF posts, DPMS changes and mode changes, and runs them at vblanks. */

/*
 * Queues an ADF post, DPMS change or mode change, and takes ownership of the command's post. The
 * queue must have room. Returns 0, or CALL_PARKED if the ioctl blocks, in which case the queue
 * replies to `call` later.
 */
int adf_queue_command(struct adf_device *device, struct adf_command command, struct call *call);
/*
 * Captures an ADF post with snapshots of its buffers. `mode` is the display mode that the post was
 * checked in. The caller owns the captured commit, which is NULL if memory runs out.
 */
struct captured_commit *adf_capture(const struct adf_post *post,
				    const struct drm_mode_modeinfo *mode);
/* Captures what is being scanned out, for the `capture` operation of struct backend. */
struct captured_commit *adf_capture_scanout(const struct backend *backend, bool *is_console);
/*
 * Handles one vblank: runs the queued ADF commands that are ready, and sends the flip and vsync
 * events.
 */
void adf_vblank(struct backend *backend, bool late);
enum urgency adf_urgency(const struct backend *backend);
/* Destroys the ADF post on screen and the queued posts, and replies to every blocked ioctl. */
void adf_queue_finish(struct adf_device *device);

#endif
