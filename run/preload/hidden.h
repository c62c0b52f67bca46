/* The names in /dev through which a program could reach the real display, console or input. */
#ifndef RUN_PRELOAD_HIDDEN_H
#define RUN_PRELOAD_HIDDEN_H

#include <stdbool.h>
#include <string.h>

/* Returns whether an entry of /dev is hidden from programs. `name` ends at a slash or a NUL. */
static inline bool dev_name_is_hidden(const char *name)
{
	/* At the end of a pattern, * matches any text, and # matches a digit and then any text. */
	static const char *const patterns[] = {
		"adf#",	   "adf-*",  "char", "console",	 "dma_heap",	"dri",	 "drm_dp_aux#",
		"dxg",	   "fb",     "fb#",  "graphics", "hidraw#",	"input", "kfd",
		"kmsg",	   "mali#",  "mem",  "nvidia*",	 "port",	"psaux", "tty#",
		"udmabuf", "uinput", "vc",   "vcs*",	 "vga_arbiter",
	};

	for (size_t i = 0; i < sizeof(patterns) / sizeof(patterns[0]); i++) {
		const char *pattern = patterns[i], *at = name;

		while (*pattern && *pattern == *at)
			pattern++, at++;
		if (*pattern == '*' || (*pattern == '#' && *at >= '0' && *at <= '9') ||
		    (!*pattern && (!*at || *at == '/')))
			return true;
	}
	return false;
}

#endif
