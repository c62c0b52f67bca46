/* What `render` and `check` print of a scene's posts, and the summary that they end with. */
#ifndef CLI_TALLY_H
#define CLI_TALLY_H

#include <cJSON.h>

#include "cli/fold.h"
#include "driver/outcome.h"

/* Start with one that is zeroed but for these first three. */
struct tally {
	FILE *file; /* NULL only counts */
	bool quiet; /* prints only the posts that have a problem that is new */
	bool timed; /* so that it knows of underruns */

	uint32_t n_posts, n_rejected, n_underruns, n_overruns;
	uint32_t n_warned; /* posts with a warning of another kind */
	uint32_t first_failed, first_warned;
	struct fold fold;
};

/* Returns whether it printed the post, which it does in any case if `wanted`. */
bool tally_add(struct tally *tally, const struct outcome *outcome, bool wanted);
/* `name` may be NULL. */
void tally_print(const struct tally *tally, const char *name);
/* Fills in a report's `summary`. */
void tally_add_json(const struct tally *tally, cJSON *summary);

#endif
