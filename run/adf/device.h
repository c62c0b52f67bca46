/* What the parts of the ADF device share. */
#ifndef RUN_ADF_DEVICE_H
#define RUN_ADF_DEVICE_H

#include <malidp-sim/adf_ioctl.h>

#include "driver/device.h"
#include "run/screen.h"

enum {
	ADF_N_INTERFACES = 2,
	ADF_MAX_NODES = 1 + ADF_N_INTERFACES + MAX_ENGINES,
	ADF_EVENT_RING = 4096, /* bytes that a file may have unread */
	ADF_LONG_QUEUE = 128,  /* steps, past which a call waits for the queue to move */
	ADF_MAX_STEPS = 192,   /* past which it is ENOMEM */
};

enum adf_node_kind {
	ADF_ON_DEVICE = 1 << 0,
	ADF_ON_DISPLAY = 1 << 1,
	ADF_ON_MEMORY = 1 << 2,
	ADF_ON_ENGINE = 1 << 3,
	ADF_ON_INTERFACES = ADF_ON_DISPLAY | ADF_ON_MEMORY,
};

struct adf_file {
	struct adf_file *next;
	struct adf_device *device;
	struct connection *connection;
	enum adf_node_kind kind;
	uint32_t id;		   /* of its interface or engine */
	bool wants[UINT8_MAX + 1]; /* by the type of event */
};

/* What any of the ioctls that post asks for, once it is in our memory. */
struct adf_request {
	struct adf_buffer_config buffers[CAPTURED_MAX_ENTRIES];
	uint32_t n_buffers;
	_Alignas(struct malidp_custom_data) uint8_t custom[ADF_MAX_CUSTOM_DATA_SIZE];
	size_t custom_size;
	uint32_t fence_type;
	uint64_t fence_address;
};

/* A post, with what it holds until it leaves the screen. Fds are ours, or -1. */
struct adf_post {
	struct adf_buffer_config entries[CAPTURED_MAX_ENTRIES]; /* with the judge's handles */
	struct bo *bos[CAPTURED_MAX_ENTRIES][ADF_MAX_PLANES];
	uint32_t n_entries;
	int acquire_fences[CAPTURED_MAX_ENTRIES];
	int32_t waits_for; /* the index of one of those, or -1 */
	int64_t waits_since_ns;
	int present_fence, release_fence, output_fence;
	size_t custom_size;
	struct malidp_custom_data *custom;
};

/* Something that the program has asked for, and that happens in its turn. */
struct adf_step {
	enum {
		STEP_POST,
		STEP_BLANK,
		STEP_UNBLANK,
		STEP_MODE,
	} kind;
	struct adf_post *post;
	struct drm_mode_modeinfo mode;
	struct call *call; /* that waits for it, or NULL */
	int64_t submit_ns;
};

struct adf_device {
	struct backend backend;
	struct node nodes[ADF_MAX_NODES];
	char paths[ADF_MAX_NODES][40];
	struct screen *screen;
	struct malidp_device *checker; /* it has the mode that the program set last */
	struct adf_file *files;

	/* As the program sees it. */
	uint8_t dpms;
	bool attached[MAX_ENGINES][ADF_N_INTERFACES];
	int output_fence; /* of the last write-back, until it is asked for; or -1 */

	struct adf_step steps[ADF_MAX_STEPS];
	uint32_t n_steps;

	/* As far as the steps have come. */
	bool lit;
	struct adf_post *current; /* on screen, or to be shown at ON; or NULL */
	uint64_t shown_serial;	  /* the latest among its snapshots, as last shown */
};

/* Each handles an ioctl. `arg` is the call's copy of its struct. */
typedef int adf_handler(struct adf_file *file, struct call *call, void *arg);

/* data.c */
adf_handler adf_get_device_data, adf_get_interface_data, adf_get_engine_data, adf_attach;

/* interface.c */
adf_handler adf_set_event, adf_blank, adf_set_mode, adf_alloc, adf_get_output_fence;
/* To each file that wants it, with the time of this vblank. */
void adf_send_event(const struct adf_device *device, uint8_t type);
int adf_hotplug(struct backend *backend);

/* request.c */
adf_handler adf_post_v1, adf_post_v2, adf_simple_post;

/* post.c */
/* Returns what the ioctl should. */
int adf_submit(struct adf_device *device, struct call *call, const struct adf_request *request);
/* For what the ADF core refuses, and no scene can say. The second reports it, and returns `err`. */
struct diagnostics *adf_begin_rejection(const struct adf_device *device);
int adf_reject(const struct adf_device *device, int err);
/* Returns 0, or the negative errno of a refusal, which it has reported. */
int adf_post_check(const struct adf_device *device, const struct adf_post *post);
/* Signals its fences. Takes NULL. */
void adf_post_destroy(struct adf_post *post);

/* queue.c */
/*
 * Takes the step over, and returns what its ioctl should. The caller has seen that there is room.
 */
int adf_queue(struct adf_device *device, struct adf_step step, struct call *call);
/* In the mode that the post is judged in. NULL if out of memory. */
struct captured_commit *adf_capture(const struct adf_post *post,
				    const struct drm_mode_modeinfo *mode);
struct captured_commit *adf_capture_scanout(const struct backend *backend, bool *is_console);
void adf_vblank(struct backend *backend, bool late);
enum urgency adf_urgency(const struct backend *backend);
void adf_queue_finish(struct adf_device *device);

#endif
