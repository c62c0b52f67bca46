/* The `convert` command, which converts between raw pixel buffers and PNG files. */
#include "convert/convert.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "cli/print.h"
#include "driver/afbc_content.h"
#include "io/png_file.h"
#include "io/text.h"
#include "replay/report/report.h"
#include "scene/files.h"
#include "scene/nearest.h"
#include "scene/raw_file.h"

struct convert_job {
	const struct arguments *arguments;
	const char *in, *out;
	struct storage storage;
	uint64_t modifier;
	uint32_t depth, frame;
	struct raw_layout raw;
	struct image image;
	struct bytes bytes;
	struct afbc_findings afbc;
	struct notes notes;
	struct error error;
};

/* Returns the format that --format gives by name or fourcc, or prints an error and returns NULL. */
static const struct format *find_format(const char *name)
{
	if (!name) {
		complain("convert needs --format; `malidp-sim formats` lists them");
		return NULL;
	}

	const struct format *format = format_from_name(name);

	if (!format)
		format = format_from_fourcc((uint32_t)strtoul(name, NULL, 0));
	if (!format)
		complain("unknown format \"%s\"; %s", name, advise_format(name, "").text);
	return format;
}

static bool read_options(struct convert_job *job)
{
	const struct arguments *arguments = job->arguments;
	const struct format *format = find_format(arguments->values[OPT_FORMAT]);
	uint32_t size[2] = { 0 }, pitch[FORMAT_MAX_PLANES] = { 0 },
		 offset[FORMAT_MAX_PLANES] = { 0 };
	enum yuv_encoding yuv;

	for (size_t plane = 1; plane < FORMAT_MAX_PLANES; plane++)
		offset[plane] = UINT32_MAX;
	if (!format)
		return false;
	if (!option_numbers(arguments, OPT_SIZE, "xX", 2, 2, MAX_IMAGE_SIDE, size) ||
	    !option_numbers(arguments, OPT_PITCH, ",", 1, format->n_planes, INT32_MAX, pitch) ||
	    !option_numbers(arguments, OPT_OFFSET, ",", 1, format->n_planes, INT32_MAX, offset) ||
	    !option_yuv(arguments, &yuv) ||
	    !option_number(arguments, OPT_FRAME, 0, INT32_MAX, &job->frame) ||
	    !option_depth(arguments, &job->depth))
		return false;

	job->storage =
		(struct storage){ .surface = { .format = format, .w = size[0], .h = size[1] },
				  .yuv = yuv,
				  .premultiply = option_given(arguments, OPT_PREMULTIPLY) };
	for (size_t plane = 0; plane < FORMAT_MAX_PLANES; plane++)
		job->storage.surface.planes[plane] = (struct surface_plane){
			.offset = offset[offset[plane] == UINT32_MAX ? 0 : plane],
			.pitch = pitch[plane]
		};
	return true;
}

static bool to_raw(struct convert_job *job)
{
	struct surface *surface = &job->storage.surface;

	if (option_given(job->arguments, OPT_FRAME))
		return fail_with(&job->error,
				 "--frame picks a frame of a raw file, and %s is a PNG",
				 path_for_messages(job->in));
	if (!png_file_read(job->in, &job->image, &job->error))
		return false;
	if (option_given(job->arguments, OPT_SIZE) &&
	    (surface->w != job->image.w || surface->h != job->image.h))
		return fail_with(&job->error,
				 "%s: it is %ux%u, not the %ux%u of --size; convert does not scale",
				 path_for_messages(job->in), job->image.w, job->image.h, surface->w,
				 surface->h);
	surface->w = job->image.w;
	surface->h = job->image.h;
	catch_signals();
	if (!raw_layout_init(&job->raw, &job->storage, job->modifier, &job->error))
		return false;
	if (!raw_encode(&job->raw, &job->image, &job->bytes, &job->afbc, &job->error))
		return false;
	return file_write(job->out, PATH_USER_STREAM, job->bytes.data, job->bytes.size,
			  &job->error);
}

/* Appends to `job->bytes` from the file, until there are `size` bytes or the file ends. */
static bool read_up_to(struct convert_job *job, FILE *file, size_t size)
{
	struct bytes *bytes = &job->bytes;

	if (size <= bytes->size)
		return true;

	uint8_t *data = realloc(bytes->data, size);

	if (!data)
		return fail_memory(&job->error);
	bytes->data = data;
	bytes->size += fread(data + bytes->size, 1, size - bytes->size, file);
	if (ferror(file))
		return fail_errno(&job->error, path_for_messages(job->in), "read");
	return true;
}

static void note_signature(struct convert_job *job, const char *remark)
{
	if (remark)
		notes_add(&job->notes, "IN", "%s %s", path_for_messages(job->in), remark);
}

/*
 * Reads a pipe frame by frame, up to the frame that --frame selects. `length` gets the number of
 * bytes read.
 */
static bool read_from_pipe(struct convert_job *job, FILE *file, uint64_t *length)
{
	*length = 0;
	for (uint32_t frame = 0; frame <= job->frame; frame++) {
		job->bytes.size = 0;
		if (feof(file))
			break;
		if (!read_up_to(job, file, job->raw.size))
			return false;
		if (frame == 0)
			note_signature(job, raw_signature_remark(job->bytes.data, job->bytes.size));
		*length += job->bytes.size;
	}
	return true;
}

/*
 * Reads the frame that --frame selects from a regular file of `size` bytes. `length` gets the
 * number of bytes from the file's initial offset to its end.
 */
static bool read_from_file(struct convert_job *job, FILE *file, uint64_t size, uint64_t *length)
{
	const uint64_t here = (uint64_t)ftello(file), start = job->frame * job->raw.size;

	*length = size - MIN(here, size);
	if (!read_up_to(job, file, RAW_SIGNATURE_BYTES))
		return false;
	note_signature(job, raw_signature_remark(job->bytes.data, job->bytes.size));
	job->bytes.size = 0;
	if (fseeko(file, (off_t)(here + MIN(start, *length)), SEEK_SET) != 0)
		return fail_errno(&job->error, path_for_messages(job->in), "read");
	return read_up_to(job, file, job->raw.size);
}

/*
 * Reads the frame that --frame selects. No other frame is kept and nothing after it is read, so the
 * input may be a video of any length.
 */
static bool read_frame_from(struct convert_job *job, FILE *file)
{
	const struct surface *surface = &job->storage.surface;
	struct stat status;
	const bool regular = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
	uint64_t length;
	bool ok;

	if (regular)
		ok = read_from_file(job, file, (uint64_t)status.st_size, &length);
	else
		ok = read_from_pipe(job, file, &length);
	if (!ok)
		return false;
	if (job->bytes.size < job->raw.min_size)
		return fail_with(
			&job->error, "%s: it has %" PRIu64 " bytes, but %s%ux%u %s needs %" PRIu64,
			path_for_messages(job->in), length, job->frame ? "that frame of " : "",
			surface->w, surface->h, surface->format->name,
			job->frame * job->raw.size + job->raw.min_size);
	if (job->raw.layout == LAYOUT_AFBC)
		return read_up_to(job, file, MIN(raw_afbc_extent(&job->raw, job->bytes.data), GIB));
	if (length > job->raw.size && length % job->raw.size != 0)
		notes_add(&job->notes, "IN",
			  "%s has %" PRIu64 " bytes, which is no whole number of frames of %" PRIu64
			  "; check --size and --pitch",
			  path_for_messages(job->in), length, job->raw.size);
	return true;
}

static bool read_frame(struct convert_job *job)
{
	FILE *file = strcmp(job->in, "-") == 0 ? stdin : fopen(job->in, "rbe");

	if (!file)
		return fail_errno(&job->error, job->in, "read");

	const bool ok = read_frame_from(job, file);

	if (file != stdin)
		fclose(file);
	return ok;
}

static bool to_png(struct convert_job *job)
{
	if (!option_given(job->arguments, OPT_SIZE))
		return fail_with(
			&job->error,
			"%s: a raw file does not say how large it is, so convert needs --size",
			path_for_messages(job->in));
	if (job->storage.premultiply)
		return fail_with(&job->error, "--premultiply is for writing a raw file");
	if (!raw_layout_init(&job->raw, &job->storage, job->modifier, &job->error))
		return false;
	if (!read_frame(job))
		return false;
	if (!raw_decode(&job->raw, job->bytes, job->depth, &job->image, &job->afbc, &job->error))
		return false;
	catch_signals();
	return png_file_write(job->out, PATH_USER_STREAM, &job->image, &job->error);
}

static void warn_of_afbc(const struct convert_job *job)
{
	const struct storage *storage = &job->raw.storage;
	const struct afbc_layout real =
		afbc_layout_of(storage->surface.format, storage->afbc_options);
	const uint32_t hatched = afbc_stats_hatched(&job->afbc.stats);
	char text[256];

	afbc_explain_hatch(&job->afbc.stats, real.options.ytr, text, sizeof(text));
	if (hatched)
		warn_user("%u of %" PRIu64 " superblocks are drawn as a hatch: %s%s [afbc-opaque]",
			  hatched, afbc_blocks_for(storage->surface.w, storage->surface.h), text,
			  job->afbc.stats.bad_subblock
				  ? "; check --format, and whether --modifier needs SPLIT or YTR"
				  : "");
	if (afbc_explain_doubt(&real, job->afbc.plain, text, sizeof(text)))
		warn_user("%s [afbc-layout]", text);
}

static bool print_layout(const struct convert_job *job, bool wrote_png, struct error *error)
{
	const struct surface *surface = job->raw.layout > LAYOUT_AFBC ? &job->raw.tiling.surface
								      : &job->raw.storage.surface;
	const uint32_t n_planes = job->raw.layout == LAYOUT_AFBC ? 0 : surface->format->n_planes;
	uint32_t pitches[FORMAT_MAX_PLANES], offsets[FORMAT_MAX_PLANES];
	char planes[128] = "";

	for (uint32_t i = 0; i < n_planes; i++) {
		pitches[i] = (uint32_t)surface->planes[i].pitch;
		offsets[i] = (uint32_t)surface->planes[i].offset;
		text_append(planes, sizeof(planes), "; offset %u, pitch %u", offsets[i],
			    pitches[i]);
	}
	if (job->raw.layout == LAYOUT_AFBC)
		warn_of_afbc(job);
	if (!option_given(job->arguments, OPT_JSON)) {
		if (strcmp(job->out, "-") != 0)
			say(stdout, PLAIN, "wrote %s %s %ux%u %s (%" PRIu64 " bytes%s)\n", job->out,
			    wrote_png ? "from" : "as", surface->w, surface->h,
			    surface->format->name, job->raw.size,
			    job->raw.layout == LAYOUT_SAND ? "" : planes);
		return true;
	}

	cJSON *json = report_document();

	json_add_text(json, "file", job->out);
	json_add_text(json, "format", surface->format->name);
	json_add_integer(json, "w", surface->w);
	json_add_integer(json, "h", surface->h);
	json_add_integer(json, "bytes", job->raw.size);
	json_add_integers(json, "offset", offsets, n_planes);
	json_add_integers(json, "pitch", pitches, n_planes);
	report_add_notes(cJSON_AddArrayToObject(json, "notes"), &job->notes, NULL);
	return json_save("-", PATH_USER_STREAM, json, error);
}

static bool convert(struct convert_job *job, bool png_in)
{
	const char *modifier = job->arguments->values[OPT_MODIFIER];
	struct guard guard = { 0 };

	guard_add(&guard, GUARD_READ, "IN", job->in);
	guard_output(&guard, "OUT", job->out);
	if (!guard_check(&guard, &job->error))
		return false;
	if (modifier && !modifier_parse(modifier, &job->modifier, &job->error))
		return false;
	if (png_in && !to_raw(job))
		return false;
	if (!png_in && !to_png(job))
		return false;
	return print_layout(job, !png_in, &job->error);
}

static enum status convert_main(const struct arguments *arguments)
{
	struct convert_job job = { .arguments = arguments,
				   .in = arguments->operands[0],
				   .out = arguments->operands[1] };
	const bool png_in = text_ends_with(job.in, ".png"),
		   png_out = text_ends_with(job.out, ".png");

	if (png_in == png_out)
		return complain("exactly one of IN and OUT must end in .png; the other is the raw "
				"buffer, and may be -");
	if (option_given(arguments, OPT_JSON) && strcmp(job.out, "-") == 0)
		return complain("--json has standard output, so OUT must be a file");
	if (!read_options(&job))
		return STATUS_ERROR;

	const struct format *format = job.storage.surface.format;

	if (format_is_linear(format) && format->planes[0].block_h == 2)
		notes_add(&job.notes, "--pitch",
			  "our pitch for %s spans a row of 2x2 tiles, and DRM's one row of pixels, "
			  "which is half of ours: double a pitch that comes from DRM",
			  format->name);

	const bool ok = convert(&job, png_in);

	print_notes(stderr, 0, NULL, &job.notes);
	notes_finish(&job.notes);
	image_finish(&job.image);
	free(job.bytes.data);
	if (!ok)
		return complain("%s", job.error.text);
	return STATUS_OK;
}

const struct command convert_command = {
	.name = "convert",
	.operands = "IN OUT",
	.summary = "Convert a raw buffer to a PNG file, or a PNG file to a raw buffer",
	.min_operands = 2,
	.max_operands = 2,
	.options =
		(const struct command_option[]){
			{ OPT_FORMAT, "the raw buffer's format (required)" },
			{ OPT_SIZE, "the raw buffer's size in pixels (required to read it)" },
			{ OPT_PITCH, "bytes from row to row, for each plane (default: tight)" },
			{ OPT_OFFSET, "where each plane starts (default: back to back)" },
			{ OPT_MODIFIER, "a DRM modifier, by name or number (default: LINEAR)" },
			{ OPT_YUV, "bt601-narrow (default), bt601-wide, bt709-narrow, bt709-wide" },
			{ OPT_FRAME, "which frame of the raw file to read" },
			{ OPT_DEPTH, "bits for each channel of the PNG file" },
			{ OPT_PREMULTIPLY, "multiply colour by alpha when writing a raw buffer" },
			{ OPT_JSON, "print the raw buffer's layout as JSON" },
			{ 0 },
		},
	.execute = convert_main,
};
