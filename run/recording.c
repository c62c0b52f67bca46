#include "run/recording.h"

struct recording *recording_create(const char *path, const struct malidp_device *settings UNUSED,
				   struct error *error)
{
	fail_with(error, "%s: recording is not built yet", path);
	return NULL;
}

void recording_add(struct recording *recording UNUSED, struct shot *shot UNUSED,
		   const struct outcome *outcome UNUSED)
{
}

uint32_t recording_finish(struct recording *recording UNUSED, struct error *error UNUSED)
{
	return 0;
}
