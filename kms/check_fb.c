#include "kms/check_fb.h"

#include <inttypes.h>

struct fb_check {
	const struct kms_check *check;
	struct diagnostics *out;
	const struct kms_fb *fb;
	const struct format *format;
	struct location fb_location;
};

static void check_dimension(const struct fb_check *c, enum kms_fb_field field, uint32_t size)
{
	const uint32_t min = c->check->product->min_size,
		       max = c->check->state->config.max_line_size;

	if (size >= min && size <= max)
		return;
	diagnose(c->out, RULE_KMS_FB_SIZE, in_fb(c->fb_location, field, 0),
		 "the framebuffer's %s, %u, is outside the range %u to %u",
		 field == FB_W ? "width" : "height", size, min, max);
	hint_set(c->out, in_fb(c->fb_location, field, 0), size < min ? min : max);
}

static void reject_format(const struct fb_check *c)
{
	const struct format *arm_format = format_from_fourcc(c->fb->fourcc);
	const struct location location = in_fb(c->fb_location, FB_FORMAT, 0);

	if (!arm_format) {
		diagnose(c->out, RULE_KMS_FB_FORMAT, location,
			 "DRM has no format with the code 0x%08x", c->fb->fourcc);
		hint(c->out, "use a code from drm_fourcc.h");
		return;
	}
	diagnose(c->out, RULE_KMS_FB_FORMAT, location,
		 "%s is Arm's own code for %s, which DRM does not know", arm_format->code,
		 arm_format->name);
	hint_set(c->out, location, arm_format->drm_name ? kms_fourcc(arm_format) : DRM_FORMAT_YUYV);
}

static void check_layout(const struct fb_check *c, uint32_t plane)
{
	const struct kms_fb *fb = c->fb;
	const uint64_t rows = kms_rows(c->format, plane, fb->h),
		       row = kms_row_bytes(c->format, plane, fb->w);
	const uint64_t bytes = rows * fb->pitches[plane];
	const uint64_t valid =
		fb->modifiers[0] ? row : align_up(row, c->check->product->pitch_align);
	const struct location pitch = in_fb(c->fb_location, FB_PITCH, plane),
			      offset = in_fb(c->fb_location, FB_OFFSET, plane);

	if (fb->handles[plane] == 0) {
		diagnose(c->out, RULE_KMS_FB_HANDLE, in_fb(c->fb_location, FB_MEMORY_SIZE, plane),
			 "the handle is 0, but %s has %u plane%s", kms_format_name(c->format),
			 c->format->n_planes, c->format->n_planes > 1 ? "s" : "");
		hint(c->out, "give a handle for each, even if it is the same one");
	}
	if (bytes + fb->offsets[plane] > UINT32_MAX) {
		diagnose(c->out, RULE_KMS_FB_RANGE, bytes > UINT32_MAX ? pitch : offset,
			 "%" PRIu64 " rows of pitch %u from offset %u end at or past 4 GiB", rows,
			 fb->pitches[plane], fb->offsets[plane]);
		if (bytes <= UINT32_MAX)
			hint_set(c->out, offset, 0);
		else if (valid <= UINT32_MAX / rows && fb->offsets[plane] == 0)
			hint_set(c->out, pitch, valid);
	}
	if (fb->pitches[plane] < row) {
		diagnose(c->out, RULE_KMS_PITCH_SHORT, pitch,
			 "pitch %u is less than the %" PRIu64
			 " bytes that a row of %u %s pixels takes",
			 fb->pitches[plane], row, fb->w, kms_format_name(c->format));
		if (valid <= UINT32_MAX)
			hint_set(c->out, pitch, valid);
	}
}

static void check_slot(const struct fb_check *c, uint32_t slot)
{
	const struct kms_fb *fb = c->fb;
	const bool flagged = fb->flags & DRM_MODE_FB_MODIFIERS, used = slot < c->format->n_planes;
	const struct location location = in_fb(c->fb_location, FB_MODIFIER, 0);

	if (used && fb->modifiers[slot] && !flagged) {
		diagnose(c->out, RULE_KMS_FB_SLOTS, location,
			 "plane %u has a modifier, but the MODIFIERS flag is not set", slot);
		hint(c->out, "add DRM_MODE_FB_MODIFIERS to the flags");
	} else if (used && flagged && fb->modifiers[slot] != fb->modifiers[0]) {
		diagnose(c->out, RULE_KMS_FB_SLOTS, location,
			 "the modifier of plane %u differs from that of plane 0", slot);
		hint(c->out, "give every plane the same one");
	} else if (!used &&
		   (fb->modifiers[slot] ||
		    (flagged && (fb->handles[slot] || fb->pitches[slot] || fb->offsets[slot])))) {
		diagnose(c->out, RULE_KMS_FB_SLOTS, c->fb_location,
			 "%s has %u plane%s, but slot %u is in use", kms_format_name(c->format),
			 c->format->n_planes, c->format->n_planes > 1 ? "s" : "", slot);
		hint(c->out, "zero that slot's handle, pitch, offset and modifier");
	}
}

static const char *why_not_allowed(const struct format *format, uint64_t modifier)
{
	const uint64_t known = AFBC_FORMAT_MOD_YTR | AFBC_FORMAT_MOD_SPARSE |
			       AFBC_FORMAT_MOD_SPLIT | AFBC_FORMAT_MOD_CBR;

	if ((modifier & ~known) != DRM_FORMAT_MOD_ARM_AFBC(AFBC_FORMAT_MOD_BLOCK_SIZE_16x16))
		return "the driver takes only linear, and 16x16 AFBC with YTR, SPARSE, SPLIT or "
		       "CBR";
	if (!kms_afbc_bits(format))
		return "the driver takes that format only linear";
	if (format_is_yuv(format) == ((modifier & AFBC_FORMAT_MOD_YTR) != 0))
		return format_is_yuv(format) ? "YUV must not have YTR" : "RGB must have YTR";
	if (modifier & AFBC_FORMAT_MOD_CBR)
		return "CBR is for 4:2:0, and never with SPLIT";
	return modifier & AFBC_FORMAT_MOD_SPARSE ? "that format cannot be SPLIT"
						 : "SPLIT needs SPARSE";
}

static void reject_modifier(const struct fb_check *c)
{
	const uint64_t modifier = c->fb->modifiers[0];
	const bool stays_afbc = kms_afbc_bits(c->format) &&
				(modifier_is_arm(modifier) || !format_is_linear(c->format));

	diagnose(c->out, RULE_KMS_FB_MODIFIER, in_fb(c->fb_location, FB_MODIFIER, 0),
		 "the modifier 0x%016" PRIx64 " is not allowed with %s: %s", modifier,
		 kms_format_name(c->format), why_not_allowed(c->format, modifier));
	hint_set(c->out, in_fb(c->fb_location, FB_MODIFIER, 0),
		 stays_afbc ? kms_usual_modifier(c->format) : DRM_FORMAT_MOD_LINEAR);
	hint(c->out, ", and store the buffer that way");
}

static void check_afbc_layout(const struct fb_check *c)
{
	const struct kms_fb *fb = c->fb;
	const uint64_t row_bits = (uint64_t)fb->w * kms_afbc_bits(c->format);

	if (fb->offsets[0] != 0) {
		diagnose(c->out, RULE_KMS_AFBC_OFFSET, in_fb(c->fb_location, FB_OFFSET, 0),
			 "the offset is %u, but AFBC must start its buffer", fb->offsets[0]);
		hint_set(c->out, in_fb(c->fb_location, FB_OFFSET, 0), 0);
	}
	for (enum kms_fb_field field = FB_W; field <= FB_H; field++) {
		const uint32_t size = field == FB_W ? fb->w : fb->h;

		if (size % AFBC_BLOCK == 0)
			continue;
		diagnose(c->out, RULE_KMS_AFBC_SIZE, in_fb(c->fb_location, field, 0),
			 "the framebuffer's %s, %u, is not a multiple of 16",
			 field == FB_W ? "width" : "height", size);
		hint_set(c->out, in_fb(c->fb_location, field, 0),
			 (uint32_t)align_up(size, AFBC_BLOCK));
		hint(c->out, ", and crop the padding off with the source rectangle");
	}
	if (8ULL * fb->pitches[0] != row_bits && fb->w % AFBC_BLOCK == 0) {
		diagnose(c->out, RULE_KMS_AFBC_PITCH, in_fb(c->fb_location, FB_PITCH, 0),
			 "the pitch is %u, but with AFBC it must be exactly %u pixels of %u bits",
			 fb->pitches[0], fb->w, kms_afbc_bits(c->format));
		if (row_bits / 8 <= UINT32_MAX)
			hint_set(c->out, in_fb(c->fb_location, FB_PITCH, 0), row_bits / 8);
	}
}

static void check_memory(const struct fb_check *c, uint32_t plane, bool afbc)
{
	const struct kms_fb *fb = c->fb;
	const struct object *object = handles_buffer(c->check->handles, fb->handles[plane]);
	const struct location location = in_fb(c->fb_location, FB_MEMORY_SIZE, plane);
	const uint64_t rows = kms_rows(c->format, plane, fb->h);
	const uint64_t rows_end =
		add_sat(fb->offsets[plane] + (MAX(rows, 1) - 1) * fb->pitches[plane],
			kms_row_bytes(c->format, plane, fb->w));
	const uint64_t blocks_end = afbc ? kms_afbc_bytes(c->format, fb->w, fb->h) : 0;

	if (!object && fb->handles[plane] != 0) {
		diagnose(c->out, afbc ? RULE_KMS_FB_HANDLE : RULE_KMS_HANDLE_UNKNOWN, location,
			 "this DRM file has no such handle");
		hint(c->out, "get one from CREATE_DUMB or PRIME_FD_TO_HANDLE on the same file");
	}
	if (!object || MAX(rows_end, blocks_end) <= object->size)
		return;
	if (blocks_end >= rows_end)
		diagnose(c->out, RULE_KMS_BUFFER_SMALL, location,
			 "the buffer has %zu bytes, too few for the headers and slots of %ux%u in "
			 "AFBC",
			 object->size, fb->w, fb->h);
	else
		diagnose(c->out, RULE_KMS_BUFFER_SMALL, location,
			 "the buffer has %zu bytes, too few for %" PRIu64
			 " rows of pitch %u from offset %u",
			 object->size, rows, fb->pitches[plane], fb->offsets[plane]);
	hint(c->out, "it needs %" PRIu64 " bytes", MAX(rows_end, blocks_end));
	hint_gives(c->out, location, MAX(rows_end, blocks_end));
}

void kms_check_fb(const struct kms_check *check, const struct kms_fb *fb,
		  struct location fb_location)
{
	const struct fb_check c = {
		.check = check,
		.out = check->out,
		.fb = fb,
		.format = kms_format(fb->fourcc),
		.fb_location = fb_location,
	};
	const uint32_t unknown =
		fb->flags & ~(uint32_t)(DRM_MODE_FB_INTERLACED | DRM_MODE_FB_MODIFIERS);
	const bool linear = fb->modifiers[0] == DRM_FORMAT_MOD_LINEAR;

	if (unknown) {
		diagnose(c.out, RULE_KMS_FB_FLAGS, fb_location,
			 "the flags have the bits %#x, which mean nothing", unknown);
		hint(c.out, "clear them");
	}
	check_dimension(&c, FB_W, fb->w);
	check_dimension(&c, FB_H, fb->h);
	if (!c.format) {
		reject_format(&c);
		return;
	}
	if (linear && !format_is_linear(c.format)) {
		diagnose(c.out, RULE_KMS_AFBC_ONLY, in_fb(fb_location, FB_MODIFIER, 0),
			 "%s exists only compressed, but the modifier is linear",
			 kms_format_name(c.format));
		hint_set(c.out, in_fb(fb_location, FB_MODIFIER, 0), kms_usual_modifier(c.format));
	}
	for (uint32_t slot = 0; slot < KMS_FB_SLOTS; slot++) {
		if (slot < c.format->n_planes)
			check_layout(&c, slot);
		check_slot(&c, slot);
	}

	const bool afbc = !linear && kms_allows_pair(check->product, c.format, fb->modifiers[0]);

	if (afbc)
		check_afbc_layout(&c);
	else if (!linear)
		reject_modifier(&c);
	for (uint32_t plane = 0; plane < c.format->n_planes; plane++)
		check_memory(&c, plane, afbc);
}
