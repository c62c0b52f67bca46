/* Text as people save it, and as it can safely be shown. */
#ifndef IO_TEXT_H
#define IO_TEXT_H

#include <stdio.h>

#include "io/error.h"

/*
 * Turns a file's bytes into UTF-8 with no byte-order mark and \n for every kind of line end.
 * It reads UTF-16 and UTF-32, marked or not, and takes bytes that are not UTF-8 as Latin-1.
 * The caller frees the result.
 */
char *text_decode(const uint8_t *bytes, size_t size, struct error *error);
/* The same for a string, such as a path, leaving its line ends alone. NULL if out of memory. */
char *text_to_utf8(const char *text);

/* The length of the UTF-8 character at the start of a string, or 0 if it is malformed. */
size_t utf8_next(const char *text, uint32_t *code);
/* Writes text with control characters and malformed bytes as escapes, so that it stays text. */
void text_write_safely(FILE *file, const char *text);

/* asprintf() that returns its string, or NULL. */
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* Adds to the string in a buffer of `size` bytes, as far as there is room. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
/* The length of the first `length` bytes without the spaces and tabs that end them. */
size_t text_trimmed_length(const char *text, size_t length);
/* In any letter case. */
bool text_ends_with(const char *text, const char *suffix);

#endif
