#include "scene/nearest.h"

#include "driver/rule.h"
#include "scene/foreign_format.h"
#include "sim/product.h"

struct advice advise_format(const char *given, const char *quote)
{
	const char *prefix = strcasestr(given, "FORMAT_");
	struct spelling spelling = { .given = prefix ? prefix + strlen("FORMAT_") : given };
	const char *foreign = foreign_format_name(spelling.given);

	if (foreign)
		return advice_to_use(foreign, quote);
	for (size_t i = 0; i < format_table_size; i++) {
		spelling_offer(&spelling, format_table[i].name);
		if (format_table[i].drm_name)
			spelling_offer(&spelling, format_table[i].drm_name);
	}
	return spelling_is_close(&spelling)
		       ? advice_to_use(spelling.best, quote)
		       : (struct advice){ "`malidp-sim formats` lists the valid names" };
}

struct advice advise_product(const char *given, const char *quote)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_PRODUCTS; i++)
		spelling_offer(&spelling, product_table[i].name);
	return spelling_advice(&spelling, quote);
}

struct advice advise_rule(const char *given, const char *quote)
{
	struct spelling spelling = { .given = given };

	for (size_t i = 0; i < N_RULES; i++)
		spelling_offer(&spelling, rule_table[i].name);
	return spelling_is_close(&spelling)
		       ? advice_to_use(spelling.best, quote)
		       : (struct advice){ "`malidp-sim explain` lists the valid names" };
}
