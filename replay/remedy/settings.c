/*
 * Finds which device and memory settings cause an underrun, and how far each must change to fix it.
 */
#include <math.h>

#include "driver/device.h"
#include "io/text.h"
#include "replay/remedy/search.h"

#define BIT(param) (1U << MALIDP_PARAM_##param)
/*
 * A factor large enough to scale any device or memory setting to the favourable end of its range.
 */
#define IDEAL 1e9

enum {
	LOWER_IS_BETTER = BIT(LATENCY_NS) | BIT(STALL_FOR_US),
	LIMITS = BIT(BANDWIDTH_MBPS) | BIT(ACLK_KHZ) | BIT(MCLK_KHZ) | LOWER_IS_BETTER,
	BUFFERING = BIT(PREFETCH_LINES) | BIT(FIFO_BYTES),
	BURSTS = BIT(AXI_BURST_LENGTH) | BIT(AXI_OUTSTANDING),
};

static const char *const limit_names[N_SCENE_PARAMS] = {
	[MALIDP_PARAM_BANDWIDTH_MBPS] = "the memory is too slow",
	[MALIDP_PARAM_ACLK_KHZ] = "the bus is too slow",
	[MALIDP_PARAM_MCLK_KHZ] = "the scaler is too slow",
	[MALIDP_PARAM_LATENCY_NS] = "too few bytes are in flight to hide the latency",
	[MALIDP_PARAM_STALL_FOR_US] = "a stall outlasts the FIFO",
	[MALIDP_PARAM_PREFETCH_LINES] = "fetching starts too late",
	[MALIDP_PARAM_FIFO_BYTES] = "the FIFO is too small",
};

/*
 * Returns the value of a device or memory setting after making it `factor` times more favourable.
 * The result is a whole number, rounded to three significant digits for a clock and to a power of
 * two for the burst length.
 */
static double relax_value(const struct search *search, uint32_t param, double value, double factor)
{
	const bool clock = param == MALIDP_PARAM_ACLK_KHZ || param == MALIDP_PARAM_MCLK_KHZ;
	const double more = ceil(fmax(value, 0.5) * factor);
	const double step = clock ? pow(10, fmax(floor(log10(more)) - 2, 0)) : 1;

	if (LOWER_IS_BETTER >> param & 1)
		return factor >= IDEAL ? 0 : floor(value / factor);
	if (param == MALIDP_PARAM_AXI_BURST_LENGTH)
		return fmin(exp2(ceil(log2(more))), search->state->config.product->max_burst);
	return fmin(ceil(more / step) * step, param_table[param].max);
}

static struct params relax(const struct search *search, struct params params, uint32_t mask,
			   double factor)
{
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (mask >> param & 1)
			params.values[param] =
				relax_value(search, param, params.values[param], factor);
	}
	return params;
}

static bool meets_timing(const struct search *search, const struct params *params)
{
	struct malidp_device *device = search->device;
	struct hw_state state = *search->state;

	memcpy(device->params.values, params->values, sizeof(params->values));
	memset(device->params.given, true, sizeof(device->params.given));
	device_apply_params(device);
	state.config = device->state.config;
	state.memory = device->state.memory;
	return search_meets_timing(search, &state);
}

static bool params_equal(const struct params *a, const struct params *b)
{
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (a->values[param] != b->values[param])
			return false;
	}
	return true;
}

/*
 * Improves all the device and memory settings in `mask` by the same factor, the smallest at which
 * the post does not underrun. Returns false, with `params` unchanged, if no factor is enough.
 */
static bool relax_until_fixed(const struct search *search, struct params *params, uint32_t mask)
{
	struct params bad = *params, good = relax(search, *params, mask, IDEAL);
	double low = 1, high = IDEAL;

	if (params_equal(&bad, &good) || !meets_timing(search, &good))
		return false;
	while (high > low * 1.0001) {
		/*
		 * Most settings need to change by less than a factor of 2 to fix an underrun, so
		 * the bisection tries 2 first.
		 */
		const double factor = high == IDEAL && low == 1 ? 2 : sqrt(low * high);
		const struct params tried = relax(search, *params, mask, factor);
		const bool enough = !params_equal(&tried, &bad) &&
				    (params_equal(&tried, &good) || meets_timing(search, &tried));

		if (enough) {
			good = tried;
			high = factor;
		} else {
			bad = tried;
			low = factor;
		}
	}
	*params = good;
	return true;
}

/*
 * Lists in `remedies` the settings that cause the underrun, stores the value that each needs in
 * `needed`, and returns them as a bit mask. A setting is a cause (a short limit) if the post still
 * underruns when all other settings are ideal.
 */
static uint32_t list_short_limits(const struct search *search, const struct params *current,
				  struct params *needed, struct remedies *remedies)
{
	const struct params ideal = relax(search, *current, LIMITS, IDEAL);
	const uint32_t limits = LIMITS | (meets_timing(search, &ideal) ? 0 : BUFFERING);
	uint32_t found = 0;

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		struct params alone = relax(search, *current, limits & ~(1U << param), IDEAL);

		if (!(limits >> param & 1) || meets_timing(search, &alone))
			continue;
		if (!relax_until_fixed(search, &alone, 1U << param))
			continue;

		struct short_limit *limit = &remedies->short_limits[remedies->n_short_limits++];

		found |= 1U << param;
		needed->values[param] = alone.values[param];
		limit->value = current->values[param];
		limit->needed = alone.values[param];
		param_path(param, limit->key, sizeof(limit->key));
		text_append(limit->text, sizeof(limit->text),
			    "%s: %s is %.10g, and must be %.10g or %s", limit_names[param],
			    limit->key, limit->value, limit->needed,
			    LOWER_IS_BETTER >> param & 1 ? "less" : "more");
	}
	return found;
}

static void propose(struct search *search, const struct params *current,
		    const struct params *changed)
{
	struct candidate *candidate = search_add(search, REMEDY_SETTING, 1, NULL);

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		const double from = current->values[param], to = changed->values[param];
		const char *const verbs[2][2] = { { "Lower", "Raise" },
						  { ", and lower", ", and raise" } };
		char key[64];

		if (from == to)
			continue;
		param_path(param, key, sizeof(key));
		text_append(candidate->text, sizeof(candidate->text), "%s %s from %.10g to %.10g",
			    verbs[*candidate->text != '\0'][to > from], key, from, to);
		candidate->size *= fmax(from, to) / fmax(fmin(from, to), 0.5);
		candidate->settings.params.values[param] = to;
		candidate->settings.params.given[param] = true;
	}
	text_append(candidate->text, sizeof(candidate->text), ".");
}

void search_settings(struct search *search, struct remedies *remedies)
{
	const struct params current = search->replay->device->params;
	struct params needed = current, changed;
	const uint32_t short_limits = list_short_limits(search, &current, &needed, remedies);

	/*
	 * A FIFO's size is fixed in silicon, so a larger FIFO is proposed only if its size is
	 * itself a cause of the underrun.
	 */
	const uint32_t singles = LIMITS | BURSTS | BIT(PREFETCH_LINES) | short_limits;

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		changed = current;
		if ((singles >> param & 1) && relax_until_fixed(search, &changed, 1U << param))
			propose(search, &current, &changed);
	}
	if (search->n_candidates > 0 && __builtin_popcount(short_limits) < 2)
		return;

	/*
	 * Try to fix the underrun by changing several settings at once. Longer AXI bursts, and more
	 * of them in flight, can make up for a high memory latency.
	 */
	const uint32_t others = short_limits & ~BIT(LATENCY_NS),
		       sets[] = { others | BURSTS, short_limits, LIMITS | short_limits };

	for (size_t i = 0; i < ARRAY_SIZE(sets) && (i < 2 || search->n_candidates == 0); i++) {
		changed = needed;
		if (i == 0)
			changed.values[MALIDP_PARAM_LATENCY_NS] =
				current.values[MALIDP_PARAM_LATENCY_NS];
		if (i == 0 && others == short_limits)
			continue;
		if (meets_timing(search, &changed) || relax_until_fixed(search, &changed, sets[i]))
			propose(search, &current, &changed);
	}
}
