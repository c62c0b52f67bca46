#include "io/names.h"

#include <stdio.h>
#include <strings.h>

const struct name *name_find(const struct name_list *list, const char *text)
{
	if (strncasecmp(text, list->prefix, strlen(list->prefix)) == 0)
		text += strlen(list->prefix);
	for (size_t i = 0; i < list->count; i++) {
		if (strcasecmp(text, list->names[i].name) == 0)
			return &list->names[i];
	}
	return NULL;
}

const char *names_format(const struct name_list *list, uint32_t value,
			 char text[static NAME_TEXT_SIZE])
{
	uint32_t left = value;
	int length = 0;

	for (size_t i = 0; i < list->count; i++) {
		const uint32_t bits = list->names[i].value;
		bool present = (left & bits) != 0;

		if (bits == 0)
			present = value == 0;
		else if (bits & list->field)
			present = (left & list->field) == bits;
		if (!present)
			continue;
		length += snprintf(text + length, NAME_TEXT_SIZE - length, "%s%s",
				   length ? " | " : "", list->names[i].name);
		left &= ~bits;
	}
	if (left != 0 || length == 0)
		snprintf(text + length, NAME_TEXT_SIZE - length, "%s%#x", length ? " | " : "",
			 left);
	return text;
}

uint32_t names_mask(const struct name_list *list)
{
	uint32_t mask = 0;

	for (size_t i = 0; i < list->count; i++)
		mask |= list->names[i].value;
	return mask;
}
