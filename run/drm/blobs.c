/* The blobs that the card creates: each plane's IN_FORMATS, WRITEBACK_PIXEL_FORMATS and EDID. */
#include "run/drm/card.h"

static int create_in_formats(struct card *card, uint32_t plane)
{
	const struct engine *engine = &card->product->engines[plane];
	uint32_t formats[KMS_MAX_FORMATS];
	struct drm_format_modifier_blob head = {
		.version = FORMAT_BLOB_CURRENT,
		.count_formats = kms_list_formats(card->product, engine, formats),
		.formats_offset = sizeof(head),
	};
	uint8_t bytes[sizeof(head) + sizeof(formats) +
		      KMS_N_MODIFIERS * sizeof(struct drm_format_modifier)] = { 0 };
	size_t size = align_up(sizeof(head) + head.count_formats * sizeof(*formats), 8);

	head.modifiers_offset = (uint32_t)size;
	for (size_t m = 0; m < KMS_N_MODIFIERS; m++) {
		struct drm_format_modifier modifier = { .modifier = kms_modifiers[m] };

		if (!kms_lists_modifier(card->product, engine, modifier.modifier))
			continue;
		for (uint32_t i = 0; i < head.count_formats; i++) {
			if (kms_allows_pair(card->product, kms_format(formats[i]),
					    modifier.modifier))
				modifier.formats |= 1ULL << i;
		}
		memcpy(bytes + size, &modifier, sizeof(modifier));
		size += sizeof(modifier);
		head.count_modifiers++;
	}
	memcpy(bytes, &head, sizeof(head));
	memcpy(bytes + sizeof(head), formats, head.count_formats * sizeof(*formats));
	return card_blob_create(card, NULL, bytes, size, &card->in_formats[plane]);
}

int card_create_format_blobs(struct card *card)
{
	uint32_t formats[KMS_MAX_FORMATS];
	const uint32_t n_formats = kms_list_formats(card->product, NULL, formats);
	int err = card_blob_create(card, NULL, formats, n_formats * sizeof(*formats),
				   &card->writeback_formats);

	for (uint32_t plane = 0; plane < card->product->n_engines && !err; plane++)
		err = create_in_formats(card, plane);
	return err;
}

int card_update_edid_blob(struct card *card)
{
	const struct monitor *monitor = &card->screen->monitor;

	card_object_unref(card, card->edid);
	card->edid = NULL;
	if (!monitor->connected)
		return 0;
	return card_blob_create(card, NULL, monitor->edid, sizeof(monitor->edid), &card->edid);
}
