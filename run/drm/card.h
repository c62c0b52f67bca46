/*
 * A DRM device over the KMS driver: what the files of this folder share.
 *
 * As in the kernel, every change is a commit: the state is copied, changed, checked and swapped,
 * so a refusal changes nothing. A commit that passes then waits in a queue for its vblank.
 */
#ifndef RUN_DRM_CARD_H
#define RUN_DRM_CARD_H

#include <drm.h>

#include "kms/check.h"
#include "kms/object.h"
#include "run/screen.h"

enum {
	CARD_MAX_OBJECTS = 4096, /* framebuffers and blobs */
	CARD_MAX_HANDLES = 4096, /* of one file */
	CARD_MAX_BLOB_BYTES = 1 << 20,
	CARD_MAX_BLOB_TOTAL = 64 << 20,
	CARD_MAX_FLIPS = 64,	 /* commits that wait for the screen */
	CARD_EVENT_SPACE = 4096, /* bytes, for each file */
};

enum connector {
	CONNECTOR_WRITEBACK,
	CONNECTOR_DISPLAY,
	N_CONNECTORS,
};

/* A framebuffer or a blob. It keeps its id until its last holder lets go. */
struct card_object {
	uint32_t id, type; /* DRM_MODE_OBJECT_* */
	uint32_t refcount;
	struct card_file *owner; /* a holder; NULL for the card's own, or once removed */
	bool hidden;		 /* a framebuffer that was removed cannot be looked up */

	struct kms_fb fb;
	struct bo *bos[KMS_FB_SLOTS];
	struct snapshot *bytes; /* of a blob */
};

/* One open of the card. */
struct card_file {
	struct card *card;
	struct connection *connection;
	struct card_file *next;
	uint32_t magic;
	uint64_t realm; /* shared with the files that were opened while it was master */
	bool magic_used, was_master, universal_planes, atomic, writeback_connectors;
	size_t reserved;		      /* bytes of events that are still to be sent */
	struct bo *handles[CARD_MAX_HANDLES]; /* handle N is at N - 1 */
};

struct card_state {
	uint64_t planes[MAX_ENGINES][N_PLANE_PROPERTIES];
	struct card_object *fbs[MAX_ENGINES];
	struct card_object *mode, *ctm, *gamma_lut;
	bool active, vrr;
	bool attached[N_CONNECTORS];
	struct card_object *writeback; /* for one commit only */
};

/* A state on its way from a call to the screen. */
struct card_commit {
	struct card_state state;
	uint32_t flags; /* DRM_MODE_ATOMIC_* and DRM_MODE_PAGE_FLIP_EVENT */
	uint64_t user_data;
	bool touches_crtc;
	int in_fences[MAX_ENGINES]; /* or -1 */
	uint64_t out_fence_ptr, writeback_fence_ptr;
};

struct card_flip {
	struct card_commit commit; /* it holds its objects and its fences */
	struct call *call;	   /* that waits for it, or NULL */
	struct card_file *file;	   /* that gets its event, or NULL */
	int out_fence, writeback_fence;
	int64_t submit_ns;
};

/* A call or an event that waits for a vblank. */
struct card_waiter {
	struct card_waiter *next;
	struct card_file *file;
	struct call *call; /* NULL for an event */
	uint32_t event_type;
	uint64_t sequence, user_data;
	uint64_t since_tick;
};

struct card {
	struct backend backend;
	struct node nodes[4];
	struct screen *screen;
	struct malidp_device *checker;
	const struct product *product;

	struct card_file *files, *master;
	int32_t last_pid; /* of the last file to be closed */
	uint32_t last_magic;
	uint64_t last_realm;
	struct card_object *objects[CARD_MAX_OBJECTS]; /* from KMS_ID_FIRST_FREE */
	size_t blob_bytes;
	struct card_object *in_formats[MAX_ENGINES], *writeback_formats, *edid;
	uint16_t legacy_gamma[3][KMS_GAMMA_SIZE];

	struct card_state console; /* how each program finds it */
	struct card_state state;   /* after every commit so far */
	struct card_state shown;   /* on screen */
	uint64_t shown_serials[MAX_ENGINES][KMS_FB_SLOTS];
	struct card_flip flips[CARD_MAX_FLIPS];
	uint32_t n_flips;

	uint64_t sequence; /* vblanks while it was lit */
	int64_t sequence_ns;
	struct card_waiter *waiters;
	struct connection *crc_reader; /* or NULL */
	bool crc_auto;
	bool was_late; /* the vblank before this one */
};

/*
 * An ioctl. `arg` is its struct, which is copied back afterwards. It returns as node_ops.ioctl
 * does.
 */
typedef int card_ioctl_handler(struct card_file *file, struct call *call, void *arg);

/* ioctl.c */
int card_ioctl(void *opened, struct call *call);
void card_make_master(struct card_file *file);
/*
 * Reads as many of `*count` items as it can, sets `*count` to that, and returns why it stopped. The
 * kernel takes them one at a time, so a wrong item is met before a bad address that follows it.
 */
int card_read_list(struct call *call, uint64_t address, uint32_t *count, void *items,
		   size_t item_size);
/* Writes as many items as `*count` has room for or, if `whole`, all or none; then sets `*count`. */
int card_fill_list(struct call *call, uint64_t address, uint32_t *count, const void *items,
		   uint32_t n, size_t item_size, bool whole);

/* object.c. A new object has one holder: its owner, or else the caller. */
int card_object_create(struct card *card, uint32_t type, struct card_file *owner,
		       struct card_object **created);
int card_blob_create(struct card *card, struct card_file *owner, const void *data, size_t size,
		     struct card_object **blob);
struct card_object *card_object_find(const struct card *card, uint64_t id, uint32_t type);
void card_object_unref(struct card *card, struct card_object *object);
/* The DRM_MODE_OBJECT_* of any id, or 0. */
uint32_t card_object_type(const struct card *card, uint32_t id);
/* Makes `*to` a copy that holds its objects, and lets go of those that it had. */
void card_state_assign(struct card *card, struct card_state *to, const struct card_state *from);
card_ioctl_handler card_mode_createpropblob_ioctl, card_mode_destroypropblob_ioctl,
	card_mode_getpropblob_ioctl;

static inline uint32_t card_id_of(const struct card_object *object)
{
	return object ? object->id : 0;
}

static inline struct snapshot *card_blob_bytes(const struct card_object *blob)
{
	return blob ? blob->bytes : NULL;
}

/* buffer.c */
struct bo *card_lookup_bo(const struct card_file *file, uint32_t handle);
/* Gives the file a hold. Returns the handle, or a negative errno. */
int card_add_handle(struct card_file *file, struct bo *bo);
int card_mmap(void *opened, uint64_t offset, uint64_t size);
card_ioctl_handler card_mode_create_dumb_ioctl, card_mode_map_dumb_ioctl, card_gem_close_ioctl,
	card_prime_handle_to_fd_ioctl, card_prime_fd_to_handle_ioctl;

/* framebuffer.c */
int card_fb_create(struct card *card, struct card_file *owner, const struct kms_fb *fb,
		   struct bo *const bos[KMS_FB_SLOTS], struct card_object **object);
/* Turns off the planes that show it, and takes it from its owner. `call` may be NULL. */
int card_fb_remove(struct card *card, struct card_object *fb, struct call *call);
card_ioctl_handler card_mode_addfb_ioctl, card_mode_addfb2_ioctl, card_mode_rmfb_ioctl,
	card_mode_getfb_ioctl, card_mode_getfb2_ioctl, card_mode_dirtyfb_ioctl;

/* resource.c and property.c */
struct drm_mode_modeinfo card_mode(const struct card_state *state);
/* The number of the plane with an id, or -1. */
int32_t card_plane(const struct card *card, uint32_t id);
int card_list_properties(const struct card_file *file, struct call *call, uint32_t object,
			 uint64_t ids, uint64_t values, uint32_t *count);
/* The kind of an object that has properties, or 0. */
enum kms_owner card_owner(const struct card *card, uint32_t object);
/* Both return as a handler does, and leave the reason for a refusal with the judge. */
int card_set_property(struct card *card, struct call *call, struct card_commit *commit,
		      uint32_t object, uint32_t property, uint64_t value);
int card_check_mode(struct card *card, const struct drm_mode_modeinfo *mode);
card_ioctl_handler card_mode_getresources_ioctl, card_mode_getcrtc_ioctl,
	card_mode_getencoder_ioctl, card_mode_getconnector_ioctl, card_mode_getplaneresources_ioctl,
	card_mode_getplane_ioctl, card_mode_getproperty_ioctl, card_mode_obj_getproperties_ioctl;

/* commit.c */
/* A copy of the state to change, which holds nothing. It also starts the judge's new verdict. */
struct card_commit card_commit_begin(struct card *card, uint32_t flags);
void card_commit_show_fb(struct card_commit *commit, uint32_t plane, struct card_object *fb);
void card_commit_clear_plane(struct card_commit *commit, uint32_t plane);
/* Checks it and, unless it is a test, queues it. Returns as a handler does. */
int card_commit_submit(struct card_file *file, struct call *call, struct card_commit *commit);
/*
 * Ends a commit that the judge has a reason to refuse, and reports it. Returns the errno, negated.
 */
int card_commit_refuse(struct card *card, const struct card_commit *commit);
/* The planes and write-back of a state, with their bytes. NULL if out of memory. */
struct captured_commit *card_capture(const struct card *card, const struct card_state *state,
				     bool lit);

/* atomic.c and legacy.c */
card_ioctl_handler card_mode_atomic_ioctl, card_mode_obj_setproperty_ioctl,
	card_mode_setproperty_ioctl;
card_ioctl_handler card_mode_setcrtc_ioctl, card_mode_setplane_ioctl, card_mode_page_flip_ioctl,
	card_mode_getgamma_ioctl, card_mode_setgamma_ioctl, card_mode_cursor_ioctl;

/* flip.c */
/* Swaps in a state that has been checked. `file` and `call` may be NULL. */
int card_queue(struct card *card, struct card_file *file, struct call *call,
	       const struct card_commit *commit);
void card_vblank(struct backend *backend, bool late);
enum urgency card_urgency(const struct backend *backend);
/* Shows the console. */
void card_flips_start(struct card *card);
void card_flips_finish(struct card *card);

/* vblank.c */
bool card_reserve_event(struct card_file *file);
void card_send_event(struct card_file *file, uint32_t type, uint64_t user_data);
/* Ends the waits that are over: all of them if the screen is dark. */
void card_wake_waiters(struct card *card);
void card_forget_waiters(struct card_file *file);
card_ioctl_handler card_wait_vblank_ioctl, card_crtc_get_sequence_ioctl,
	card_crtc_queue_sequence_ioctl;

/* debugfs.c and blobs.c */
extern const struct node_ops card_state_ops, card_crc_control_ops, card_crc_data_ops;
void card_send_crc(const struct card *card);
int card_create_format_blobs(struct card *card);
/* Replaces the EDID blob with the current monitor's, if any. Returns 0 or a negative errno. */
int card_update_edid_blob(struct card *card);

#endif
