/*
 * Loads a KMS framebuffer. Whatever its JSON leaves out is taken from the memory buffers that its
 * "fd" names.
 */
#include <strings.h>

#include "kms/format.h"
#include "scene/load/loader.h"
#include "scene/modifier.h"

void pad_for_kms(const struct loader *loader, const struct buffer_use *use,
		 struct scene_buffer *buffer)
{
	const struct surface *surface = &buffer->storage.surface;

	if (loader->scene->kms && surface->format &&
	    (buffer->storage.afbc || (use && use->afbc && buffer->content == CONTENT_RAW))) {
		const uint64_t wanted = kms_afbc_bytes(surface->format, surface->w, surface->h);

		buffer->size = MAX(buffer->size, wanted);
	}
}

/*
 * Reads a framebuffer's modifier, which is linear by default. Returns whether the scene gives a
 * modifier.
 */
static bool get_modifier(const struct json_node *node, uint64_t *modifier)
{
	const struct json_node item = node_member(node, "modifier");

	*modifier = DRM_FORMAT_MOD_LINEAR;
	if (cJSON_IsNumber(item.json)) {
		if (item.json->valuedouble != 0)
			node_fail(&item,
				  "put the number in quotes, as in \"0x0800000000000051\": JSON's "
				  "own numbers cannot hold 64 bits");
		return true;
	}

	const char *text = get_string(&item, NULL);

	if (text && !modifier_parse(text, modifier, node->file->error))
		node_fail_within(&item);
	return item.json != NULL;
}

/*
 * Returns the fourcc to give to ADDFB2. Some formats have both a DRM code and an Arm code. A
 * format's name means the DRM code, and only a number or the four characters themselves can mean
 * the Arm code.
 */
static uint32_t drm_code(const struct json_node *node, uint32_t fourcc)
{
	const struct json_node item = node_member(node, "format");
	const struct format *format = format_from_fourcc(fourcc);
	const char *name = cJSON_GetStringValue(item.json);
	double number;

	if (!format || node_is_number(&item, &number) ||
	    (name && strcasecmp(name, format->code) == 0))
		return fourcc;
	return kms_fourcc(format);
}

static void lay_out_afbc(const struct json_node *node, const struct format *format,
			 struct kms_fb *fb)
{
	if (!node_has(node, "w"))
		fb->w = (uint32_t)align_up(fb->w, AFBC_BLOCK);
	if (!node_has(node, "h"))
		fb->h = (uint32_t)align_up(fb->h, AFBC_BLOCK);
	if (!node_has(node, "pitch"))
		fb->pitches[0] =
			(uint32_t)(align_up(fb->w, AFBC_BLOCK) * kms_afbc_bits(format) / 8);
}

struct rect load_fb(struct loader *loader, const struct json_node *node, struct buffer_use *use,
		    struct adf_buffer_config *memory, struct kms_fb *fb)
{
	static const char *const keys[] = { "fd",     "format",	  "w",	   "h", "pitch",
					    "offset", "modifier", "frame", NULL };
	uint64_t modifier;

	if (!node_is_object(node, keys))
		return (struct rect){ 0 };

	const bool has_modifier = get_modifier(node, &modifier);

	describe_use(node, use);
	use->afbc = modifier_is_arm(modifier) &&
		    (!use->format || (kms_afbc_bits(use->format) && afbc_can_pack(use->format)));

	const struct buffer_use given = *use;

	load_entry_memory(loader, use, memory);
	if (!node_ok(node))
		return (struct rect){ 0 };

	const struct format *format = format_from_fourcc(memory->format);
	const bool stored_as_afbc = loader_buffer(loader, memory->fd[0])->storage.afbc;
	const uint32_t n_planes = format ? format->n_planes : 1;

	if (!has_modifier && stored_as_afbc && format)
		modifier = kms_usual_modifier(format);
	else if (stored_as_afbc && modifier == DRM_FORMAT_MOD_LINEAR && !use->written)
		node_note(node, "the buffer is stored as AFBC, but the modifier is linear, so it "
				"is read as rows");
	*fb = (struct kms_fb){
		.w = memory->w,
		.h = memory->h,
		.fourcc = drm_code(node, memory->format),
		.flags = DRM_MODE_FB_MODIFIERS,
	};
	for (uint32_t slot = 0; slot < KMS_FB_SLOTS; slot++) {
		const bool used = slot < n_planes;

		fb->modifiers[slot] = used ? modifier : 0;
		fb->offsets[slot] = used ? memory->offset[slot] : given.offsets[slot];
		fb->pitches[slot] =
			!used || slot < given.n_pitches
				? given.pitches[slot]
				: memory->pitch[slot] >> (format && kms_is_tiled(format));
	}
	memory->n_planes = (uint8_t)n_planes;
	if (format && kms_afbc_bits(format) && modifier_is_arm(modifier))
		lay_out_afbc(node, format, fb);
	return (struct rect){ 0, 0, clamp(memory->w, 0, UINT16_MAX),
			      clamp(memory->h, 0, UINT16_MAX) };
}
