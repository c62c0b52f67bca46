/* What the dump parsers share: layers, numbers and notes. */
#include "import/dump.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

#include "io/text.h"
#include "util/scratch.h"

static bool is_drm_state(const struct dump *dump)
{
	for (size_t i = 0; i < dump->n_lines; i++) {
		const char *text = line_trimmed(&dump->lines[i]);

		if (strncmp(text, "plane[", 6) == 0 || strncmp(text, "crtc-pos=", 9) == 0)
			return true;
	}
	return false;
}

struct dump *dump_parse(char *text, const char *name, struct error *error)
{
	struct dump *dump = calloc(1, sizeof(*dump));

	if (!dump || !dump_split_lines(dump, text)) {
		fail_memory(error);
		dump_destroy(dump);
		return NULL;
	}
	if (is_drm_state(dump))
		dump_read_drm_state(dump);
	else
		dump_read_surfaceflinger(dump);
	dump_restore_foreign_lines(dump);

	if (dump->too_many_layers)
		fail_with(error, "%s: it has more than the limit of %d layers", name,
			  MALIDP_PLAN_MAX_LAYERS);
	else if (dump->n_layers == 0 && dump->kind)
		fail_with(error, "%s: it is a %s, but has no layer that is on and complete", name,
			  dump->kind);
	else if (dump->n_layers == 0)
		fail_with(error,
			  "%s: no layers found; expected the layer table of `dumpsys "
			  "SurfaceFlinger`, or /sys/kernel/debug/dri/N/state",
			  name);
	else
		return dump;
	dump_destroy(dump);
	return NULL;
}

void dump_destroy(struct dump *dump)
{
	if (!dump)
		return;
	for (size_t i = 0; i < dump->n_layers; i++)
		free(dump->layers[i].name);
	for (size_t i = 0; i < dump->n_guesses; i++)
		free(dump->guesses[i]);
	free(dump->guesses);
	free(dump->foreign);
	free(dump->lines);
	free(dump);
}

void dump_guess(struct dump *dump, const char *format, ...)
{
	enum {
		MOST = 4 * MALIDP_PLAN_MAX_LAYERS
	};
	char **guesses =
		array_grow(dump->guesses, &dump->max_guesses, dump->n_guesses, sizeof(*guesses));
	char text[1024];
	va_list arguments;

	if (!guesses)
		return;
	dump->guesses = guesses;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	for (size_t i = 0; i < dump->n_guesses; i++) {
		if (strcmp(guesses[i], text) == 0)
			return;
	}
	guesses[dump->n_guesses] = dump->n_guesses < MOST ? strdup(text) : NULL;
	dump->n_guesses += guesses[dump->n_guesses] != NULL;
}

void dump_add_layer(struct dump *dump, const struct dump_layer *layer, char *name)
{
	const char *start = name ? name + strspn(name, " \t") : "";

	if (name)
		name[text_trimmed_length(name, strlen(name))] = '\0';
	dump->too_many_layers = dump->n_layers == MALIDP_PLAN_MAX_LAYERS;
	if (!dump->too_many_layers) {
		struct dump_layer *added = &dump->layers[dump->n_layers];

		*added = *layer;
		added->name =
			*start ? text_to_utf8(start) : text_format("layer %zu", dump->n_layers);
		dump->n_layers += added->name != NULL;
	}
	free(name);
}

size_t read_numbers(const char **text, double *numbers, size_t most)
{
	size_t n = 0;

	while (n < most) {
		const char *start = *text + strspn(*text, " \t,[]()");
		const char *digits = start + (*start == '-');
		char *end;

		if (*digits < '0' || *digits > '9')
			break;
		numbers[n++] = strtod(start, &end);
		*text = end;
	}
	return n;
}

bool read_size(const char *text, uint32_t *w, uint32_t *h)
{
	char *end;

	*w = (uint32_t)to_coordinate((double)strtoul(text, &end, 10));
	end += strspn(end, " ");
	if (*w == 0 || *end != 'x')
		return false;
	*h = (uint32_t)to_coordinate((double)strtoul(end + 1, NULL, 10));
	return *h != 0;
}

int32_t to_coordinate(double value)
{
	return (int32_t)lround(fmin(fmax(value, -1e8), 1e8));
}
