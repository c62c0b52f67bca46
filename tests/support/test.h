/* Includes cmocka with the headers that it needs, and the random generator for property tests. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tests/support/random.h"

/* cmocka 2 renames assert_in_range() to assert_uint_in_range(), and warns about the old name. */
#ifndef assert_uint_in_range
#define assert_uint_in_range assert_in_range
#endif

/* Declares a test case that needs no fixture. */
#define TEST(name) static void name(void **unused __attribute__((unused)))

#ifdef __clang_analyzer__
/* A failed assertion does not return, but cmocka's header does not tell clang's analyzer that. */
#undef assert_non_null
#define assert_non_null(pointer) ((pointer) ? (void)0 : __builtin_trap())
#undef assert_true
#define assert_true(condition) ((condition) ? (void)0 : __builtin_trap())
#undef fail
#define fail() __builtin_trap()
#endif

#endif
