#include "replay/scene/nearest.h"

#include "driver/rule.h"
#include "io/spelling.h"
#include "replay/scene/foreign_format.h"
#include "sim/product.h"

const char *nearest_format_name(const char *given)
{
	const char *prefix = strcasestr(given, "FORMAT_");
	struct spelling spelling = { .given = prefix ? prefix + strlen("FORMAT_") : given };
	const char *foreign = foreign_format_name(spelling.given);

	if (foreign)
		return foreign;
	for (size_t i = 0; i < format_table_size; i++) {
		spelling_offer(&spelling, format_table[i].name);
		if (format_table[i].drm_name)
			spelling_offer(&spelling, format_table[i].drm_name);
	}
	return spelling.best;
}

const char *nearest_product_name(const char *given)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_PRODUCTS; i++)
		spelling_offer(&spelling, product_table[i].name);
	return spelling.best;
}

const char *nearest_rule_name(const char *given)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_RULES; i++)
		spelling_offer(&spelling, rule_table[i].name);
	return spelling.best;
}
