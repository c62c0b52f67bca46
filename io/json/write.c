#include "io/json/write.h"

#include <stdlib.h>

#include "io/text.h"

cJSON *json_text(const char *text)
{
	char *utf8 = text ? text_to_utf8(text) : NULL;
	cJSON *json = utf8 ? cJSON_CreateString(utf8) : cJSON_CreateNull();

	free(utf8);
	return json;
}

void json_add_text(cJSON *object, const char *key, const char *text)
{
	cJSON *json = json_text(text);

	if (!cJSON_AddItemToObject(object, key, json))
		cJSON_Delete(json);
}

void json_add_integer(cJSON *object, const char *key, uint64_t value)
{
	cJSON_AddNumberToObject(object, key, (double)value);
}

void json_add_or_null(cJSON *object, const char *key, int64_t value)
{
	if (value < 0)
		cJSON_AddNullToObject(object, key);
	else
		json_add_integer(object, key, (uint64_t)value);
}

void json_add_crc(cJSON *object, const char *key, uint32_t crc)
{
	char text[9];

	snprintf(text, sizeof(text), "%08x", crc);
	cJSON_AddStringToObject(object, key, text);
}

void json_add_integers(cJSON *object, const char *key, const uint32_t *values, size_t count)
{
	cJSON *array = cJSON_AddArrayToObject(object, key);

	for (size_t i = 0; array && i < count; i++)
		cJSON_AddItemToArray(array, cJSON_CreateNumber(values[i]));
}

cJSON *json_append_object(cJSON *array)
{
	cJSON *object = array ? cJSON_CreateObject() : NULL;

	cJSON_AddItemToArray(array, object);
	return object;
}

/*
 * Returns whether a container is printed with one child on each line. That is so for an array of
 * objects, for an object whose members are several objects, and for any container that holds one of
 * those.
 */
static bool is_multiline(const cJSON *json)
{
	bool all_objects = json->child != NULL;

	for (const cJSON *child = json->child; child; child = child->next) {
		if (is_multiline(child))
			return true;
		all_objects &= cJSON_IsObject(child);
	}
	return all_objects && (cJSON_IsArray(json) || json->child->next);
}

static void print_scalar(FILE *file, const cJSON *json)
{
	const double number = json->valuedouble;

	/* Most numbers are small integers, which cJSON prints slowly. */
	if (cJSON_IsNumber(json) && number >= 0 && number < 1e18 &&
	    number == (double)(int64_t)number) {
		fprintf(file, "%lld", (long long)number);
		return;
	}

	char *text = cJSON_PrintUnformatted(json);

	fputs(text ? text : "null", file);
	cJSON_free(text);
}

void json_print(FILE *file, const cJSON *json, uint32_t indent)
{
	const bool object = cJSON_IsObject(json);

	if (!object && !cJSON_IsArray(json)) {
		print_scalar(file, json);
		return;
	}

	const bool lines = json->child && (indent == 0 || is_multiline(json));

	fputc(object ? '{' : '[', file);
	for (const cJSON *child = json->child; child; child = child->next) {
		if (lines)
			fprintf(file, "\n%*s", (int)indent + 2, "");
		if (object) {
			print_scalar(file, &(const cJSON){ .type = cJSON_String,
							   .valuestring = child->string });
			fputs(": ", file);
		}
		json_print(file, child, indent + 2);
		if (child->next)
			fputs(lines ? "," : ", ", file);
	}
	if (lines)
		fprintf(file, "\n%*s", (int)indent, "");
	fputc(object ? '}' : ']', file);
}

bool json_save(const char *path, enum path_kind kind, cJSON *json, struct error *error)
{
	struct atomic_file out;

	if (!json)
		return fail_memory(error);

	bool ok = atomic_file_open(&out, path, kind, error);

	if (ok) {
		json_print(out.file, json, 0);
		fputc('\n', out.file);
		ok = atomic_file_commit(&out, error);
	}
	cJSON_Delete(json);
	return ok;
}
