/* Decoding text files in any common encoding, and printing untrusted text safely. */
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
/*
 * Converts a string, such as a path, to UTF-8 by taking invalid bytes as Latin-1. Line ends are
 * kept. Returns a new string, or NULL if memory runs out.
 */
char *text_to_utf8(const char *text);

/*
 * Decodes the UTF-8 character at the start of a string. Returns its length, or 0 if it is
 * malformed.
 */
size_t utf8_next(const char *text, uint32_t *code);
/*
 * Prints text with control characters and malformed bytes escaped, so that it cannot control a
 * terminal.
 */
void text_write_safely(FILE *file, const char *text);

/* Formats a new string as asprintf() does, and returns it, or NULL if memory runs out. */
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* Appends formatted text to the string in a buffer of `size` bytes, as far as there is room. */
void text_append(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
/* Returns the length of the first `length` bytes of text without their trailing spaces and tabs. */
size_t text_trimmed_length(const char *text, size_t length);
/* Returns whether the text ends with the suffix, ignoring letter case. */
bool text_ends_with(const char *text, const char *suffix);

#endif
