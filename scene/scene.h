/* A loaded scene: every default filled in and every limit checked, but no pixels read yet. */
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "driver/param.h"
#include "driver/rule.h"
#include "io/file.h"
#include "io/notes.h"
#include "kms/commit.h"
#include "scene/override.h"
#include "scene/pattern.h"
#include "scene/raw_file.h"
#include "scene/y4m_file.h"
#include "sim/pixels/codec.h"
#include "sim/product.h"

#define SCENE_MAX_BYTES (64 * MIB)
#define SCENE_MAX_BUFFER_BYTES GIB
#define SCENE_MAX_RESIDENT_BYTES (4 * GIB)

enum {
	SCENE_VERSION = 1,
	SCENE_MAX_POSTS = 100000,
	/* A buffer from a gzip file stays in memory if it is used again within this many posts. */
	SCENE_REUSE_POSTS = 4,
	N_MEMORY_PARAMS = N_SCENE_PARAMS - FIRST_MEMORY_PARAM,
	NO_BUFFER = -1,
	ALL_PLANES = -1,
};

enum content {
	CONTENT_ZEROS,
	CONTENT_PNG,
	CONTENT_RAW,
	CONTENT_PATTERN,
	CONTENT_Y4M,
};

/* What the scene loader found out about a PNG, y4m or raw file that buffers use. */
struct scene_file {
	char *path;
	enum content content;
	bool gzip;
	struct file_stamp stamp;
	uint32_t w, h;	 /* The picture size of a PNG or y4m file. */
	uint64_t length; /* The uncompressed length of a raw file. */
	/* A remark for messages if a raw pixel file looks like a PNG or y4m file; else NULL. */
	const char *remark;
	struct y4m_file video;
	/* The reader of a gzip file, or NULL if the file is not compressed. */
	struct gzip_reader *gzip_reader;
};

struct scene_buffer {
	/*
	 * The buffer's key in the scene's "buffers" object, or NULL for a buffer that is defined
	 * inside a post.
	 */
	char *name;
	char *where; /* The JSON path of the key that names the buffer's file, or NULL. */
	char *path;
	const struct scene_file *file; /* The file with the buffer's content, or NULL. */
	enum content content;
	struct pattern pattern;
	/*
	 * The buffer's layout, with no memory attached. The format is NULL if the scene gives none.
	 */
	struct storage storage;
	/* The one plane of a multi-planar format that the buffer holds, or ALL_PLANES. */
	int32_t only_plane;
	/*
	 * Whether the buffer is plain bytes with no pixel layout, so that each post that uses it
	 * gives a layout.
	 */
	bool shapeless;
	uint64_t size;

	/*
	 * The byte range of a raw pixel file that the buffer holds. If `repack` is set, the file's
	 * layout differs from the buffer's, and `packed` describes it.
	 */
	uint64_t file_offset, file_bytes;
	/*
	 * Whether the buffer's file is gzip-compressed. If so, `file_offset` and `file_bytes` count
	 * uncompressed bytes.
	 */
	bool gzip;
	bool repack;
	struct surface packed;

	uint64_t frame_bytes; /* The size of one frame of a raw file, or 0 for other content. */
	uint32_t frame;
	/*
	 * Whether the "frame" key of an ADF buffer or framebuffer selected the video frame. The
	 * buffer is then a copy of one of the scene's named buffers, with its own memory.
	 */
	bool picked;

	/*
	 * For a buffer that belongs to a repeated post, 1 plus its index in the post's `slots`
	 * array; otherwise 0. scene_post_buffer() returns what the buffer holds in a given
	 * repetition.
	 */
	uint32_t slot;
	uint64_t largest; /* The buffer's largest size in any repetition of its post. */

	/*
	 * The AFBC compression ratio that the scene gives for this buffer, or 0 if it gives none.
	 */
	double afbc_ratio;
	bool used, written;
	uint32_t first_post, last_post;
};

struct expected_pixel {
	uint32_t x, y;
	uint32_t color; /* The expected colour, as 0xRRGGBBAA. */
};

/*
 * The results that a post's "expect" key asks a test to check. A numeric field is -1 if the scene
 * does not give it.
 */
struct expect {
	bool accepted;
	const struct rule *rule;
	int64_t crc, max_read_bytes;
	int32_t writeback, underrun;
	char *image, *writeback_image;
	int32_t tolerance;
	struct expected_pixel *pixels;
	uint32_t n_pixels;
};

/*
 * A KMS commit in a scene. The memory of its framebuffers is in the post's `buffers`: first the
 * planes' memory, and then the write-back framebuffer's.
 */
struct scene_commit {
	/*
	 * The commit, which points to `planes` and `writeback` below. Its framebuffers have no
	 * handles yet.
	 */
	struct kms_commit commit;
	struct kms_fb writeback;
	struct kms_plane planes[];
};

/* A GAMMA_LUT or CTM property blob, which many commits may share. */
struct scene_blob {
	struct scene_blob *next;
	char *path; /* The file that the property blob was read from, or NULL. */
	size_t size;
	uint8_t data[];
};

struct scene_post {
	char *name; /* The post's "name", or NULL. */
	uint32_t n_buffers;
	/*
	 * The buffers that an ADF post or a KMS commit reads and writes. Their `fd` fields hold
	 * indices into scene->buffers, not file descriptors.
	 */
	struct adf_buffer_config *buffers;
	/*
	 * The time at which each buffer's acquire fence signals, or -1 for a buffer with no fence.
	 */
	int64_t *fences_ns;
	/* The custom data of an ADF post, or NULL for a KMS commit. */
	struct malidp_custom_data *custom;
	struct scene_commit *commit; /* The KMS commit, or NULL for an ADF post. */
	/* When the post is submitted, or -1 to submit it at the same time as the previous post. */
	int64_t at_ns;
	double memory[N_MEMORY_PARAMS];
	struct expect *expect; /* The results that a test expects of the post, or NULL. */

	/*
	 * The number of the post's first repetition among all the scene's posts, and how many
	 * repetitions it has.
	 */
	uint32_t first, count;
	/*
	 * The data for loading a post's later repetitions. It is NULL except in the first
	 * repetition of a post that has a "repeat" count.
	 */
	struct repeat *repeat;

	/*
	 * The buffer descriptions and property blobs that belong to one later repetition of a
	 * repeated post. See scene_post_buffer().
	 */
	struct scene_buffer *slots;
	uint32_t n_slots;
	struct scene_blob *blobs;
};

struct scene {
	char *path; /* The scene file's path as messages print it. */
	/* The path of the file beside which the scene's relative paths are resolved. */
	char *beside;
	const struct product *product;
	struct params params;
	struct drm_mode_modeinfo mode;
	double gamma;
	bool has_ctm;
	double ctm[9];

	struct scene_buffer *buffers;
	size_t n_buffers;
	/* The largest total size of the buffers that are resident at once. */
	uint64_t peak_bytes;
	struct scene_blob *blobs;
	/* A tsearch() tree of the struct scene_file items that the scene owns. */
	void *files;
	/*
	 * The `n_written` posts as the scene file lists them, with a repeated post stored once.
	 * scene_post() finds a post by its number.
	 */
	struct scene_post *posts;
	uint32_t n_written;
	uint32_t n_posts; /* The number of posts, counting every repetition. */
	bool kms;	  /* Whether the scene's posts are KMS commits. */
	/* Whether the scene has a "posts" list, rather than a single post at its top level. */
	bool posts_are_listed;
	struct notes notes; /* The notes that loading the scene produced. */
};

/*
 * Loads a scene file, or standard input if `path` is "-". `overrides` may be NULL. The caller
 * destroys the scene. Returns NULL on error.
 */
struct scene *scene_load(const char *path, const struct overrides *overrides, struct error *error);
/*
 * Loads a scene from text that text_decode() returned, and modifies the text. Relative paths are
 * resolved beside `path`. The caller destroys the scene. Returns NULL on error.
 */
struct scene *scene_parse(char *text, const char *path, const struct overrides *overrides,
			  struct error *error);
void scene_destroy(struct scene *scene);
void scene_buffer_finish(struct scene_buffer *buffer);

/*
 * Returns post number `index`, which the scene owns. For a repeated post, returns the first
 * repetition. The other repetitions have the same name, files, keys and scene buffers, but any
 * numeric value may differ.
 */
const struct scene_post *scene_post(const struct scene *scene, uint32_t index);
/*
 * Returns post number `index` with the values of its own repetition, or NULL on error. The post is
 * built in `room` if necessary, so call scene_post_finish() on `room` afterwards. The scene is not
 * modified, so threads may share it.
 */
const struct scene_post *scene_make_post(const struct scene *scene, uint32_t index,
					 struct scene_post *room, struct error *error);
void scene_post_finish(struct scene_post *post);
/*
 * Returns the JSON of one repetition of a repeated post, with no "repeat" key and with a number in
 * place of each {"from", "to"} range. The caller deletes the JSON. Returns NULL if memory runs out.
 */
struct cJSON *scene_write_out(const struct scene *scene, uint32_t index);

/*
 * Returns the index in the scene file's "posts" list of the item that post number `index` comes
 * from. The two differ after a repeated post.
 */
static inline uint32_t scene_post_position(const struct scene *scene, uint32_t index)
{
	return (uint32_t)(scene_post(scene, index) - scene->posts);
}

/*
 * Returns a scene buffer as a given post uses it. Each repetition of a repeated post has its own
 * description of the buffers that no other post uses.
 */
static inline const struct scene_buffer *
scene_post_buffer(const struct scene *scene, const struct scene_post *post, int32_t index)
{
	const struct scene_buffer *buffer = &scene->buffers[index];

	return buffer->slot && post->slots ? &post->slots[buffer->slot - 1] : buffer;
}

/* Returns whether two scene buffers have the same initial content. */
bool scene_buffers_match(const struct scene_buffer *a, const struct scene_buffer *b);

/*
 * Creates a device with the scene's settings. The caller destroys the device. Returns NULL on
 * error.
 */
struct malidp_device *scene_create_device(const struct scene *scene, struct error *error);

/*
 * Writes a buffer's content into zeroed memory. If `memory` is NULL, only checks that the content
 * can be read.
 */
bool scene_fill_buffer(const struct scene *scene, const struct scene_buffer *buffer,
		       uint8_t *memory, struct error *error);

/* Fails with a message if the scene has no post with that number. */
bool scene_check_post(const struct scene *scene, uint32_t post, struct error *error);
/* Fails with a message if a pixel lies outside the scene's display mode. */
bool scene_check_pixel(const struct scene *scene, uint32_t x, uint32_t y, struct error *error);

#endif
