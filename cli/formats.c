/* malidp-sim formats */
#include <inttypes.h>

#include "cli/command.h"
#include "io/text.h"
#include "replay/report/report.h"
#include "replay/scene/modifier.h"

enum use {
	USE_INPUT,
	USE_OUTPUT,
	USE_AFBC,
	N_USES,
};

static bool can(const struct product *product, enum use use, const struct format *format)
{
	if (use == USE_OUTPUT)
		return product_takes_output(product, format);
	return product_takes_input(product, product->engines, format) &&
	       (use == USE_INPUT || format_has_afbc(format));
}

static const char *model_name(const struct format *format)
{
	static const char *const names[] = { "RGB", "RGB float", "YUV", "grey", "darkness" };

	return names[format->model];
}

static void add_format(cJSON *json, const struct format *format)
{
	static const char *const keys[N_USES] = { "input", "output", "afbc" };

	json_add_text(json, "name", format->name);
	json_add_text(json, "fourcc", format->code);
	json_add_integer(json, "code", format_fourcc(format));
	json_add_text(json, "drm_name", format->drm_name);
	json_add_text(json, "model", model_name(format));
	json_add_integer(json, "n_planes", format->n_planes);
	json_add_integer(json, "bits_per_pixel", format_bits_per_pixel(format));
	json_add_integers(json, "subsampling", (const uint32_t[]){ format->hsub, format->vsub }, 2);
	cJSON_AddBoolToObject(json, "alpha", format->components[CH_A].bits != 0);
	cJSON_AddBoolToObject(json, "linear", format_is_linear(format));
	for (enum use use = 0; use < N_USES; use++) {
		cJSON *products = cJSON_AddArrayToObject(json, keys[use]);

		for (size_t i = 0; products && i < N_PRODUCTS; i++) {
			if (can(&product_table[i], use, format))
				cJSON_AddItemToArray(products, json_text(product_table[i].name));
		}
	}
}

static void print_format(const struct format *format)
{
	char kind[32] = "", line[160] = "";

	text_append(kind, sizeof(kind), "%s%s", model_name(format),
		    format->components[CH_A].bits ? "+A" : "");
	if (format->hsub > 1)
		text_append(kind, sizeof(kind), " %ux%u", format->hsub, format->vsub);
	text_append(line, sizeof(line), "%-21s%-6s%-12s%6u%5u  ", format->name, format->code, kind,
		    format->n_planes, format_bits_per_pixel(format));
	for (size_t i = 0; i < N_PRODUCTS; i++)
		text_append(line, sizeof(line), "%c%c%c   ",
			    can(&product_table[i], USE_INPUT, format) ? 'i' : '.',
			    can(&product_table[i], USE_OUTPUT, format) ? 'o' : '.',
			    can(&product_table[i], USE_AFBC, format) ? 'c' : '.');
	line[strlen(line) - 3] = '\0';
	printf("%s%s%s\n", line, format->drm_name ? "   also " : "",
	       format->drm_name ? format->drm_name : "");
}

static bool is_wanted(const struct arguments *arguments, const struct format *format)
{
	return !arguments->product || can(arguments->product, USE_INPUT, format);
}

static void print_all(const struct arguments *arguments)
{
	say(stdout, BOLD, "%-21s%-6s%-12s%6s%5s  DP500 DP550 DP650\n", "format", "code", "kind",
	    "planes", "bpp");
	for (size_t i = 0; i < format_table_size; i++) {
		if (is_wanted(arguments, &format_table[i]))
			print_format(&format_table[i]);
	}
	puts("\ni: input (`info` says on which engines)   o: write-back   c: AFBC\n"
	     "`convert` reads and writes all of them, with these modifiers:\n");
	for (size_t i = 0; i < n_known_modifiers; i++)
		printf("%-21s%s\n", known_modifiers[i].name, known_modifiers[i].about);
}

static enum status run(const struct arguments *arguments)
{
	struct error error;

	if (!option_given(arguments, OPT_JSON)) {
		print_all(arguments);
		return STATUS_OK;
	}

	cJSON *json = report_document();
	cJSON *formats = cJSON_AddArrayToObject(json, "formats"),
	      *modifiers = cJSON_AddArrayToObject(json, "modifiers");

	for (size_t i = 0; i < format_table_size; i++) {
		if (is_wanted(arguments, &format_table[i]))
			add_format(json_append_object(formats), &format_table[i]);
	}
	for (size_t i = 0; i < n_known_modifiers; i++) {
		cJSON *item = json_append_object(modifiers);
		char value[24];

		snprintf(value, sizeof(value), "0x%016" PRIx64, known_modifiers[i].value);
		json_add_text(item, "name", known_modifiers[i].name);
		json_add_text(item, "value", value);
		json_add_text(item, "about", known_modifiers[i].about);
	}
	return json_save("-", SINK_USERS, json, &error) ? STATUS_OK : complain("%s", error.text);
}

const struct command formats_command = {
	.name = "formats",
	.operands = "",
	.summary = "List the pixel formats and modifiers, and which products take them",
	.options =
		(const struct command_option[]){
			{ OPT_JSON, "print JSON" },
			{ OPT_PRODUCT, "list only those that this product takes" },
			{ 0 },
		},
	.run = run,
};
