#include "cli/tally.h"

#include "cli/summary.h"
#include "io/json/write.h"

static bool has_failures(const struct tally *tally)
{
	return tally->n_rejected + tally->n_underruns + tally->n_overruns > 0;
}

static void count(struct tally *tally, const struct outcome *outcome)
{
	const bool underrun = outcome->timing && outcome->timing->underrun,
		   overrun = outcome->timing && outcome->timing->overrun;

	if (!has_failures(tally))
		tally->first_failed = outcome->index;
	if (tally->n_warned == 0)
		tally->first_warned = outcome->index;
	tally->n_posts++;
	tally->n_rejected += outcome->error != 0;
	tally->n_underruns += underrun;
	tally->n_overruns += overrun;
	tally->n_warned +=
		!outcome->error && outcome->n_diagnostics > (uint32_t)(underrun + overrun);
}

bool tally_add(struct tally *tally, const struct outcome *outcome, bool wanted)
{
	bool printed = tally->file && (wanted || !tally->quiet);
	const struct folded *repeat = NULL;
	uint32_t n_repeats = 0;

	count(tally, outcome);
	if (printed)
		print_post(tally->file, outcome);
	for (uint32_t i = 0; tally->file && i < outcome->n_diagnostics; i++) {
		const struct diagnostic *item = &outcome->diagnostics[i];
		const struct folded *earlier = fold_find(&tally->fold, item);

		if (!fold_shows(&tally->fold, item, outcome->index)) {
			repeat = n_repeats++ ? repeat : earlier;
			continue;
		}
		if (!printed)
			print_post(tally->file, outcome);
		printed = true;
		print_diagnostic(tally->file, outcome, item);
	}
	if (printed && repeat)
		say(tally->file, rule_table[repeat->rule].error ? RED : YELLOW,
		    "  the same %s%s as in post %u\n",
		    rule_table[repeat->rule].error ? "error" : "warning",
		    n_repeats > 1 ? ", and more," : "", repeat->first_post);
	return printed;
}

void tally_print(const struct tally *tally, const char *name)
{
	FILE *file = tally->file;

	fold_print(file, "", &tally->fold);
	say(file, BOLD, "%s%s%u post%s: %u rejected", name ? name : "", name ? ": " : "",
	    tally->n_posts, tally->n_posts == 1 ? "" : "s", tally->n_rejected);
	if (tally->timed)
		say(file, BOLD, ", %u underrun", tally->n_underruns);
	if (tally->n_overruns)
		say(file, BOLD, ", %u overrun", tally->n_overruns);
	if (has_failures(tally))
		say(file, BOLD, "; first at post %u", tally->first_failed);
	if (tally->n_warned)
		say(file, PLAIN, "; %u with %s, from post %u", tally->n_warned,
		    tally->n_underruns + tally->n_overruns ? "other warnings" : "warnings",
		    tally->first_warned);
	say(file, PLAIN, "\n");
}

void tally_add_json(const struct tally *tally, cJSON *summary)
{
	json_add_integer(summary, "posts", tally->n_posts);
	json_add_integer(summary, "rejected", tally->n_rejected);
	json_add_integer(summary, "underruns", tally->n_underruns);
	json_add_integer(summary, "overruns", tally->n_overruns);
	json_add_or_null(summary, "first_post",
			 has_failures(tally) ? (int64_t)tally->first_failed : -1);
}
