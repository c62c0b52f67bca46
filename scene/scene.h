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
	SCENE_REUSE_POSTS = 4, /* a compressed buffer that comes back within so many stays alive */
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

/* What loading found in a file of content. */
struct scene_file {
	char *path;
	enum content content;
	bool gzip;
	struct file_stamp stamp;
	uint32_t w, h;	    /* of a PNG or y4m file */
	uint64_t length;    /* of a raw one, uncompressed */
	const char *remark; /* raw_file_remark() */
	struct y4m_file video;
	struct gzip_reader *gzip_reader; /* NULL unless `gzip` is set */
};

struct scene_buffer {
	char *name;  /* NULL for one written in place */
	char *where; /* the JSON path of its file, if it has one */
	char *path;
	const struct scene_file *file; /* or NULL */
	enum content content;
	struct pattern pattern;
	struct storage storage; /* with no memory; the format is NULL if nothing gives one */
	int32_t only_plane;	/* the one that it holds, or ALL_PLANES */
	bool shapeless;		/* it is only bytes, so each entry lays it out afresh */
	uint64_t size;

	/* The part of a raw file that it takes. With `repack`, that is laid out as `packed`. */
	uint64_t file_offset, file_bytes;
	bool gzip; /* those count in the bytes that the file holds compressed */
	bool repack;
	struct surface packed;

	uint64_t frame_bytes; /* of one frame of a raw file; otherwise 0 */
	uint32_t frame;
	bool picked; /* by the `frame` of an entry, so it is not the memory that has its name */

	/* If not 0, it belongs to a repeated post, and scene_post_buffer() has what it holds. */
	uint32_t slot;
	uint64_t largest; /* its size in any repetition */

	double afbc_ratio; /* 0 if it has none of its own */
	bool used, written;
	uint32_t first_post, last_post;
};

struct expected_pixel {
	uint32_t x, y;
	uint32_t color; /* 0xRRGGBBAA */
};

/* Numbers are -1 where nothing is expected. */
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
 * A KMS commit. Its framebuffers' memory is in the post's `buffers`: the planes', then
 * write-back's.
 */
struct scene_commit {
	struct kms_commit commit; /* its planes and write-back are the ones here, with no handles */
	struct kms_fb writeback;
	struct kms_plane planes[];
};

/* A gamma table or a matrix, which many posts may share. */
struct scene_blob {
	struct scene_blob *next;
	char *path; /* or NULL */
	size_t size;
	uint8_t data[];
};

struct scene_post {
	char *name; /* or NULL */
	uint32_t n_buffers;
	struct adf_buffer_config *buffers; /* each fd is the index of a scene buffer */
	int64_t *fences_ns;		   /* for each buffer; -1 for none */
	struct malidp_custom_data *custom; /* of an ADF post, else NULL */
	struct scene_commit *commit;	   /* or NULL */
	int64_t at_ns;			   /* -1: with the post before */
	double memory[N_MEMORY_PARAMS];
	struct expect *expect; /* or NULL */

	uint32_t first, count; /* the posts that its place in the file stands for */
	struct repeat *repeat; /* in the first of them, if it has "repeat"; else NULL */

	/* What a later repetition has of its own. */
	struct scene_buffer *slots;
	uint32_t n_slots;
	struct scene_blob *blobs;
};

struct scene {
	char *path;   /* as messages give it */
	char *beside; /* the path that its files are relative to */
	const struct product *product;
	struct params params;
	struct drm_mode_modeinfo mode;
	double gamma;
	bool has_ctm;
	double ctm[9];

	struct scene_buffer *buffers;
	size_t n_buffers;
	uint64_t peak_bytes; /* the most that its buffers take at once */
	struct scene_blob *blobs;
	void *files;		  /* a tsearch() tree of struct scene_file */
	struct scene_post *posts; /* as the file has them; scene_post() finds one by its number */
	uint32_t n_written;
	uint32_t n_posts;      /* with every repetition */
	bool kms;	       /* its posts are commits */
	bool posts_are_listed; /* rather than one at the top level */
	struct notes notes;    /* from loading */
};

/* `overrides` may be NULL, and the path "-". NULL on error. */
struct scene *scene_load(const char *path, const struct overrides *overrides, struct error *error);
/* The same from text that text_decode() gave, which it changes. Files are beside `path`. */
struct scene *scene_parse(char *text, const char *path, const struct overrides *overrides,
			  struct error *error);
void scene_destroy(struct scene *scene);
void scene_buffer_finish(struct scene_buffer *buffer);

/*
 * A post or, if it is repeated, its first repetition. The others have the same name, files, keys
 * and scene buffers, but may differ in any number.
 */
const struct scene_post *scene_post(const struct scene *scene, uint32_t index);
/*
 * A post with its own numbers, made in `room` if need be. Finish `room` afterwards. NULL on error.
 * It does not change the scene, so threads may share that.
 */
const struct scene_post *scene_make_post(const struct scene *scene, uint32_t index,
					 struct scene_post *room, struct error *error);
void scene_post_finish(struct scene_post *post);
/*
 * A post whose scene_post() has `repeat`, as it would be written out: with no "repeat", and a
 * number for each range. The caller deletes it. NULL if there is no memory.
 */
struct cJSON *scene_write_out(const struct scene *scene, uint32_t index);

/* Where a post is in the file's list. */
static inline uint32_t scene_post_position(const struct scene *scene, uint32_t index)
{
	return (uint32_t)(scene_post(scene, index) - scene->posts);
}

/* One of the scene's buffers, as it is in a post that uses it. */
static inline const struct scene_buffer *
scene_post_buffer(const struct scene *scene, const struct scene_post *post, int32_t index)
{
	const struct scene_buffer *buffer = &scene->buffers[index];

	return buffer->slot && post->slots ? &post->slots[buffer->slot - 1] : buffer;
}

/* Whether two buffers start with the same bytes. */
bool scene_buffers_match(const struct scene_buffer *a, const struct scene_buffer *b);

/* A device with the scene's settings. The caller destroys it. */
struct malidp_device *scene_create_device(const struct scene *scene, struct error *error);

/* Writes a buffer's content into zeroed memory. Given NULL, only checks that it can be read. */
bool scene_fill_buffer(const struct scene *scene, const struct scene_buffer *buffer,
		       uint8_t *memory, struct error *error);

/* Each fails if the scene has no such post or pixel. */
bool scene_check_post(const struct scene *scene, uint32_t post, struct error *error);
bool scene_check_pixel(const struct scene *scene, uint32_t x, uint32_t y, struct error *error);

#endif
