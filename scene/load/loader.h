/* The state and functions that the parts of the scene loader share. */
#ifndef SCENE_LOAD_LOADER_H
#define SCENE_LOAD_LOADER_H

#include "adf/names.h"
#include "io/json/read.h"
#include "scene/load/range.h"
#include "scene/scene.h"

/* When the loader lays out a buffer, pitches and plane offsets are multiples of LAYOUT_ALIGN. */
enum {
	LAYOUT_ALIGN = 64
};

/*
 * A buffer that is defined under the scene's "buffers" key. It becomes a scene buffer when a post
 * first uses it.
 */
struct named_buffer {
	struct json_node node;
	int32_t index; /* The scene buffer's index, or NO_BUFFER until the buffer is loaded. */
};

/* The data that is needed to load the later repetitions of a repeated post. */
struct repeat {
	cJSON *json;
	/* Whether the post has a {"from", "to"} range, so that its repetitions differ. */
	bool varies;
	/*
	 * The indices of the post's scene buffers, in the order in which loading the post asks for
	 * them.
	 */
	int32_t *indices;
	size_t max_indices;
	uint32_t n_slots;
};

struct loader {
	struct scene *scene;
	/* The path of the file beside which the scene's relative paths are resolved. */
	const char *path;
	/* A simulated device on which the scene's settings are tried, to validate them. */
	struct malidp_device *device;
	/* The buffers that the scene defines under "buffers", sorted by name. */
	struct named_buffer *named;
	size_t n_named;
	size_t max_buffers;
	uint32_t post; /* The number of the post that is being loaded. */
	/*
	 * The GAMMA_LUT and CTM blobs made from the scene's "display" settings, for commits that
	 * set none of their own.
	 */
	struct kms_blob gamma_lut, ctm;

	/*
	 * `repeat` and `ranges` are set while a repeated post is being loaded, and are NULL
	 * otherwise.
	 */
	struct repeat *repeat;
	const struct number_ranges *ranges;
	/*
	 * The repetition of a repeated post that is being loaded, or NULL for the first repetition.
	 */
	struct scene_post *later;
	/*
	 * How many of the buffer indices in `repeat->indices` the post's current repetition has
	 * used.
	 */
	uint32_t n_loaded;
	/*
	 * Whether a post's repetition is being loaded for replay, when the scene is already fully
	 * loaded and must not change.
	 */
	bool replaying;
};

struct crop {
	bool given;
	uint32_t left, top, w, h;
	/* The size of an AFBC picture before cropping, or 0 for a linear picture. */
	uint32_t whole_w, whole_h;
};

/*
 * How an ADF buffer and its malidp_buffer_configs, or a KMS framebuffer, use a memory buffer. The
 * memory buffer takes from here whatever its own JSON object leaves out.
 */
struct buffer_use {
	const struct json_node *node;
	/* The pixel format, or NULL if it is not given or is unknown. */
	const struct format *format;
	bool has_format, has_w, has_h, has_layout;
	uint32_t w, h; /* The size of the whole buffer, before any crop. */
	uint32_t offsets[ADF_MAX_PLANES], pitches[ADF_MAX_PLANES];
	/*
	 * How many plane offsets and pitches the scene gives. A plain number counts as 1, and
	 * `offsets_listed` and `pitches_listed` distinguish it from a list of one.
	 */
	uint32_t n_offsets, n_pitches;
	bool offsets_listed, pitches_listed;
	/* The first malidp_buffer_config that refers to the ADF buffer, or NULL. */
	const struct malidp_buffer_config *config;
	bool written, generated;
	bool has_frame;
	struct crop crop;
	bool afbc; /* Whether the post reads the buffer as AFBC. */
	bool premultiplied;
	enum yuv_encoding yuv;
	/* The tint and number of the test card, if the loader fills the buffer with one. */
	uint32_t variant;
	int32_t only_plane;
};

extern const char *const post_keys[];

/* Loads a post that has no {"from", "to"} ranges, or whose ranges have been replaced by numbers. */
void load_post(struct loader *loader, const struct json_node *node, struct scene_post *post);
/*
 * Loads the first repetition of a post that has a "repeat" count into `first`, and validates every
 * repetition. The caller has set `first->first` and `first->count`.
 */
void load_repeated_post(struct loader *loader, const struct json_node *node,
			struct scene_post *first);
void repeat_destroy(struct repeat *repeat);
/*
 * Records a scene buffer's index while the first repetition of a post is loaded, and does nothing
 * outside a repeated post. Returns `index`, or NO_BUFFER if memory runs out.
 */
int32_t repeat_remember_buffer(struct loader *loader, const struct json_node *node, int32_t index);
/*
 * Returns, for a later repetition of a post, the next of the buffer indices that its first
 * repetition recorded.
 */
int32_t repeat_next_buffer(struct loader *loader);

/*
 * Returns the description of a buffer for the post that is being loaded. In a repeated post, a
 * buffer's size or content can differ from one repetition to the next.
 */
static inline const struct scene_buffer *loader_buffer(const struct loader *loader, int32_t index)
{
	return loader->later ? scene_post_buffer(loader->scene, loader->later, index)
			     : &loader->scene->buffers[index];
}

void load_settings(struct loader *loader, const struct json_node *root,
		   const struct product *product);
/* Overwrites `values` with the memory system parameters that a scene's "memory" object gives. */
void load_memory(struct loader *loader, const struct json_node *memory,
		 double values[N_MEMORY_PARAMS]);

void load_named_buffers(struct loader *loader, const struct json_node *buffers);
void load_unused_buffers(struct loader *loader);
/*
 * Loads the buffer that an "fd" names or defines inline. Returns the scene buffer's index, or
 * NO_BUFFER after an error.
 */
int32_t load_buffer(struct loader *loader, const struct json_node *fd,
		    const struct buffer_use *use);
/*
 * Generates the memory for an ADF buffer or framebuffer that has no "fd" key. Returns the scene
 * buffer's index, or NO_BUFFER after an error.
 */
int32_t generate_buffer(struct loader *loader, const struct buffer_use *use);
/*
 * Reads a buffer's JSON object, and works out the buffer's layout and size. `use` is NULL for a
 * buffer that no post uses.
 */
void read_buffer(struct loader *loader, const struct json_node *node, const struct buffer_use *use,
		 struct scene_buffer *buffer);
/* Returns what is known about a buffer's file, which the scene owns, or NULL after an error. */
const struct scene_file *load_content_file(struct loader *loader, const struct json_node *node,
					   const struct scene_buffer *buffer);
void scene_files_destroy(void *files);
/*
 * Adds a note if a buffer's y4m file is interlaced, is cut short, or states a different YUV range
 * (full or limited) than the buffer.
 */
void note_video(const struct json_node *node, const struct scene_buffer *buffer);
/*
 * Makes a buffer hold the frame of its video file that the JSON node's "frame" key gives, or frame
 * 0.
 */
void pick_frame(const struct json_node *node, struct scene_buffer *buffer);
/*
 * Lays out a buffer's planes, keeping any offset and pitches that are set already. Returns the
 * buffer's size in bytes.
 */
uint64_t lay_out_buffer(struct scene_buffer *buffer, uint32_t align);
bool check_buffer_limits(const struct json_node *node, const struct scene_buffer *buffer);

/* In a KMS scene, grows an AFBC buffer to the size that the KMS driver requires. */
void pad_for_kms(const struct loader *loader, const struct buffer_use *use,
		 struct scene_buffer *buffer);

/*
 * Adds to `use` the format, size and layout that the JSON of an ADF buffer or a KMS framebuffer
 * gives.
 */
void describe_use(const struct json_node *node, struct buffer_use *use);
/*
 * Loads the "fd" key of an ADF buffer or framebuffer, and fills in the fds, format, size and layout
 * of `adf`. As in the hardware, a tiled format's pitch counts a row of tiles.
 */
void load_entry_memory(struct loader *loader, struct buffer_use *use,
		       struct adf_buffer_config *adf);
/*
 * Loads one item of a post's "adf_buffers" into `adf`. The caller has put the first
 * malidp_buffer_config that refers to the item in `use`.
 */
void load_entry(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		struct adf_buffer_config *adf);
/*
 * Fits the malidp_buffer_configs from index `first` on to the post's write-back buffer. They are
 * the copies that "adf_intf_id": "BOTH" added for the memory interface.
 */
void fit_memory_configs(const struct drm_mode_modeinfo *mode, const struct scene_post *post,
			uint32_t first);
/* Loads the "adf_buffers" and "malidp_buffers" of an ADF post. */
void load_adf_post(struct loader *loader, const struct json_node *node, struct scene_post *post);
/* Loads the planes, write-back framebuffer and colour properties of a KMS commit. */
void load_commit(struct loader *loader, const struct json_node *node, struct scene_post *post);
void load_commit_color(struct loader *loader, const struct json_node *node,
		       struct kms_commit *commit);
/*
 * Loads a KMS framebuffer and its memory. The caller has put the defaults that come from the KMS
 * plane in `use`. Returns the size of the picture, without AFBC's padding.
 */
struct rect load_fb(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		    struct adf_buffer_config *memory, struct kms_fb *fb);
/*
 * Returns the MALIDP_FLAG_* bits that a malidp_buffer_config needs to read a buffer the way it was
 * stored.
 */
uint32_t flags_as_stored(const struct storage *storage);
struct expect *load_expect(const struct loader *loader, const struct json_node *node);

/* Reads a fourcc, given as a format's name, as its four characters or as a number. */
uint32_t get_fourcc(const struct json_node *node, const char *key, uint32_t fallback);
/*
 * Reads a single number, or a list with a number for each plane. Returns how many numbers were
 * read.
 */
uint32_t get_per_plane(const struct json_node *node, const char *key,
		       uint32_t values[ADF_MAX_PLANES], bool *listed);
/* Reads a gamma exponent or "srgb", and returns the value that malidp_device_set_gamma() takes. */
double get_gamma(const struct json_node *node);
/* Reads a time in milliseconds, and returns it in nanoseconds, or -1 if the key is absent. */
int64_t get_time_ns(const struct json_node *node, const char *key);
/*
 * Reads a path and resolves it relative to the scene file. Returns a new string, or NULL if the key
 * is absent.
 */
char *get_path(const struct loader *loader, const struct json_node *node, const char *key);
/*
 * Allocates zeroed memory like calloc(), and records an error at the JSON node if memory runs out.
 */
void *node_alloc(const struct json_node *node, size_t count, size_t size);

#endif
