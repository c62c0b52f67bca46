/*
 * The simulated DRM device, /dev/dri/card0. This directory plays the part of the kernel's DRM core,
 * and kms/ holds the checks of the mali-dp driver. The device's KMS objects are fixed:
 *
 *   planes --> CRTC --+--> encoder --> HDMI-A-1 connector
 *                     +--> encoder --> Writeback-1 connector
 *
 * Each of the product's engines is a plane, and plane 0 is the primary plane. kms/object.h gives
 * the ids of these objects and of their properties. Programs create the framebuffers and blobs.
 *
 * As in the kernel, every change of state is an atomic commit, and the legacy ioctls only build
 * one. A commit works on a copy of the state, so a rejected commit changes nothing:
 *
 *   card_ioctl()            ioctl.c      finds the handler in the ioctl table
 *   card_commit_begin()     commit.c     copies card->state
 *   card_set_property()     property.c   changes the copy
 *   card_commit_submit()    commit.c     runs the core's checks and the driver's
 *   card_queue_commit()     flip.c       makes the copy card->state, and queues a flip
 *   card_vblank()           flip.c       makes the oldest flip card->scanout, gives it to
 *                                        screen_show(), and sends its event and fences
 *
 * Nothing here blocks. A handler that needs more of the program's memory returns CALL_AGAIN and is
 * restarted, and an ioctl that would sleep in the kernel returns CALL_PARKED; see run/call.h.
 * Unless its comment says otherwise, a function that returns int returns 0 or a negative errno.
 */
#ifndef RUN_DRM_CARD_H
#define RUN_DRM_CARD_H

#include <drm.h>

#include "kms/check.h"
#include "kms/object.h"
#include "run/screen.h"

enum {
	CARD_PRIMARY = 0,	 /* The index of the primary plane. */
	CARD_MAX_OBJECTS = 4096, /* The limit on framebuffers and blobs, taken together. */
	CARD_MAX_HANDLES = 4096, /* The limit on GEM handles in one open file. */
	CARD_MAX_BLOB_BYTES = 1 << 20,
	CARD_MAX_BLOB_TOTAL = 64 << 20,
	CARD_MAX_FLIPS = 64, /* The limit on commits that are waiting for a vblank. */
	/* The most bytes of pending and unread events that a DRM file may have. */
	CARD_EVENT_SPACE = 4096,
};

enum connector {
	CONNECTOR_WRITEBACK,
	CONNECTOR_DISPLAY,
	N_CONNECTORS,
};

/* A framebuffer or a property blob, which keeps its object id until its last reference is gone. */
struct card_object {
	uint32_t id;
	uint32_t type; /* The object type: DRM_MODE_OBJECT_FB or DRM_MODE_OBJECT_BLOB. */
	uint32_t refcount;
	/*
	 * The DRM file that created this framebuffer or blob and has a reference to it. The owner
	 * is NULL if the card created the object, or if the file has removed or destroyed the
	 * object.
	 */
	struct card_file *owner;
	bool removed; /* True after RMFB, when looking up the framebuffer's id fails. */

	/* A framebuffer's layout, and a reference to the buffer object of each of its planes. */
	struct kms_fb fb;
	struct bo *bos[KMS_FB_SLOTS];

	struct snapshot *bytes; /* A reference to a blob's data, or NULL for a framebuffer. */
};

/* One open file of the card, like the kernel's struct drm_file. */
struct card_file {
	struct card *card;
	struct connection *connection;
	struct card_file *next;

	/*
	 * A reference to the DRM master that this file created or, if it created none, to the
	 * master that was current when the file was opened.
	 */
	struct drm_master *master;
	/*
	 * Whether this file created the DRM master that it refers to, which may no longer be the
	 * current master.
	 */
	bool is_master;
	uint32_t magic; /* The file's token from GET_MAGIC, or 0 if it has not asked for one. */
	/* Whether AUTH_MAGIC has accepted the file's magic token, which it does only once. */
	bool magic_used;

	/* The capabilities that the file has enabled with SET_CLIENT_CAP. */
	bool universal_planes, atomic, writeback_connectors;
	/* The bytes of the file's event space that are reserved for DRM events not yet sent. */
	size_t reserved_event_bytes;
	/* The file's references to buffer objects. GEM handle N is at index N - 1. */
	struct bo *handles[CARD_MAX_HANDLES];
};

/*
 * The atomic state of all of the planes, the CRTC and the connectors. A state has references to its
 * framebuffers and blobs only if it was filled in by card_state_assign().
 */
struct card_state {
	uint64_t planes[MAX_ENGINES][N_PLANE_PROPERTIES];
	struct card_object *fbs[MAX_ENGINES];
	struct card_object *mode, *ctm, *gamma_lut;
	bool active, vrr;
	bool attached[N_CONNECTORS];   /* Whether each connector's CRTC_ID is set. */
	struct card_object *writeback; /* The write-back framebuffer, which lasts for one commit. */
};

/*
 * An atomic commit, like the kernel's struct drm_atomic_state. Until a commit is queued, it only
 * borrows its objects and its in-fences, so abandoning a commit needs no cleanup.
 */
struct card_commit {
	struct card_state state;
	uint32_t flags; /* A mask of the DRM_MODE_ATOMIC_* flags and DRM_MODE_PAGE_FLIP_EVENT. */
	uint64_t user_data;
	bool touches_crtc; /* Whether the commit affects the CRTC, and so must wait for a vblank. */
	int in_fences[MAX_ENGINES]; /* Each plane's IN_FENCE_FD, or -1 if the plane has none. */
	/* The addresses at which the program wants its out-fences, or 0 for no fence. */
	uint64_t out_fence_ptr, writeback_fence_ptr;
};

/* A commit that has passed its checks and is waiting for a vblank. */
struct card_flip {
	/*
	 * The flip's copy of the commit, which has references to its framebuffers and blobs and
	 * owns its fence fds.
	 */
	struct card_commit commit;
	struct call *call;	/* The blocking ioctl that waits for the flip, or NULL. */
	struct card_file *file; /* The file that gets the page-flip event, or NULL. */
	/* The fences that signal when the flip completes. Each is -1 if it was not requested. */
	int out_fence, writeback_fence;
	int64_t submit_ns;
};

/* A blocking WAIT_VBLANK ioctl, or a queued event, that is waiting for a vblank. */
struct card_waiter {
	struct card_waiter *next;
	struct card_file *file;
	/* The blocked WAIT_VBLANK ioctl, or NULL if the wait is for sending an event. */
	struct call *call;
	uint32_t event_type;
	uint64_t sequence, user_data;
	uint64_t since_tick;
};

/* The DRM device, like the kernel's struct drm_device. */
struct card {
	struct backend backend;
	struct node nodes[4];
	struct screen *screen;
	/* The simulated device that checks commits, which belongs to the screen. */
	struct malidp_device *checker;
	const struct product *product;

	struct card_file *files;
	struct drm_master *master; /* The current DRM master, or NULL. This is not a reference. */
	/* The pid of the process that had opened the most recently closed DRM file. */
	int32_t last_closed_pid;
	uint32_t last_magic;
	/* The framebuffers and blobs, indexed by object id minus KMS_ID_FIRST_FREE. */
	struct card_object *objects[CARD_MAX_OBJECTS];
	size_t blob_bytes;
	struct card_object *in_formats[MAX_ENGINES], *writeback_formats, *edid;
	uint16_t legacy_gamma[3][KMS_GAMMA_SIZE];

	/* The KMS state in which each new program finds the card. */
	struct card_state console;
	/* The KMS state after all accepted commits, queued ones included. */
	struct card_state state;
	struct card_state scanout; /* The KMS state that is being scanned out. */
	/*
	 * For each buffer on screen, the serial number of the snapshot of its bytes that is being
	 * scanned out, or 0.
	 */
	uint64_t scanout_serials[MAX_ENGINES][KMS_FB_SLOTS];
	/* The accepted commits that wait for a vblank, oldest first. */
	struct card_flip flips[CARD_MAX_FLIPS];
	uint32_t n_flips;

	uint64_t sequence; /* The vblank counter, which stops while the CRTC is inactive. */
	/* The time of the last vblank that advanced the vblank counter. */
	int64_t sequence_ns;
	struct card_waiter *waiters;
	struct connection *crc_reader; /* The open file of debugfs's crc/data, or NULL. */
	bool crc_auto;		       /* Whether the CRC source is "auto" rather than "none". */
	/* Whether the previous vblank was delivered late, because the simulator was held up. */
	bool was_late;
};

/*
 * The handler of DRM_IOCTL_FOO is named card_foo_ioctl(). `arg` is a copy of the ioctl's struct,
 * which card_ioctl() copies back to the program. A handler returns 0, a negative errno, CALL_AGAIN
 * or CALL_PARKED.
 */
typedef int card_ioctl_handler(struct card_file *file, struct call *call, void *arg);

/* ioctl.c has the ioctl table. */

/* Runs one ioctl on `opened`, which is a struct card_file. Returns the handler's result. */
int card_ioctl(void *opened, struct call *call);

/* auth.c has the DRM master and authentication. */

/* Puts a new file under the current DRM master, or makes the file master if there is none. */
int card_master_open(struct card_file *file);
/* Unrefs a closing file's DRM master. If the file was master, the card is left with no master. */
void card_master_release(struct card_file *file);
bool card_is_current_master(const struct card_file *file);
card_ioctl_handler card_get_magic_ioctl;
card_ioctl_handler card_auth_magic_ioctl;
card_ioctl_handler card_set_master_ioctl;
card_ioctl_handler card_drop_master_ioctl;

/* list.c copies arrays from and to the program's memory. */

/*
 * Reads up to `*count` items from the program, and sets `*count` to the number that were read.
 * Returns 0, or the errno or CALL_AGAIN that stopped the reading. The kernel reads such items one
 * at a time, so callers must check the items that were read before they return the errno.
 */
int card_read_list(struct call *call, uint64_t address, uint32_t *count, void *items,
		   size_t item_size);
/* Writes as many of `n` items as fit in a program's array of `*count`, and sets `*count` to n. */
int card_write_list(struct call *call, uint64_t address, uint32_t *count, const void *items,
		    uint32_t n, size_t item_size);
/* Works like card_write_list(), but writes no items unless all of them fit. */
int card_write_whole_list(struct call *call, uint64_t address, uint32_t *count, const void *items,
			  uint32_t n, size_t item_size);

/* object.c has object ids, reference counts and property blobs. */

/*
 * Creates an empty framebuffer or blob with the lowest free id. The object's one reference belongs
 * to `owner`, or to the caller if `owner` is NULL.
 */
int card_object_create(struct card *card, uint32_t type, struct card_file *owner,
		       struct card_object **created);
/* Creates a blob from a copy of `data`. Its reference belongs to `owner`, or else to the caller. */
int card_blob_create(struct card *card, struct card_file *owner, const void *data, size_t size,
		     struct card_object **blob);
/* Looks up a framebuffer or a blob, without adding a reference. Returns NULL if there is none. */
struct card_object *card_object_find(const struct card *card, uint64_t id, uint32_t type);
/* Removes a reference, and frees the object if it was the last one. `object` may be NULL. */
void card_object_unref(struct card *card, struct card_object *object);
/* Returns the DRM_MODE_OBJECT_* type of any KMS object id, or 0 if no object has the id. */
uint32_t card_object_type(const struct card *card, uint32_t id);
/* Returns the index of the plane that has an object id, or -1 if the id is not a plane's. */
int32_t card_plane_index(const struct card *card, uint32_t id);
/*
 * Copies an atomic state. `to` takes references to its new framebuffers and blobs, and unrefs its
 * old ones.
 */
void card_state_assign(struct card *card, struct card_state *to, const struct card_state *from);
/* Returns the mode in a state's MODE_ID blob, or a zeroed mode if MODE_ID is not set. */
struct drm_mode_modeinfo card_state_mode(const struct card_state *state);
card_ioctl_handler card_mode_createpropblob_ioctl;
card_ioctl_handler card_mode_destroypropblob_ioctl;
card_ioctl_handler card_mode_getpropblob_ioctl;

static inline uint32_t card_object_id(const struct card_object *object)
{
	return object ? object->id : 0;
}

static inline struct snapshot *card_blob_bytes(const struct card_object *blob)
{
	return blob ? blob->bytes : NULL;
}

/* blobs.c creates the blobs of the immutable properties, which the card owns. */

/* Creates the WRITEBACK_PIXEL_FORMATS blob, and each plane's IN_FORMATS blob. */
int card_create_format_blobs(struct card *card);
/* Replaces the EDID blob with the current monitor's, or with no blob if it is disconnected. */
int card_update_edid_blob(struct card *card);

/* buffer.c has GEM handles, dumb buffers and PRIME. */

/* Returns the buffer object behind a GEM handle, without adding a reference, or NULL. */
struct bo *card_lookup_bo(const struct card_file *file, uint32_t handle);
/* Returns a new GEM handle, which has its own reference to `bo`, or a negative errno. */
int card_add_handle(struct card_file *file, struct bo *bo);
/*
 * Returns the fd to map for an offset from MAP_DUMB, or a negative errno. The buffer object keeps
 * ownership of the fd.
 */
int card_mmap(void *opened, uint64_t offset, uint64_t size);
card_ioctl_handler card_mode_create_dumb_ioctl;
card_ioctl_handler card_mode_map_dumb_ioctl;
card_ioctl_handler card_gem_close_ioctl;
card_ioctl_handler card_prime_handle_to_fd_ioctl;
card_ioctl_handler card_prime_fd_to_handle_ioctl;

/* framebuffer.c creates, describes and removes framebuffers. */

/*
 * Creates a framebuffer from a valid layout. The framebuffer takes its own references to `bos`. The
 * reference to the framebuffer belongs to `owner`, or to the caller if `owner` is NULL.
 */
int card_fb_create(struct card *card, struct card_file *owner, const struct kms_fb *fb,
		   struct bo *const bos[KMS_FB_SLOTS], struct card_object **object);
/*
 * Disables the planes that use a framebuffer, and removes the owner's reference to it. If a plane
 * was disabled and `call` is not NULL, returns CALL_PARKED and replies when the plane is off.
 */
int card_fb_remove(struct card *card, struct card_object *fb, struct call *call);
card_ioctl_handler card_mode_addfb_ioctl;
card_ioctl_handler card_mode_addfb2_ioctl;
card_ioctl_handler card_mode_rmfb_ioctl;
card_ioctl_handler card_mode_getfb_ioctl;
card_ioctl_handler card_mode_getfb2_ioctl;
card_ioctl_handler card_mode_dirtyfb_ioctl;

/* resource.c lists and describes the CRTC, the encoders, the connectors and the planes. */

card_ioctl_handler card_mode_getresources_ioctl;
card_ioctl_handler card_mode_getcrtc_ioctl;
card_ioctl_handler card_mode_getencoder_ioctl;
card_ioctl_handler card_mode_getconnector_ioctl;
card_ioctl_handler card_mode_getplaneresources_ioctl;
card_ioctl_handler card_mode_getplane_ioctl;

/* property.c reads properties, and sets them in a commit. */

/* Returns which set of properties a KMS object has, or 0 if the object has no properties. */
enum kms_owner card_property_owner(const struct card *card, uint32_t object);
/*
 * Writes the ids and the values of an object's properties to two of the program's arrays, which
 * have room for `*count` items. Sets `*count` to the number of properties that the file can see.
 */
int card_list_properties(const struct card_file *file, struct call *call, uint32_t object,
			 uint64_t ids_address, uint64_t values_address, uint32_t *count);
/*
 * Sets one property of a plane, the CRTC or a connector in a commit. Returns 0, CALL_AGAIN or a
 * negative errno. If the property or its value is rejected, the diagnostics of card->checker say
 * why.
 */
int card_set_property(struct card *card, struct call *call, struct card_commit *commit,
		      uint32_t object, uint32_t property, uint64_t value);
/*
 * Sets a valid display mode on the device that checks commits. For a bad mode, adds a diagnostic
 * and returns -EINVAL.
 */
int card_check_mode(struct card *card, const struct drm_mode_modeinfo *mode);
card_ioctl_handler card_mode_getproperty_ioctl;
card_ioctl_handler card_mode_obj_getproperties_ioctl;

/* commit.c builds and checks atomic commits. */

/*
 * Returns a commit whose state is a copy of card->state, and clears the diagnostics of
 * card->checker.
 */
struct card_commit card_commit_begin(struct card *card, uint32_t flags);
/* Sets a plane's FB_ID and CRTC_ID in a commit, or clears both properties if `fb` is NULL. */
void card_commit_set_fb(struct card_commit *commit, uint32_t plane, struct card_object *fb);
/* Clears a plane's FB_ID, its CRTC_ID, and its source and destination rectangles in a commit. */
void card_commit_disable_plane(struct card_commit *commit, uint32_t plane);
/*
 * Checks a commit, and queues it if it passes and is not TEST_ONLY. Returns 0, a negative errno,
 * or CALL_PARKED for a blocking commit that is waiting for its vblank.
 */
int card_commit_submit(struct card_file *file, struct call *call, struct card_commit *commit);
/*
 * Rejects a commit for the errors in the diagnostics of card->checker, and reports it to the screen
 * as a rejection or as a failed TEST_ONLY commit. Returns the negative errno of the first error.
 */
int card_commit_reject(struct card *card, const struct card_commit *commit);
/*
 * Rejects an ioctl that has no commit to record, for the errors in the diagnostics of
 * card->checker, and reports the rejection to the screen. Returns the negative errno of the first
 * error.
 */
int card_reject_ioctl(struct card *card);
/*
 * Captures a state with snapshots of its buffers or, if `active` is false, captures a blank screen.
 * The caller owns the captured commit, which is NULL if memory runs out.
 */
struct captured_commit *card_capture(const struct card *card, const struct card_state *state,
				     bool active);

/* atomic.c has the ioctls that set properties. */

card_ioctl_handler card_mode_atomic_ioctl;
card_ioctl_handler card_mode_obj_setproperty_ioctl;
card_ioctl_handler card_mode_setproperty_ioctl;

/* legacy.c has the modesetting ioctls that are older than atomic KMS. */

card_ioctl_handler card_mode_setcrtc_ioctl;
card_ioctl_handler card_mode_setplane_ioctl;
card_ioctl_handler card_mode_page_flip_ioctl;
card_ioctl_handler card_mode_getgamma_ioctl;
card_ioctl_handler card_mode_setgamma_ioctl;
card_ioctl_handler card_mode_cursor_ioctl;

/* flip.c queues accepted commits, and scans them out at vblanks. */

/*
 * Makes a valid commit the card's state and, if it affects the CRTC, queues a flip. The flip takes
 * its own references and duplicates the in-fences. Returns 0, -ENOMEM, or CALL_PARKED if `call`
 * waits for the flip. `file` and `call` may be NULL if the commit has no event and no out-fence.
 */
int card_queue_commit(struct card *card, struct card_file *file, struct call *call,
		      const struct card_commit *commit);
/* Handles one vblank: scans out the oldest flip if it is ready, and sends any due events. */
void card_vblank(struct backend *backend, bool late);
enum urgency card_urgency(const struct backend *backend);
/* Starts the scanout of a new card with the console's state. */
void card_show_console(struct card *card);
/* Completes every queued flip without scanning it out, before the card is destroyed. */
void card_drain_flips(struct card *card);

/* vblank.c has DRM events and the ioctls that wait for vblanks. */

/* Reserves space for one DRM event in a file. Returns false if the file's event space is full. */
bool card_reserve_event(struct card_file *file);
/* Gives back the space that card_reserve_event() reserved, for an event that will not be sent. */
void card_cancel_event(struct card_file *file);
/* Sends a DRM event whose space is reserved, with the latest vblank's sequence number and time. */
void card_send_event(struct card_file *file, uint32_t type, uint64_t user_data);
/* Ends the vblank waits that are due or have timed out, or every wait if the CRTC is inactive. */
void card_wake_waiters(struct card *card);
/* Frees a closing file's vblank waiters. A blocked WAIT_VBLANK ioctl fails with EINTR. */
void card_cancel_waiters(struct card_file *file);
card_ioctl_handler card_wait_vblank_ioctl;
card_ioctl_handler card_crtc_get_sequence_ioctl;
card_ioctl_handler card_crtc_queue_sequence_ioctl;

/* debugfs.c has the card's state, crc/control and crc/data files in debugfs. */

extern const struct node_ops card_state_ops, card_crc_control_ops, card_crc_data_ops;
/* Sends the current frame's CRC to the reader of crc/data, if the CRC source is "auto". */
void card_send_crc(const struct card *card);

#endif
