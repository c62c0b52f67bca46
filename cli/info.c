/* The `info` command, which prints a product's overlay engines, formats and limits. */
#include "cli/command.h"
#include "cli/info_kms.h"
#include "driver/device.h"
#include "io/json/write.h"
#include "io/text.h"
#include "replay/report/report.h"

static bool has_afbc(const struct product *product, const struct format *format)
{
	return format_has_afbc(format) && product_takes_input(product, product->engines, format);
}

typedef bool product_test(const struct product *product, const struct format *format);

struct format_list {
	uint32_t fourccs[MAX_PRODUCT_FORMATS];
	uint32_t count;
};

static struct format_list formats_where(const struct product *product, product_test *test)
{
	struct format_list list = { 0 };

	for (size_t i = 0; i < format_table_size && list.count < MAX_PRODUCT_FORMATS; i++) {
		if (test(product, &format_table[i]))
			list.fourccs[list.count++] = format_fourcc(&format_table[i]);
	}
	return list;
}

static void add_formats(cJSON *object, const char *key, const uint32_t *fourccs, uint32_t count)
{
	cJSON *list = cJSON_AddArrayToObject(object, key);

	for (uint32_t i = 0; list && i < count; i++)
		cJSON_AddItemToArray(list, json_text(format_from_fourcc(fourccs[i])->name));
}

static void add_engine(cJSON *json, const struct malidp_engine_info *engine)
{
	json_add_integer(json, "id", engine->id);
	json_add_text(json, "name", engine->name);
	cJSON_AddBoolToObject(json, "supports_scaling", engine->supports_scaling != 0);
	json_add_integer(json, "n_supported_layers", engine->n_supported_layers);
	cJSON_AddBoolToObject(json, "transform",
			      (engine->features & MALIDP_FEATURE_TRANSFORM) != 0);
	cJSON_AddBoolToObject(json, "transform_afbc",
			      (engine->features & MALIDP_FEATURE_TRANSFORM_AFBC) != 0);
	cJSON_AddBoolToObject(json, "afbc", (engine->features & MALIDP_FEATURE_AFBC) != 0);
	cJSON_AddBoolToObject(json, "srgb", (engine->features & MALIDP_FEATURE_SRGB) != 0);
	add_formats(json, "formats", engine->formats, engine->n_formats);
}

static void add_product(cJSON *json, const struct product *product,
			const struct malidp_device *device, bool kms)
{
	const struct malidp_device_info *info = malidp_device_get_info(device);
	const struct format_list afbc = formats_where(product, has_afbc);
	const struct format_list split = formats_where(product, product_takes_split_block);

	json_add_text(json, "product", info->product);
	json_add_integer(json, "n_scalers", info->n_scalers);
	json_add_integer(json, "min_size", info->min_size);
	json_add_integer(json, "pitch_align", info->pitch_align);
	json_add_integer(json, "rotated_pitch_align", info->rotated_pitch_align);
	json_add_integer(json, "bus_bits", product->bus_bits);
	json_add_integers(json, "burst_length",
			  (const uint32_t[]){ product->min_burst, product->max_burst }, 2);

	cJSON *sizes = cJSON_AddArrayToObject(json, "line_sizes");

	for (size_t i = 0; i < MAX_LINE_OPTIONS && product->line_options[i].max_line_size; i++) {
		cJSON *size = json_append_object(sizes);

		json_add_integer(size, "max_line_size", product->line_options[i].max_line_size);
		json_add_integer(size, "rotation_memory", product->line_options[i].rotation_memory);
	}
	if (kms) {
		info_kms_add(json, product);
		return;
	}

	cJSON *engines = cJSON_AddArrayToObject(json, "engines");

	for (uint32_t id = 0; id < info->n_engines; id++)
		add_engine(json_append_object(engines), malidp_device_get_engine(device, id));
	add_formats(json, "output_formats", info->output_formats, info->n_output_formats);
	add_formats(json, "afbc_formats", afbc.fourccs, afbc.count);
	add_formats(json, "split_block_formats", split.fourccs, split.count);
}

static void print_formats(const char *title, const uint32_t *fourccs, uint32_t count)
{
	char text[1024] = "";

	for (uint32_t i = 0; i < count; i++)
		text_append(text, sizeof(text), "%s%s", i ? " " : "",
			    format_from_fourcc(fourccs[i])->name);
	say(stdout, DIM, "  %s formats\n", title);
	say_wrapped(stdout, 4, count ? text : "none");
}

static const char *transform_support(uint32_t features)
{
	if (features & MALIDP_FEATURE_TRANSFORM)
		return "yes";
	return features & MALIDP_FEATURE_TRANSFORM_AFBC ? "with AFBC" : "no";
}

#define ENGINE_ROW "%-11s%-18s%-20s%-11s%-6s%s\n"

static void print_engine(const struct malidp_engine_info *engine)
{
	const uint32_t features = engine->features;
	char layers[16];

	snprintf(layers, sizeof(layers), "%u", engine->n_supported_layers);
	say(stdout, PLAIN, "  %-4u" ENGINE_ROW, engine->id, engine->name,
	    engine->supports_scaling ? "yes" : "no", layers, transform_support(features),
	    features & MALIDP_FEATURE_AFBC ? "yes" : "no",
	    features & MALIDP_FEATURE_SRGB ? "yes" : "no");
}

static void print_product(const struct product *product, const struct malidp_device *device,
			  bool kms)
{
	const struct malidp_device_info *info = malidp_device_get_info(device);
	const struct format_list afbc = formats_where(product, has_afbc);
	const struct format_list split = formats_where(product, product_takes_split_block);

	say(stdout, BOLD, "%s\n", info->product);
	printf("  n_scalers        %u\n  smallest size    %u\n", info->n_scalers, info->min_size);
	printf("  pitch alignment  %u; %u at %s\n", info->pitch_align, info->rotated_pitch_align,
	       kms ? "rotate-90 and rotate-270" : "R90 and R270");
	for (size_t i = 0; i < MAX_LINE_OPTIONS && product->line_options[i].max_line_size; i++)
		printf("  %-17s%u, with %u KiB of rotation memory\n", i ? "" : "max_line_size",
		       product->line_options[i].max_line_size,
		       product->line_options[i].rotation_memory / 1024);
	printf("  AXI              %u bits, bursts of %u to %u beats\n\n", product->bus_bits,
	       product->min_burst, product->max_burst);

	if (kms) {
		info_kms_print(product);
		return;
	}
	say(stdout, DIM, "  id  " ENGINE_ROW, "engine", "supports_scaling", "n_supported_layers",
	    "transform", "AFBC", "SRGB");
	for (uint32_t id = 0; id < info->n_engines; id++)
		print_engine(malidp_device_get_engine(device, id));
	putchar('\n');
	for (uint32_t id = 0; id < info->n_engines; id++) {
		const struct malidp_engine_info *engine = malidp_device_get_engine(device, id);

		print_formats(engine->name, engine->formats, engine->n_formats);
	}
	print_formats("output", info->output_formats, info->n_output_formats);
	print_formats("AFBC", afbc.fourccs, afbc.count);
	print_formats("split-block", split.fourccs, split.count);
}

static enum status info_main(const struct arguments *arguments)
{
	const struct product *only = arguments->overrides.product;
	cJSON *json = NULL, *list = NULL;
	bool kms = false;

	if (arguments->n_operands) {
		only = find_product(arguments->operands[0]);
		if (!only)
			return STATUS_ERROR;
	}
	if (!option_driver(arguments, &kms))
		return STATUS_ERROR;
	if (option_given(arguments, OPT_JSON)) {
		json = report_document();
		list = cJSON_AddArrayToObject(json, "products");
	}
	for (const struct product *product = product_table; product < product_table + N_PRODUCTS;
	     product++) {
		struct malidp_device *device;

		if (only && product != only)
			continue;
		if (malidp_device_create(product->name, &device) != 0)
			continue;
		if (option_given(arguments, OPT_JSON)) {
			add_product(json_append_object(list), product, device, kms);
		} else {
			fputs(!only && product != product_table ? "\n" : "", stdout);
			print_product(product, device, kms);
		}
		malidp_device_destroy(device);
	}
	if (option_given(arguments, OPT_JSON))
		return print_json(json);
	return STATUS_OK;
}

const struct command info_command = {
	.name = "info",
	.operands = "[PRODUCT]",
	.summary = "Show a product's engines, formats and limits",
	.max_operands = 1,
	.options =
		(const struct command_option[]){
			{ OPT_DRIVER, "show ADF's engines (the default) or KMS's objects" },
			{ OPT_JSON, "print JSON" },
			{ OPT_PRODUCT, "the same as PRODUCT: DP500, DP550 or DP650" },
			{ 0 },
		},
	.execute = info_main,
};
