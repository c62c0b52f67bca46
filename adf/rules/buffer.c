/* The ADF rules about a buffer's memory: handles, planes, sizes, pitches, offsets and AFBC. */
#include <inttypes.h>

#include "adf/rules/hint.h"
#include "adf/rules/stages.h"
#include "driver/afbc_content.h"

/*
 * The AFBC flag on a write-back buffer is reported as a separate error, so such a buffer's memory
 * is checked as linear.
 */
static bool is_afbc(const struct entry *entry)
{
	return entry->role == ROLE_INPUT && entry_has(entry, MALIDP_FLAG_AFBC);
}

/* Returns the smaller of the format's plane count and the ADF buffer's n_planes. */
static uint32_t planes_of(const struct entry *entry)
{
	return MIN(entry->adf->n_planes, entry->format->n_planes);
}

/*
 * Returns a buffer's layout with its size rounded down to whole chroma samples. An odd last row or
 * column is a separate error, and must not cause errors about the pitch or the memory's size too.
 */
static struct surface even_surface(const struct entry *entry)
{
	struct surface surface = adf_surface(entry->adf, entry->format);

	surface.w -= surface.w % entry->format->hsub;
	surface.h -= surface.h % entry->format->vsub;
	return surface;
}

static void check_plane_count(struct check *check, const struct entry *entry)
{
	const uint32_t wanted = is_afbc(entry) ? 1 : entry->format->n_planes;

	if (entry->adf->n_planes == wanted)
		return;
	diagnose(check->out, RULE_PLANE_COUNT, at_buffer(entry, FIELD_N_PLANES),
		 "n_planes is %u, but %s has %u", entry->adf->n_planes,
		 is_afbc(entry) ? "AFBC" : entry->format->name, wanted);
	hint_set(check->out, at_buffer(entry, FIELD_N_PLANES), wanted);
}

/* Checks a buffer's width or height. `unit` is the chroma subsampling along that axis. */
static void check_dimension(struct check *check, const struct entry *entry, enum field field,
			    uint32_t size, uint32_t unit)
{
	const uint32_t min = check->product->min_size, max = check->state->config.max_line_size;
	const struct format *format = entry->format;
	const uint32_t valid = (uint32_t)clamp(size, (int32_t)min, (int32_t)max) / unit * unit;

	if (format && format_is_linear(format) && (size == 0 || size % unit != 0)) {
		if (size == 0)
			diagnose(check->out, RULE_SUBSAMPLING, at_buffer(entry, field), "%s is 0",
				 field_name(field));
		else
			diagnose(check->out, RULE_SUBSAMPLING, at_buffer(entry, field),
				 "%s %u is not a multiple of %u, the chroma subsampling of %s",
				 field_name(field), size, unit, format->name);
		hint_set(check->out, at_buffer(entry, field), MAX(valid, unit));
	}
	if (size < min || size > max) {
		diagnose(check->out, RULE_SIZE_RANGE, at_buffer(entry, field),
			 "%s %u is outside the range %u to %u", field_name(field), size, min, max);
		hint_set(check->out, at_buffer(entry, field), MAX(valid, unit));
	}
}

/*
 * A file of raw pixels has a fixed layout, so changing only the ADF post's pitch or offset cannot
 * fix a misaligned plane that was loaded from such a file.
 */
static bool needs_repack(const struct entry *entry, uint32_t plane)
{
	return !is_afbc(entry) && entry->planes[plane] &&
	       entry->planes[plane]->origin == ORIGIN_RAW_FILE;
}

static void hint_repack(struct check *check)
{
	hint(check->out, "give the raw buffer \"repack\": true, and the entry no pitch or offset; "
			 "changing only the number would shear or shift the picture");
}

static void hint_pitch(struct check *check, const struct entry *entry, uint32_t plane, uint64_t row,
		       uint64_t valid)
{
	/*
	 * If the valid pitch has no row padding, the pixels need no repacking: the ADF post only
	 * gave the wrong pitch.
	 */
	if (valid != row && needs_repack(entry, plane)) {
		hint_repack(check);
	} else if (valid <= UINT32_MAX) {
		hint(check->out, "use %" PRIu64, valid);
		hint_gives(check->out, at_plane(entry, FIELD_PITCH, plane), valid);
	}
}

static uint32_t pitch_alignment(const struct product *product, const struct entry *entry)
{
	if (is_afbc(entry))
		return 1;
	if (entry->role == ROLE_INPUT && transform_swaps_axes(entry->config->transform))
		return product->rotated_pitch_align;
	return product->pitch_align;
}

static void check_pitch(struct check *check, const struct entry *entry, uint32_t plane)
{
	const struct product *product = check->product;
	const uint32_t align = pitch_alignment(product, entry);
	const uint32_t pitch = entry->adf->pitch[plane];
	const uint64_t row = format_row_bytes(entry->format, plane, even_surface(entry).w);
	const uint64_t valid = align_up(MAX(pitch, row), align);
	const struct location location = at_plane(entry, FIELD_PITCH, plane);

	if (pitch < row) {
		diagnose(check->out, RULE_PITCH_SHORT, location,
			 "pitch %u is less than the %" PRIu64
			 " bytes that a row of %u %s pixels takes",
			 pitch, row, entry->adf->w, entry->format->name);
		hint_pitch(check, entry, plane, row, valid);
	}
	if (pitch % align == 0)
		return;
	diagnose(check->out, RULE_PITCH_ALIGN, location, "pitch %u is not a multiple of %u%s",
		 pitch, align,
		 align != product->pitch_align ? ", as it must be at R90 and R270" : "");
	hint_pitch(check, entry, plane, row, valid);
}

static void hint_memory_size(struct check *check, const struct entry *entry, uint32_t plane,
			     uint64_t size)
{
	hint(check->out, "it needs %" PRIu64 " bytes", size);
	hint_gives(check->out, at_plane(entry, FIELD_MEMORY_SIZE, plane), size);
}

static void check_memory_size(struct check *check, const struct entry *entry, uint32_t plane)
{
	const struct adf_buffer_config *adf = entry->adf;
	const struct surface surface = even_surface(entry);
	const uint64_t rows_end =
		format_is_linear(entry->format) ? surface_plane_end(&surface, plane) : 0;
	const uint64_t size = entry->planes[plane]->size;
	const uint64_t w = entry_coded_w(entry), h = entry_coded_h(entry);
	const bool coded =
		is_afbc(entry) && format_has_afbc(entry->format) && (w | h) % AFBC_BLOCK == 0;
	const uint64_t n_blocks = w / AFBC_BLOCK * (h / AFBC_BLOCK);
	const uint64_t blocks_end =
		coded ? add_sat(adf->offset[0], afbc_buffer_bytes(entry->format, n_blocks)) : 0;

	if (blocks_end > size && blocks_end >= rows_end)
		diagnose(check->out, RULE_BUFFER_SMALL, at_plane(entry, FIELD_FD, plane),
			 "the memory has %" PRIu64
			 " bytes, too few for the headers and slots of %" PRIu64
			 " superblocks from offset %u",
			 size, n_blocks, adf->offset[0]);
	else if (rows_end > size)
		diagnose(check->out, RULE_BUFFER_SMALL, at_plane(entry, FIELD_FD, plane),
			 "the memory has %" PRIu64
			 " bytes, too few for %u rows of pitch %u from offset %u",
			 size, format_rows(entry->format, plane, adf->h), adf->pitch[plane],
			 adf->offset[plane]);
	else
		return;
	hint_memory_size(check, entry, plane, MAX(rows_end, blocks_end));
}

static uint32_t offset_alignment(const struct entry *entry)
{
	if (is_afbc(entry))
		return 16;
	return planes_of(entry) > 1 ? 2 : 1;
}

static void check_offsets(struct check *check, const struct entry *entry)
{
	const uint32_t *offset = entry->adf->offset, n = planes_of(entry);
	const uint32_t align = offset_alignment(entry);

	if (offset[0] % align != 0) {
		diagnose(check->out, RULE_OFFSET_ALIGN, at_plane(entry, FIELD_OFFSET, 0),
			 "offset %u is not a multiple of %u, as it must be with %s", offset[0],
			 align, is_afbc(entry) ? "AFBC" : "several planes");
		hint_set(check->out, at_plane(entry, FIELD_OFFSET, 0), offset[0] / align * align);
		/*
		 * With two planes, the rule that their offsets are equal modulo 8 would only repeat
		 * the alignment error.
		 */
		if (n == 2)
			return;
	}
	if (is_afbc(entry) || n < 2 || n != entry->format->n_planes ||
	    offset[n - 1] % 8 == offset[n - 2] % 8)
		return;
	diagnose(check->out, RULE_OFFSET_ALIGN, at_plane(entry, FIELD_OFFSET, n - 1),
		 "offsets %u and %u differ modulo 8", offset[n - 2], offset[n - 1]);
	if (needs_repack(entry, n - 1))
		hint_repack(check);
	else
		hint_set(check->out, at_plane(entry, FIELD_OFFSET, n - 1),
			 (uint32_t)(offset[n - 1] + (offset[n - 2] - offset[n - 1]) % 8));
}

static void check_chroma_pitch(struct check *check, const struct entry *entry)
{
	const uint32_t *pitch = entry->adf->pitch;

	if (planes_of(entry) != 3 || pitch[1] == pitch[2] || check->product->id == PRODUCT_DP500)
		return;

	const struct location smaller = at_plane(entry, FIELD_PITCH, pitch[1] < pitch[2] ? 1 : 2);

	diagnose(check->out, RULE_CHROMA_PITCH, smaller,
		 "the chroma pitches are %u and %u, but %s has one register for both", pitch[1],
		 pitch[2], check->product->name);
	if (needs_repack(entry, 1))
		hint_repack(check);
	else
		hint_set(check->out, smaller, MAX(pitch[1], pitch[2]));
}

/*
 * Checks an AFBC buffer's crop along one axis. `start_field` is the left or top crop, and the next
 * field in the enum is the right or bottom crop.
 */
static void check_afbc_axis(struct check *check, const struct entry *entry, enum field start_field,
			    const uint32_t crops[2], uint64_t coded, uint32_t unit)
{
	const struct location end_location = at_config(check, entry->config, start_field + 1);
	const uint32_t excess = coded % AFBC_BLOCK;

	if (excess != 0) {
		diagnose(check->out, RULE_AFBC_SIZE, end_location,
			 "%s %" PRIu64 " + %s %u + %s %u is %" PRIu64 ", not a multiple of 16",
			 start_field == FIELD_CROP_L ? "w" : "h", coded - crops[0] - crops[1],
			 field_name(start_field), crops[0], field_name(end_location.field),
			 crops[1], coded);
		hint_set(check->out, end_location,
			 crops[1] >= excess ? crops[1] - excess : crops[1] + AFBC_BLOCK - excess);
	}
	for (uint32_t i = 0; i < 2; i++) {
		if (crops[i] % unit == 0)
			continue;
		diagnose(check->out, RULE_AFBC_CROP,
			 at_config(check, entry->config, start_field + i),
			 "%s %u is not a multiple of %u, the chroma subsampling of %s",
			 field_name(start_field + i), crops[i], unit, entry->format->name);
		hint_set(check->out, at_config(check, entry->config, start_field + i),
			 crops[i] / unit * unit);
	}
}

static bool has_afbc(const struct check *check, const struct entry *entry,
		     const struct format *format)
{
	return format_has_afbc(format) &&
	       product_takes_input(check->product,
				   entry->engine ? entry->engine : check->product->engines,
				   format) &&
	       (!entry_has(entry, MALIDP_FLAG_AFBC_SPLITBLK) ||
		product_takes_split_block(check->product, format));
}

static void check_afbc_layout(struct check *check, const struct entry *entry, bool split)
{
	const uint64_t n_blocks = mul_sat(div_up(entry_coded_w(entry), AFBC_BLOCK),
					  div_up(entry_coded_h(entry), AFBC_BLOCK));
	const struct afbc_layout real =
		afbc_layout_of(entry->format, (struct afbc_options){ .split = split });

	precheck_afbc_layout(&real, entry->planes[0], entry->adf->offset[0], n_blocks,
			     at_buffer(entry, FIELD_FORMAT), check->out);
}

static void check_afbc(struct check *check, const struct entry *entry)
{
	const struct malidp_buffer_config *config = entry->config;
	const struct format *format = entry->format;
	const struct location flags = at_config(check, config, FIELD_FLAGS);
	const bool split = config->flags & MALIDP_FLAG_AFBC_SPLITBLK;

	check_afbc_axis(check, entry, FIELD_CROP_L,
			(uint32_t[]){ config->afbc_crop_l, config->afbc_crop_r },
			entry_coded_w(entry), format->hsub);
	check_afbc_axis(check, entry, FIELD_CROP_T,
			(uint32_t[]){ config->afbc_crop_t, config->afbc_crop_b },
			entry_coded_h(entry), format->vsub);

	if (!format_has_afbc(format)) {
		diagnose(check->out, RULE_AFBC_FORMAT, at_buffer(entry, FIELD_FORMAT),
			 "%s has no AFBC", format->name);
		hint_nearest_format(check, entry, has_afbc);
	} else if (split && !product_takes_split_block(check->product, format)) {
		diagnose(check->out, RULE_AFBC_FORMAT, flags, "%s has no split block on %s",
			 format->name, check->product->name);
		hint_set(check->out, flags, config->flags & ~MALIDP_FLAG_AFBC_SPLITBLK);
	} else if (!afbc_packing_is_known(format, split) && entry->planes[0] &&
		   entry->planes[0]->origin != ORIGIN_SIMULATOR) {
		check_afbc_layout(check, entry, split);
	}
}

static void check_afbc_flag(struct check *check, const struct entry *entry)
{
	const uint32_t flags = entry->config->flags;
	const uint32_t extras = flags & (MALIDP_FLAG_AFBC_YTR | MALIDP_FLAG_AFBC_SPLITBLK);
	const struct location location = at_config(check, entry->config, FIELD_FLAGS);
	char text[NAME_TEXT_SIZE];

	if (flags & MALIDP_FLAG_AFBC)
		return;
	if (entry->role == ROLE_INPUT && entry->format && !format_is_linear(entry->format)) {
		diagnose(check->out, RULE_AFBC_FLAG, location,
			 "%s exists only compressed, but AFBC is not set", entry->format->name);
		hint_set(check->out, location, flags | MALIDP_FLAG_AFBC);
	} else if (extras) {
		diagnose(check->out, RULE_AFBC_FLAG, location, "%s is set without AFBC",
			 names_format(&flag_names, extras, text));
		hint_set(check->out, location, flags & ~extras);
		if (entry->role == ROLE_INPUT)
			hint(check->out, ", or add AFBC if the buffer is compressed");
	}
}

void check_handles(struct check *check, struct entry *entry)
{
	const struct adf_buffer_config *adf = entry->adf;

	for (uint32_t plane = 0;
	     plane < MIN(adf->n_planes, entry->format ? entry->format->n_planes : 1U); plane++) {
		const struct object *object = handles_buffer(check->handles, adf->fd[plane]);

		entry->planes[plane] = object;
		if (!object) {
			diagnose(check->out, RULE_BAD_HANDLE, at_plane(entry, FIELD_FD, plane),
				 "%d is not a valid buffer handle of this device", adf->fd[plane]);
			hint(check->out,
			     "get one from malidp_buffer_alloc(), _import() or _import_fd()");
		} else if (object->read_only && entry->role == ROLE_OUTPUT) {
			diagnose(check->out, RULE_BAD_HANDLE, at_plane(entry, FIELD_FD, plane),
				 "the output's memory is read-only");
			hint(check->out, "import a file descriptor that is open for writing");
		}
	}
	if (adf->acquire_fence != 0 && adf->acquire_fence != -1 &&
	    !handles_fence(check->handles, adf->acquire_fence)) {
		diagnose(check->out, RULE_BAD_HANDLE, at_buffer(entry, FIELD_ACQUIRE_FENCE),
			 "%d is not a valid fence handle of this device", adf->acquire_fence);
		hint(check->out, "get one from malidp_fence_create(), or use -1");
	}
}

void check_buffer(struct check *check, const struct entry *entry)
{
	check_dimension(check, entry, FIELD_W, entry->adf->w,
			entry->format ? entry->format->hsub : 1);
	check_dimension(check, entry, FIELD_H, entry->adf->h,
			entry->format ? entry->format->vsub : 1);
	check_afbc_flag(check, entry);
	if (!entry->format)
		return;

	check_plane_count(check, entry);
	for (uint32_t plane = 0; plane < planes_of(entry); plane++) {
		if (format_is_linear(entry->format))
			check_pitch(check, entry, plane);
		if (entry->planes[plane])
			check_memory_size(check, entry, plane);
	}
	check_offsets(check, entry);
	check_chroma_pitch(check, entry);
	if (is_afbc(entry))
		check_afbc(check, entry);
}
