/* What the parts of the scene loader share. */
#ifndef SCENE_LOAD_LOADER_H
#define SCENE_LOAD_LOADER_H

#include "adf/names.h"
#include "io/json/read.h"
#include "scene/load/range.h"
#include "scene/scene.h"

/* Pitches and planes of the buffers that we lay out are multiples of this. */
enum {
	LAYOUT_ALIGN = 64
};

/* A buffer under "buffers". It becomes a scene buffer when a post first uses it. */
struct named_buffer {
	struct json_node node;
	int32_t index; /* or NO_BUFFER */
};

/* What it takes to load a repeated post again. */
struct repeat {
	cJSON *json;
	bool varies;	  /* it has a range */
	int32_t *indices; /* of scene buffers, in the order in which loading asks for them */
	size_t max_indices;
	uint32_t n_slots;
};

struct loader {
	struct scene *scene;
	const char *path;	      /* that the scene's files are beside */
	struct malidp_device *device; /* judges the settings */
	struct named_buffer *named;   /* sorted by name */
	size_t n_named;
	size_t max_buffers;
	uint32_t post;			/* the one being loaded */
	struct kms_blob gamma_lut, ctm; /* from `display`, for commits that have none */

	/* For a repeated post; otherwise NULL. */
	struct repeat *repeat;
	const struct ranges *ranges;
	struct scene_post *later; /* the repetition being loaded, unless it is the first */
	uint32_t n_loaded;	  /* of the repeat's `indices` */
	bool replaying;		  /* the scene is whole, and must not change */
};

struct crop {
	bool given;
	uint32_t left, top, w, h;
	uint32_t whole_w, whole_h; /* of an AFBC picture; 0 for a linear one */
};

/*
 * What an ADF entry and its configs, or a framebuffer, say, from which a buffer takes what it
 * lacks.
 */
struct buffer_use {
	const struct json_node *node;
	const struct format *format; /* NULL if not given, or not known */
	bool has_format, has_w, has_h, has_layout;
	uint32_t w, h; /* of the whole buffer */
	uint32_t offsets[ADF_MAX_PLANES], pitches[ADF_MAX_PLANES];
	uint32_t n_offsets, n_pitches; /* 1 also for a number, which `*_listed` tells apart */
	bool offsets_listed, pitches_listed;
	const struct malidp_buffer_config *config; /* its first, or NULL */
	bool written, generated;
	bool has_frame;
	struct crop crop;
	bool afbc; /* it is read as AFBC */
	bool premultiplied;
	enum yuv_encoding yuv;
	uint32_t variant; /* of the test card, if it is generated */
	int32_t only_plane;
};

extern const char *const post_keys[];

/* Loads a post that has no ranges, or whose ranges have been set. */
void load_post(struct loader *loader, const struct json_node *node, struct scene_post *post);
/* `first` comes with its `first` and `count`. */
void load_repeated_post(struct loader *loader, const struct json_node *node,
			struct scene_post *first);
void repeat_destroy(struct repeat *repeat);
/* The first repetition tells of each buffer that it loads, and later ones get them back in turn. */
int32_t repeat_remember_buffer(struct loader *loader, const struct json_node *node, int32_t index);
int32_t repeat_next_buffer(struct loader *loader);

/* A scene buffer, as the post being loaded has it. */
static inline const struct scene_buffer *loader_buffer(const struct loader *loader, int32_t index)
{
	return loader->later ? scene_post_buffer(loader->scene, loader->later, index)
			     : &loader->scene->buffers[index];
}

void load_settings(struct loader *loader, const struct json_node *root,
		   const struct product *product);
/* Changes `values` by a `memory` object. */
void load_memory(struct loader *loader, const struct json_node *memory,
		 double values[N_MEMORY_PARAMS]);

void load_named_buffers(struct loader *loader, const struct json_node *buffers);
void check_unused_buffers(struct loader *loader);
/* These return the index of a scene buffer, or NO_BUFFER after an error. */
int32_t load_buffer(struct loader *loader, const struct json_node *fd,
		    const struct buffer_use *use);
int32_t generate_buffer(struct loader *loader, const struct buffer_use *use);
/* Reads a buffer's object and works out its layout and size. `use` is NULL for an unused one. */
void read_buffer(struct loader *loader, const struct json_node *node, const struct buffer_use *use,
		 struct scene_buffer *buffer);
/* What is known of a buffer's file, or NULL after an error. */
const struct scene_file *load_content_file(struct loader *loader, const struct json_node *node,
					   const struct scene_buffer *buffer);
void scene_files_destroy(void *files);
/* Notes what is odd about the y4m file of a buffer's object. */
void note_video(const struct json_node *node, const struct scene_buffer *buffer);
/* Makes the buffer hold the `frame` that an object gives, or frame 0. */
void pick_frame(const struct json_node *node, struct scene_buffer *buffer);
/* Lays out a buffer's planes, from any offset and pitches that they have. Returns its size. */
uint64_t lay_out_buffer(struct scene_buffer *buffer, uint32_t align);
bool check_buffer_limits(const struct json_node *node, const struct scene_buffer *buffer);

/* An AFBC buffer grows to the size that the KMS driver wants. */
void pad_for_kms(const struct loader *loader, const struct buffer_use *use,
		 struct scene_buffer *buffer);

/* Adds the format, size and layout that an entry or a framebuffer gives. */
void describe_use(const struct json_node *node, struct buffer_use *use);
/* Loads its `fd`, and fills in the memory's part of `adf`, with the hardware's pitches. */
void load_entry_memory(struct loader *loader, struct buffer_use *use,
		       struct adf_buffer_config *adf);
/* Fills in one adf_buffer_config. `use` comes with what its configs say. */
void load_entry(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		struct adf_buffer_config *adf);
/* Fits the configs from `first` on, which are copies of PRIMARY ones, to the post's output. */
void fit_twins(const struct drm_mode_modeinfo *mode, const struct scene_post *post, uint32_t first);
/* Each loads its driver's part of a post. */
void load_adf_post(struct loader *loader, const struct json_node *node, struct scene_post *post);
void load_commit(struct loader *loader, const struct json_node *node, struct scene_post *post);
void load_commit_color(struct loader *loader, const struct json_node *node,
		       struct kms_commit *commit);
/* `use` comes with what the plane says. Returns the size of the picture, without AFBC's padding. */
struct rect load_fb(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		    struct adf_buffer_config *memory, struct kms_fb *fb);
/* The flags that read a buffer as it was stored. */
uint32_t flags_as_stored(const struct storage *storage);
struct expect *load_expect(const struct loader *loader, const struct json_node *node);

/* A format's code, by name, characters or number. */
uint32_t get_fourcc(const struct json_node *node, const char *key, uint32_t fallback);
/* A number or a list of one for each plane. Returns how many. */
uint32_t get_per_plane(const struct json_node *node, const char *key,
		       uint32_t values[ADF_MAX_PLANES], bool *listed);
/* A power or "srgb", as malidp_device_set_gamma() takes it. */
double get_gamma(const struct json_node *node);
/* A time in milliseconds, as nanoseconds; -1 if absent. */
int64_t get_time_ns(const struct json_node *node, const char *key);
/* A file beside the scene, as a new string, or NULL. */
char *get_path(const struct loader *loader, const struct json_node *node, const char *key);
/* calloc() that fails the node. */
void *node_alloc(const struct json_node *node, size_t count, size_t size);

#endif
