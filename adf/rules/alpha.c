#include "adf/rules/alpha.h"

void check_alpha(struct check *check, const struct entry *entry)
{
	const uint32_t mode = entry->config->alpha_mode;
	const struct location location = at_config(check, entry->config, FIELD_ALPHA_MODE);
	const bool opaque_format = entry->format && !format_has_alpha(entry->format);
	const uint32_t rest = mode & ~(MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_PREMULT);
	const uint32_t without_pixel =
		rest & MALIDP_ALPHA_MODE_LAYER ? rest : rest | MALIDP_ALPHA_MODE_NONE;
	const uint32_t both = MALIDP_ALPHA_MODE_PIXEL | MALIDP_ALPHA_MODE_LAYER;

	if ((mode & MALIDP_ALPHA_MODE_PREMULT) && !(mode & MALIDP_ALPHA_MODE_PIXEL)) {
		diagnose(check->out, RULE_ALPHA_PREMULT, location, "PREMULT is set without PIXEL");
		hint_set(check->out, location,
			 opaque_format ? without_pixel : mode | MALIDP_ALPHA_MODE_PIXEL);
	} else if ((mode & MALIDP_ALPHA_MODE_PIXEL) && opaque_format) {
		diagnose(check->out, RULE_ALPHA_FORMAT, location,
			 "PIXEL is set, but %s has no alpha", entry->format->name);
		hint_set(check->out, location, without_pixel);
	} else if (entry->role == ROLE_INPUT && (mode & (both | MALIDP_ALPHA_MODE_NONE)) == both &&
		   entry->config->layer_alpha < 255) {
		diagnose(check->out, RULE_ALPHA_IGNORED,
			 at_config(check, entry->config, FIELD_LAYER_ALPHA),
			 "layer_alpha %u is ignored: the hardware cannot combine it with pixel "
			 "alpha",
			 entry->config->layer_alpha);
		hint_set(check->out, at_config(check, entry->config, FIELD_LAYER_ALPHA), 255);
		hint(check->out, " and fade the pixels themselves");
	}
}
