/*
 * Prints the client's output, which is compared with Linux's: a line for each ioctl's result, with
 * names in place of KMS object ids.
 */
#ifndef TESTS_CONFORMANCE_DRMDIFF_PRINT_H
#define TESTS_CONFORMANCE_DRMDIFF_PRINT_H

#include <stdbool.h>
#include <stdint.h>

#include "util/util.h"

enum {
	/* A number that no KMS object, GEM handle or fd has. */
	BAD_ID = 9999,
	/* An unmapped, non-NULL address, for ioctls that should fail with EFAULT. */
	BAD_POINTER = 8,
};

/* Returns formatted text in a static buffer, which stays valid for the next 31 calls. */
const char *format_text(const char *format, ...) PRINTF_LIKE(1, 2);

/* While the transcript is quiet, successful calls and changes of state are not printed. */
void set_quiet(bool quiet);
bool is_quiet(void);

/* Prints a label and then "ok" or the name of the errno `err`. Returns `err`. */
int print_result(int err, const char *format, ...) PRINTF_LIKE(2, 3);

/* Gives a KMS object the name that the transcript shows in place of its id. Returns `id`. */
uint32_t name_object(uint32_t id, const char *name);

/* Returns an object's name: "0" for no object, "other" if it has no name, "bad" from BAD_ID up. */
const char *object_name(uint64_t id);

#endif
