/*
 * drmdiff prints what a Mali-DP550's /dev/dri/card0 answers to raw ioctls, in a form that can be
 * compared between a Linux kernel and malidp-sim. Objects are shown by name and blobs by their
 * contents, and times are left out. tests/conformance/README.md explains the output.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/property.h"

enum {
	/* The seeds from 1 to N_LISTED_SEEDS are the random cases that --list prints. */
	N_LISTED_SEEDS = 16,
};

static const struct transcript_case *const case_tables[] = {
	file_cases,   query_cases, gem_cases,	    framebuffer_cases, modeset_cases, legacy_cases,
	atomic_cases, fence_cases, writeback_cases, vblank_cases,      close_cases,
};

static void list_cases(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(case_tables); i++) {
		for (const struct transcript_case *entry = case_tables[i]; entry->name; entry++)
			puts(entry->name);
	}
	for (int seed = 1; seed <= N_LISTED_SEEDS; seed++)
		printf("random_%d\n", seed);
}

static const struct transcript_case *find_case(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(case_tables); i++) {
		for (const struct transcript_case *entry = case_tables[i]; entry->name; entry++) {
			if (strcmp(entry->name, name) == 0)
				return entry;
		}
	}
	return NULL;
}

static bool parse_random_case(const char *name, uint32_t *seed)
{
	static const char prefix[] = "random_";
	const size_t length = strlen(prefix);

	if (strncmp(name, prefix, length) != 0 || !isdigit((unsigned char)name[length]))
		return false;
	*seed = (uint32_t)strtoul(name + length, NULL, 10);
	return true;
}

static void set_up_card(void)
{
	open_atomic_client();
	discover_objects();
	discover_properties();
	card.screen_fb = create_fb("screen", 640, 480, XR24);
	card.vga_blob = create_mode_blob(&vga_mode);
}

static int usage(void)
{
	fputs("usage: drmdiff --list | NAME | random_SEED\n", stderr);
	return 2;
}

int main(int argc, char **argv)
{
	uint32_t seed;

	/*
	 * Line buffering keeps the transcript in order across fork(), and complete after a crash.
	 */
	setvbuf(stdout, NULL, _IOLBF, 0);
	if (argc != 2)
		return usage();
	if (strcmp(argv[1], "--list") == 0) {
		list_cases();
		return 0;
	}
	if (parse_random_case(argv[1], &seed)) {
		set_up_card();
		run_random_case(seed);
		return 0;
	}

	const struct transcript_case *entry = find_case(argv[1]);

	if (!entry)
		return usage();
	set_up_card();
	if (entry->starts_off)
		reset_to_off();
	else
		reset_to_active();
	entry->run();
	return 0;
}
