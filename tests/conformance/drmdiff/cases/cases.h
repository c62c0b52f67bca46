/* The cases that drmdiff can run. Each case prints one transcript. */
#ifndef TESTS_CONFORMANCE_DRMDIFF_CASES_CASES_H
#define TESTS_CONFORMANCE_DRMDIFF_CASES_CASES_H

#include <stdbool.h>
#include <stdint.h>

struct transcript_case {
	const char *name;
	void (*run)(void);
	/* A test case starts with the CRTC active at 640x480, unless `starts_off` is set. */
	bool starts_off;
};

/* CASE(name) is the table entry for the function case_name(). */
#define CASE(case_name)                                                                            \
	{                                                                                          \
		.name = #case_name, .run = case_##case_name                                        \
	}

/* Each table of test cases ends with an entry whose name is NULL. */
extern const struct transcript_case file_cases[], query_cases[], gem_cases[], framebuffer_cases[],
	modeset_cases[], legacy_cases[], atomic_cases[], fence_cases[], writeback_cases[],
	vblank_cases[], close_cases[];

/* Runs the case random_SEED: a sequence of legacy and atomic calls that depends only on `seed`. */
void run_random_case(uint32_t seed);

#endif
