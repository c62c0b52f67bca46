#include "import/scan.h"

#include <math.h>
#include <stdlib.h>

size_t read_numbers(const char **text, double *numbers, size_t max)
{
	size_t n = 0;

	while (n < max) {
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
	if (*w == 0 || (*end != 'x' && (uint8_t)*end < 0x80))
		return false;
	for (end++; (uint8_t)*end >= 0x80;)
		end++;
	*h = (uint32_t)to_coordinate((double)strtoul(end, NULL, 10));
	return *h != 0;
}

int32_t to_coordinate(double value)
{
	return (int32_t)lround(fmin(fmax(value, -1e8), 1e8));
}
