/* Which limits of the device and its memory are short, and how far each setting must move. */
#include <math.h>
#include <stdio.h>

#include "driver/device.h"
#include "io/text.h"
#include "replay/remedy/search.h"

#define BIT(param) (1U << MALIDP_PARAM_##param)
#define IDEAL 1e9 /* a factor that takes any setting to the end of its range */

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

/* Whole numbers, with three digits for a clock; and a power of two for a burst. */
static double eased(const struct search *search, uint32_t param, double value, double factor)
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

static struct params ease(const struct search *search, struct params params, uint32_t which,
			  double factor)
{
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (which >> param & 1)
			params.values[param] = eased(search, param, params.values[param], factor);
	}
	return params;
}

static bool holds(const struct search *search, const struct params *params)
{
	struct malidp_device *device = search->device;
	struct hw_state state = *search->state;

	memcpy(device->params.values, params->values, sizeof(params->values));
	memset(device->params.given, true, sizeof(device->params.given));
	device_apply_params(device);
	state.config = device->state.config;
	state.memory = device->state.memory;
	return search_holds(search, &state);
}

static bool same(const struct params *a, const struct params *b)
{
	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		if (a->values[param] != b->values[param])
			return false;
	}
	return true;
}

/*
 * Eases some settings together, by the least factor that makes the post hold. False if none does.
 */
static bool ease_enough(const struct search *search, struct params *params, uint32_t which)
{
	struct params bad = *params, good = ease(search, *params, which, IDEAL);
	double low = 1, high = IDEAL;

	if (same(&bad, &good) || !holds(search, &good))
		return false;
	while (high > low * 1.0001) {
		/* Most need less than twice what they have. */
		const double factor = high == IDEAL && low == 1 ? 2 : sqrt(low * high);
		const struct params tried = ease(search, *params, which, factor);
		const bool enough =
			!same(&tried, &bad) && (same(&tried, &good) || holds(search, &tried));

		*(enough ? &good : &bad) = tried;
		*(enough ? &high : &low) = factor;
	}
	*params = good;
	return true;
}

/* A limit is short if the post fails when all the others are lifted. Returns those that are. */
static uint32_t list_short_limits(const struct search *search, const struct params *now,
				  struct params *needs, struct remedies *remedies)
{
	const struct params ideal = ease(search, *now, LIMITS, IDEAL);
	const uint32_t limits = LIMITS | (holds(search, &ideal) ? 0 : BUFFERING);
	uint32_t found = 0;

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		struct params alone = ease(search, *now, limits & ~(1U << param), IDEAL);

		if (!(limits >> param & 1) || holds(search, &alone) ||
		    !ease_enough(search, &alone, 1U << param))
			continue;

		struct short_limit *limit = &remedies->short_limits[remedies->n_short_limits++];

		found |= 1U << param;
		needs->values[param] = alone.values[param];
		limit->value = now->values[param];
		limit->needed = alone.values[param];
		param_path(param, limit->key, sizeof(limit->key));
		snprintf(limit->text, sizeof(limit->text),
			 "%s: %s is %.10g, and must be %.10g or %s", limit_names[param], limit->key,
			 limit->value, limit->needed,
			 LOWER_IS_BETTER >> param & 1 ? "less" : "more");
	}
	return found;
}

static void propose(struct search *search, const struct params *now, const struct params *changed)
{
	struct candidate *candidate = search_add(search, REMEDY_SETTING, 1, NULL);

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		const double from = now->values[param], to = changed->values[param];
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
	const struct params now = search->replay->device->params;
	struct params needs = now, changed;
	const uint32_t short_limits = list_short_limits(search, &now, &needs, remedies);

	/*
	 * A FIFO is fixed in the silicon, so a larger one is offered only if nothing else will do.
	 */
	const uint32_t singles = LIMITS | BURSTS | BIT(PREFETCH_LINES) | short_limits;

	for (uint32_t param = 0; param < N_SCENE_PARAMS; param++) {
		changed = now;
		if ((singles >> param & 1) && ease_enough(search, &changed, 1U << param))
			propose(search, &now, &changed);
	}
	if (search->n_candidates > 0 && __builtin_popcount(short_limits) < 2)
		return;

	/* Now several at once. Longer and more bursts can stand in for a lower latency. */
	const uint32_t others = short_limits & ~BIT(LATENCY_NS),
		       sets[] = { others | BURSTS, short_limits, LIMITS | short_limits };

	for (size_t i = 0; i < ARRAY_SIZE(sets) && (i < 2 || search->n_candidates == 0); i++) {
		changed = needs;
		if (i == 0)
			changed.values[MALIDP_PARAM_LATENCY_NS] =
				now.values[MALIDP_PARAM_LATENCY_NS];
		if ((i > 0 || others != short_limits) &&
		    (holds(search, &changed) || ease_enough(search, &changed, sets[i])))
			propose(search, &now, &changed);
	}
}
