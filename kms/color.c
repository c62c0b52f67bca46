/* The CRTC's GAMMA_LUT and CTM properties: their rules, and their conversion for the hardware. */
#include "kms/check_stages.h"

#define CTM_SIGN (1ULL << 63)

enum {
	CTM_SIZE = 9,
	CTM_LIMIT = 4 * 4096,
};

/* Copies out one GAMMA_LUT entry, because a property blob's data may be unaligned. */
static struct drm_color_lut lut_entry(const struct kms_blob *lut, size_t index)
{
	struct drm_color_lut entry;

	memcpy(&entry, (const uint8_t *)lut->data + index * sizeof(entry), sizeof(entry));
	return entry;
}

static uint64_t ctm_entry(const struct kms_blob *ctm, size_t index)
{
	return load64((const uint8_t *)ctm->data + index * sizeof(uint64_t));
}

/* The driver keeps 3 integer bits and 12 fraction bits of a CTM value, so 8.5 becomes 0.5. */
static int32_t ctm_magnitude(uint64_t value)
{
	return (int32_t)(value >> 20 & 0x7fff);
}

static void check_lut(struct diagnostics *out, const struct kms_blob *lut)
{
	const struct location location = at_kms(KMS_PROPERTY_FIELD(PROP_GAMMA_LUT));
	const size_t n = lut->size / sizeof(struct drm_color_lut);

	if (n != KMS_GAMMA_SIZE) {
		diagnose(out, RULE_KMS_GAMMA_LUT, location, "GAMMA_LUT has %zu entries", n);
		hint(out, "give %d, as GAMMA_LUT_SIZE says", KMS_GAMMA_SIZE);
	}
	for (size_t i = 0; i < MIN(n, KMS_GAMMA_SIZE); i++) {
		const struct drm_color_lut entry = lut_entry(lut, i);

		if (entry.red == entry.green && entry.red == entry.blue)
			continue;
		diagnose(out, RULE_KMS_GAMMA_LUT, location,
			 "entry %zu of GAMMA_LUT is %u, %u, %u, but the hardware has one curve for "
			 "red, green and blue",
			 i, entry.red, entry.green, entry.blue);
		hint(out, "make them equal, and tint with the CTM");
		return;
	}
}

static void check_ctm(struct diagnostics *out, const struct kms_blob *ctm)
{
	for (size_t i = 0; i < CTM_SIZE; i++) {
		const uint64_t value = ctm_entry(ctm, i);
		const int32_t magnitude = ctm_magnitude(value);

		if (value & CTM_SIGN ? magnitude >= 1 && magnitude <= CTM_LIMIT
				     : magnitude < CTM_LIMIT)
			continue;
		diagnose(out, RULE_KMS_CTM_RANGE, at_kms(KMS_PROPERTY_FIELD(PROP_CTM)),
			 "number %zu of the CTM is %s%.10g, %s", i, value & CTM_SIGN ? "-" : "",
			 (double)(value & ~CTM_SIGN) / 0x1p32,
			 magnitude ? "outside the range -4 to under 4"
				   : "which the driver takes for a negative zero");
		hint(out, magnitude ? "keep it in that range" : "make it 0, with no sign");
	}
}

void kms_check_color(const struct kms_check *check)
{
	const struct kms_blob *lut = &check->commit->gamma_lut, *ctm = &check->commit->ctm;

	if (lut->data && lut->size % sizeof(struct drm_color_lut) == 0)
		check_lut(check->out, lut);
	if (ctm->data && ctm->size == sizeof(struct drm_color_ctm))
		check_ctm(check->out, ctm);
}

static uint32_t lut_level(const struct kms_blob *lut, size_t index)
{
	return MIN((lut_entry(lut, index).green + 8U) / 16, (1U << GAMMA_BITS) - 1);
}

void kms_fill_color(const struct kms_commit *commit, struct hw_color *color)
{
	*color = (struct hw_color){ .has_ctm = commit->ctm.data != NULL,
				    .has_table = commit->gamma_lut.data != NULL };
	for (size_t i = 0; commit->ctm.data && i < CTM_SIZE; i++) {
		const uint64_t value = ctm_entry(&commit->ctm, i);

		color->ctm[i] =
			(int16_t)(value & CTM_SIGN ? -ctm_magnitude(value) : ctm_magnitude(value));
	}
	for (uint32_t i = 0, first = 0; commit->gamma_lut.data && i < GAMMA_SEGMENTS;
	     first += gamma_segment_length(i++)) {
		const uint32_t steps = gamma_segment_length(i) - 1;
		const uint32_t start = lut_level(&commit->gamma_lut, first),
			       end = lut_level(&commit->gamma_lut, first + steps);
		/*
		 * The slope is unsigned, as in the driver, so it wraps for a falling or very steep
		 * gamma segment.
		 */
		const uint32_t slope = steps ? 256 * (end - start) / steps : 0;

		color->table[i] = (struct hw_gamma_segment){ (uint16_t)start,
							     slope & ((1U << GAMMA_BITS) - 1) };
	}
}
