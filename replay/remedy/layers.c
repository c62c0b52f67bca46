/* Changes to one layer: AFBC, a narrower format, or leaving it to the GPU. */
#include "driver/device.h"
#include "io/text.h"
#include "replay/remedy/search.h"

enum {
	LEAST_PERCENT = 25, /* real pictures seldom pack smaller */
	GPU_SIZE = 1000,    /* so that it comes last */
};

struct subject {
	struct search *search;
	uint32_t index;
	const struct hw_layer *layer;
	const cJSON *json; /* its ADF entry, or its framebuffer */
	char path[48];	   /* of that */
	char name[160];
};

static const cJSON *member(const cJSON *object, const char *key)
{
	return cJSON_GetObjectItemCaseSensitive(object, key);
}

static void edit(cJSON *edits, const char *path, const char *key, cJSON *value)
{
	char whole[96];

	snprintf(whole, sizeof(whole), "%s%s%s", path, *key ? "." : "", key);
	if (!cJSON_AddItemToObject(edits, whole, value))
		cJSON_Delete(value);
}

static void remove_keys(const struct subject *subject, cJSON *edits, const char *const *keys)
{
	for (; *keys; keys++) {
		if (member(subject->json, *keys))
			edit(edits, subject->path, *keys, cJSON_CreateNull());
	}
}

static const struct malidp_custom_data *custom_of(const struct subject *subject)
{
	return replay_post(subject->search->replay)->custom;
}

/* The same picture in another form. A raw file cannot be converted, so a test card stands in. */
static cJSON *new_buffer(const struct subject *subject, const char *format)
{
	static const char *const kept[] = { "png",     "y4m",	      "color",	     "pattern",
					    "variant", "translucent", "premultiply", "yuv" };
	const struct surface *whole =
		&subject->search->replay->outcome.origins[subject->index].whole;
	const cJSON *old = member(subject->json, "fd");
	cJSON *buffer = cJSON_CreateObject();

	if (cJSON_IsString(old))
		old = member(member(subject->search->scene, "buffers"), old->valuestring);
	for (size_t i = 0; i < ARRAY_SIZE(kept); i++)
		cJSON_AddItemToObject(buffer, kept[i], cJSON_Duplicate(member(old, kept[i]), true));
	cJSON_AddStringToObject(buffer, "format", format);
	if (member(old, "y4m"))
		cJSON_AddItemToObject(buffer, "frame", cJSON_Duplicate(member(old, "frame"), true));
	if (member(old, "png") || member(old, "y4m"))
		return buffer;
	if (!member(old, "color") && !member(old, "pattern"))
		cJSON_AddStringToObject(buffer, "pattern", "testcard");
	if (whole->format && old) {
		cJSON_AddNumberToObject(buffer, "w", whole->w);
		cJSON_AddNumberToObject(buffer, "h", whole->h);
	} else if (!custom_of(subject)) {
		cJSON_AddItemToObject(buffer, "w",
				      cJSON_Duplicate(member(subject->json, "w"), true));
		cJSON_AddItemToObject(buffer, "h",
				      cJSON_Duplicate(member(subject->json, "h"), true));
	}
	return buffer;
}

/* Flags that a config gives are taken literally, so they must say AFBC too. */
static void add_afbc_flags(const struct subject *subject, cJSON *edits)
{
	const cJSON *config = member(subject->search->post, "malidp_buffers")->child;

	for (uint32_t i = 0; config; i++, config = config->next) {
		const cJSON *flags = member(config, "flags");
		char path[48], text[256];

		if (!flags || cJSON_GetNumberValue(member(config, "adf_buffer_index")) !=
				      subject->layer->buffer_index)
			continue;
		snprintf(path, sizeof(path), "malidp_buffers[%u]", i);
		snprintf(text, sizeof(text), "%s | AFBC",
			 cJSON_IsString(flags) ? flags->valuestring : "");

		cJSON *value = cJSON_IsArray(flags) ? cJSON_Duplicate(flags, true)
						    : cJSON_CreateString(text);

		if (cJSON_IsArray(value))
			cJSON_AddItemToArray(value, cJSON_CreateString("AFBC"));
		edit(edits, path, "flags", value);
	}
}

/* With a `percent` of 0 it is linear. */
static cJSON *edits_to_store(const struct subject *subject, const struct format *format,
			     uint32_t percent)
{
	const char *name = subject->search->replay->outcome.driver->format_name(format);
	cJSON *edits = cJSON_CreateObject(), *buffer = new_buffer(subject, name);

	if (percent) {
		cJSON_AddTrueToObject(buffer, "afbc");
		cJSON_AddNumberToObject(buffer, "afbc_ratio", percent / 100.0);
	}
	edit(edits, subject->path, "fd", buffer);
	if (member(subject->json, "format"))
		edit(edits, subject->path, "format", cJSON_CreateString(name));
	remove_keys(subject, edits,
		    (const char *const[]){ "pitch", "offset", "n_planes", "modifier", NULL });
	if (!member(buffer, "y4m"))
		remove_keys(subject, edits, (const char *const[]){ "frame", NULL });
	if (percent && custom_of(subject))
		add_afbc_flags(subject, edits);
	else if (percent)
		remove_keys(subject, edits, (const char *const[]){ "w", "h", NULL });
	return edits;
}

/* The state of a trial that was only judged, with the memory and the AFBC content of the real post.
 */
static struct hw_state judged_state(const struct search *search, const struct trial *trial)
{
	const struct hw_state *real = search->state;
	struct hw_state state = trial->replay->device->state;

	state.memory = real->memory;
	for (struct hw_layer *layer = state.layers; layer < state.layers + state.n_layers;
	     layer++) {
		for (const struct hw_layer *old = real->layers; old < real->layers + real->n_layers;
		     old++) {
			if (old->afbc.enabled && old->engine == layer->engine) {
				layer->source = old->source;
				layer->afbc = old->afbc;
			}
		}
	}
	return state;
}

enum verdict {
	REFUSED,
	FAILS,
	HOLDS,
};

static enum verdict try_edits(const struct search *search, const cJSON *edits)
{
	struct trial trial;
	enum verdict verdict = REFUSED;

	if (trial_run(&trial, search, edits, NULL, REPLAY_JUDGE)) {
		const struct hw_state state = judged_state(search, &trial);

		verdict = search_holds(search, &state) ? HOLDS : FAILS;
	}
	trial_finish(&trial);
	return verdict;
}

/* The highest ratio that holds, in hundredths; 0 if none does, or -1 if the driver refuses. */
static int32_t highest_percent(const struct subject *subject, const struct format *format)
{
	cJSON *edits = edits_to_store(subject, format, 100);
	struct trial trial;
	int32_t good = -1;

	if (trial_run(&trial, subject->search, edits, NULL, REPLAY_JUDGE)) {
		struct hw_state state = judged_state(subject->search, &trial);

		good = 0;
		for (int32_t bad = 101, percent = LEAST_PERCENT;
		     percent > good && bad > LEAST_PERCENT; percent = (good + bad) / 2) {
			state.layers[subject->index].afbc.content =
				(struct hw_content){ .afbc_ratio = percent / 100.0,
						     .generated = true };
			*(search_holds(subject->search, &state) ? &good : &bad) = percent;
		}
	}
	trial_finish(&trial);
	cJSON_Delete(edits);
	return good;
}

static bool shows_alpha(const struct hw_layer *layer)
{
	return layer->blend >= BLEND_PIXEL && format_has_alpha(layer->source.format);
}

static bool loses_nothing(const struct hw_layer *layer, const struct format *format)
{
	const struct format *old = layer->source.format;

	return format->model == old->model && format->hsub == old->hsub &&
	       format->vsub == old->vsub &&
	       format->components[CH_G].bits == old->components[CH_G].bits &&
	       format_has_alpha(format) == format_has_alpha(old);
}

/* In its own format if the driver takes that, or else in one that differs only in layout. */
static void try_afbc(const struct subject *subject)
{
	const struct format *format = subject->layer->source.format;
	int32_t percent = afbc_can_pack(format) ? highest_percent(subject, format) : -1;

	for (size_t i = 0; i < format_table_size && percent < 0; i++) {
		format = &format_table[i];
		if (loses_nothing(subject->layer, format) && afbc_can_pack(format))
			percent = highest_percent(subject, format);
	}
	if (percent <= 0)
		return;

	struct candidate *candidate = search_add(subject->search, REMEDY_AFBC, 100.0 / percent,
						 edits_to_store(subject, format, percent));

	text_append(candidate->text, sizeof(candidate->text),
		    "Give %s as AFBC in %s, at a ratio of %.2f or less.", subject->name,
		    subject->search->replay->outcome.driver->format_name(format), percent / 100.0);
}

static bool is_narrower(const struct hw_layer *layer, const struct format *format, uint32_t bits)
{
	return format_is_linear(format) && format->model == layer->source.format->model &&
	       format_bits_per_pixel(format) == bits && format_packed_bits(format) == bits &&
	       format_has_alpha(format) == shows_alpha(layer);
}

/* The widest that holds. Formats of one width cost about the same, so one of each is run. */
static void try_formats(const struct subject *subject)
{
	const uint32_t old_bits = format_bits_per_pixel(subject->layer->source.format);

	for (uint32_t bits = old_bits - 1; bits >= 12; bits--) {
		enum verdict verdict = REFUSED;

		for (const struct format *format = format_table;
		     format < format_table + format_table_size && verdict == REFUSED; format++) {
			cJSON *edits = is_narrower(subject->layer, format, bits)
					       ? edits_to_store(subject, format, 0)
					       : NULL;

			verdict = edits ? try_edits(subject->search, edits) : REFUSED;
			if (verdict != HOLDS) {
				cJSON_Delete(edits);
				continue;
			}

			struct candidate *candidate = search_add(subject->search, REMEDY_FORMAT,
								 (double)old_bits / bits, edits);

			text_append(candidate->text, sizeof(candidate->text),
				    "Give %s as %s, with %u bits a pixel in place of %u%s.",
				    subject->name,
				    subject->search->replay->outcome.driver->format_name(format),
				    bits, old_bits,
				    format->components[CH_A].bits == 1 ? ", and only one of alpha"
								       : "");
			return;
		}
	}
}

/* The nearest layer that it overlaps, below or else above, if that covers it. Or NULL. */
static const struct hw_layer *host_of(const struct subject *subject)
{
	const struct hw_state *state = subject->search->state;
	const struct rect own = subject->layer->dst;

	for (int32_t step = -1; step <= 1; step += 2) {
		uint32_t i = subject->index + step;

		while (i < state->n_layers &&
		       !(state->layers[i].shown && rect_overlaps(state->layers[i].dst, own)))
			i += step;
		if (i < state->n_layers && rect_contains(state->layers[i].dst, own))
			return &state->layers[i];
	}
	return NULL;
}

/* Removals come last, and from the end, so that every path counts in the post as it was. */
static cJSON *edits_to_remove(const struct subject *subject)
{
	const cJSON *configs = member(subject->search->post, "malidp_buffers");
	const uint32_t entry = subject->layer->buffer_index;
	cJSON *edits = cJSON_CreateObject();
	char path[48];

	for (int removing = 0; removing <= 1; removing++) {
		for (int i = cJSON_GetArraySize(configs); i-- > 0;) {
			const double index = cJSON_GetNumberValue(
				member(cJSON_GetArrayItem(configs, i), "adf_buffer_index"));

			snprintf(path, sizeof(path), "malidp_buffers[%d]", i);
			if (!removing && index > entry)
				edit(edits, path, "adf_buffer_index",
				     cJSON_CreateNumber(index - 1));
			else if (removing && index == entry)
				edit(edits, path, "", cJSON_CreateNull());
		}
	}
	snprintf(path, sizeof(path), "%s[%u]", configs ? "adf_buffers" : "planes", entry);
	edit(edits, path, "", cJSON_CreateNull());
	return edits;
}

static void try_gpu(const struct subject *subject)
{
	const struct hw_layer *host = subject->layer->shown ? host_of(subject) : NULL;
	cJSON *edits = host ? edits_to_remove(subject) : NULL;

	if (!edits || try_edits(subject->search, edits) != HOLDS) {
		cJSON_Delete(edits);
		return;
	}

	const struct rect dst = subject->layer->dst;
	struct candidate *candidate =
		search_add(subject->search, REMEDY_GPU, GPU_SIZE + (double)dst.w * dst.h, edits);

	text_append(candidate->text, sizeof(candidate->text),
		    "Leave %s to the GPU, to draw into %s. The GPU's own traffic is not counted.",
		    subject->name, layer_engine(subject->search->state, host)->name);
}

void search_layers(struct search *search)
{
	const bool kms = search->replay->scene->kms;

	for (uint32_t i = 0; i < search->state->n_layers; i++) {
		const struct hw_layer *layer = &search->state->layers[i];
		const cJSON *item =
			cJSON_GetArrayItem(member(search->post, kms ? "planes" : "adf_buffers"),
					   (int)layer->buffer_index);
		struct subject subject = { .search = search,
					   .index = i,
					   .layer = layer,
					   .json = kms ? member(item, "fb") : item };

		snprintf(subject.path, sizeof(subject.path),
			 kms ? "planes[%u].fb" : "adf_buffers[%u]", layer->buffer_index);
		snprintf(subject.name, sizeof(subject.name), "%s (%.100s)",
			 layer_engine(search->state, layer)->name,
			 search->replay->outcome.origins[i].name);
		if (!layer->afbc.enabled) {
			try_afbc(&subject);
			try_formats(&subject);
		}
		try_gpu(&subject);
	}
}
