/* The `formats` command, which lists the pixel formats and modifiers that each product supports. */
#include <inttypes.h>

#include "cli/command.h"
#include "io/text.h"
#include "kms/format.h"
#include "replay/report/report.h"
#include "scene/modifier.h"

enum format_use {
	USE_INPUT,
	USE_OUTPUT,
	USE_AFBC,
	N_USES,
};

static bool supports(const struct product *product, enum format_use use,
		     const struct format *format, bool kms)
{
	if (kms)
		return kms_lists_format(product, use == USE_OUTPUT ? NULL : product->engines,
					format) &&
		       (use != USE_AFBC || kms_afbc_bits(format));
	if (use == USE_OUTPUT)
		return product_takes_output(product, format);
	return product_takes_input(product, product->engines, format) &&
	       (use == USE_INPUT || format_has_afbc(format));
}

/*
 * Returns whether a format and modifier work together under KMS on the product `only` or, if that
 * is NULL, on any product.
 */
static bool supports_modifier(const struct product *only, const struct format *format,
			      uint64_t modifier)
{
	for (const struct product *product = product_table; product < product_table + N_PRODUCTS;
	     product++) {
		if ((!only || only == product) && supports(product, USE_INPUT, format, true) &&
		    kms_allows_pair(product, format, modifier))
			return true;
	}
	return false;
}

static void add_kms_modifiers(cJSON *json, const struct product *only, const struct format *format)
{
	cJSON *list = cJSON_AddArrayToObject(json, "modifiers");

	for (size_t i = 0; list && i < KMS_N_MODIFIERS; i++) {
		char value[24];

		snprintf(value, sizeof(value), "0x%016" PRIx64, kms_modifiers[i]);
		if (supports_modifier(only, format, kms_modifiers[i]))
			cJSON_AddItemToArray(list, json_text(value));
	}
}

static void print_kms_modifiers(const struct product *only)
{
	say(stdout, BOLD, "\nThe driver takes these AFBC modifiers\n");
	for (size_t i = 0; i + 1 < KMS_N_MODIFIERS; i++) {
		char name[128], formats[256] = "";

		for (const struct format *format = format_table;
		     format < format_table + format_table_size; format++) {
			if (supports_modifier(only, format, kms_modifiers[i]))
				text_append(formats, sizeof(formats), "%s ",
					    kms_format_name(format));
		}
		modifier_name(kms_modifiers[i], name, sizeof(name));
		say(stdout, PLAIN, "%s\n", name);
		say_wrapped(stdout, 4, formats);
	}
}

static const char *fourcc_text(const struct format *format, bool kms)
{
	return kms && format->drm_name ? format->drm_code : format->code;
}

static const char *model_name(const struct format *format)
{
	static const char *const names[] = { "RGB", "RGB float", "YUV", "grey", "darkness" };

	return names[format->model];
}

static void add_format(cJSON *json, const struct format *format, bool kms)
{
	static const char *const keys[N_USES] = { "input", "output", "afbc" };

	json_add_text(json, "name", kms ? kms_format_name(format) : format->name);
	json_add_text(json, "fourcc", fourcc_text(format, kms));
	json_add_integer(json, "code", kms ? kms_fourcc(format) : format_fourcc(format));
	json_add_text(json, "drm_name", format->drm_name);
	json_add_text(json, "model", model_name(format));
	json_add_integer(json, "n_planes", format->n_planes);
	json_add_integer(json, "bits_per_pixel", format_bits_per_pixel(format));
	json_add_integers(json, "subsampling", (const uint32_t[]){ format->hsub, format->vsub }, 2);
	cJSON_AddBoolToObject(json, "alpha", format->components[CH_A].bits != 0);
	cJSON_AddBoolToObject(json, "linear", format_is_linear(format));
	for (enum format_use use = 0; use < N_USES; use++) {
		cJSON *products = cJSON_AddArrayToObject(json, keys[use]);

		for (size_t i = 0; products && i < N_PRODUCTS; i++) {
			if (supports(&product_table[i], use, format, kms))
				cJSON_AddItemToArray(products, json_text(product_table[i].name));
		}
	}
}

static void print_format(const struct format *format, bool kms)
{
	char kind[32] = "", line[160] = "";

	text_append(kind, sizeof(kind), "%s%s", model_name(format),
		    format->components[CH_A].bits ? "+A" : "");
	if (format->hsub > 1)
		text_append(kind, sizeof(kind), " %ux%u", format->hsub, format->vsub);
	text_append(line, sizeof(line), "%-21s%-6s%-12s%6u%5u  ",
		    kms ? kms_format_name(format) : format->name, fourcc_text(format, kms), kind,
		    format->n_planes, format_bits_per_pixel(format));
	for (size_t i = 0; i < N_PRODUCTS; i++)
		text_append(line, sizeof(line), "%c%c%c   ",
			    supports(&product_table[i], USE_INPUT, format, kms) ? 'i' : '.',
			    supports(&product_table[i], USE_OUTPUT, format, kms) ? 'o' : '.',
			    supports(&product_table[i], USE_AFBC, format, kms) ? 'c' : '.');
	line[strlen(line) - 3] = '\0';
	if (format->drm_name)
		printf("%s   also %s\n", line, kms ? format->name : format->drm_name);
	else
		puts(line);
}

static bool is_wanted(const struct arguments *arguments, const struct format *format, bool kms)
{
	if (kms && !kms_format(kms_fourcc(format)))
		return false;
	return !arguments->overrides.product ||
	       supports(arguments->overrides.product, USE_INPUT, format, kms);
}

static void print_all(const struct arguments *arguments, bool kms)
{
	say(stdout, BOLD, "%-21s%-6s%-12s%6s%5s  DP500 DP550 DP650\n", "format", "code", "kind",
	    "planes", "bpp");
	for (size_t i = 0; i < format_table_size; i++) {
		if (is_wanted(arguments, &format_table[i], kms))
			print_format(&format_table[i], kms);
	}
	puts("\ni: input (`info` says on which engines)   o: write-back   c: AFBC\n"
	     "`convert` reads and writes all of them, with these modifiers:\n");
	for (size_t i = 0; i < n_known_modifiers; i++)
		printf("%-21s%s\n", known_modifiers[i].name, known_modifiers[i].about);
	if (kms)
		print_kms_modifiers(arguments->overrides.product);
}

static enum status formats_main(const struct arguments *arguments)
{
	bool kms = false;

	if (!option_driver(arguments, &kms))
		return STATUS_ERROR;

	if (!option_given(arguments, OPT_JSON)) {
		print_all(arguments, kms);
		return STATUS_OK;
	}

	cJSON *json = report_document();
	cJSON *formats = cJSON_AddArrayToObject(json, "formats"),
	      *modifiers = cJSON_AddArrayToObject(json, "modifiers");

	for (size_t i = 0; i < format_table_size; i++) {
		if (!is_wanted(arguments, &format_table[i], kms))
			continue;

		cJSON *item = json_append_object(formats);

		add_format(item, &format_table[i], kms);
		if (kms)
			add_kms_modifiers(item, arguments->overrides.product, &format_table[i]);
	}
	for (size_t i = 0; i < n_known_modifiers; i++) {
		cJSON *item = json_append_object(modifiers);
		char value[24];

		snprintf(value, sizeof(value), "0x%016" PRIx64, known_modifiers[i].value);
		json_add_text(item, "name", known_modifiers[i].name);
		json_add_text(item, "value", value);
		json_add_text(item, "about", known_modifiers[i].about);
	}
	return print_json(json);
}

const struct command formats_command = {
	.name = "formats",
	.operands = "",
	.summary = "List the pixel formats and modifiers, and which products support them",
	.options =
		(const struct command_option[]){
			{ OPT_DRIVER, "list the formats of ADF (the default) or KMS" },
			{ OPT_JSON, "print JSON" },
			{ OPT_PRODUCT, "list only the formats that this product supports" },
			{ 0 },
		},
	.execute = formats_main,
};
