/*
 * Tests that a recording's files keep within the loader's limits, and can be loaded wherever
 * writing stops.
 */
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "scene/scene.h"
#include "scene/write/journal.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

static struct journal *start(const struct temp_path *directory)
{
	struct error error;
	struct journal *journal = journal_create(temp_dir_file(directory, "a.json").path,
						 cJSON_Parse("{\"version\": 1}"), &error);

	assert_non_null(journal);
	return journal;
}

/* Returns the JSON of an empty KMS commit, padded with a comment of `padding` bytes. */
static cJSON *post_of(size_t padding)
{
	cJSON *post = cJSON_Parse("{\"planes\": [], \"_lines\": [{}, {}]}");
	char *text = calloc(padding + 1, 1);

	cJSON_AddStringToObject(post, "_padding", memset(text, 'x', padding));
	free(text);
	return post;
}

static uint32_t count_posts(const struct temp_path *directory, const char *name)
{
	struct error error;
	struct scene *scene = scene_load(temp_dir_file(directory, name).path, NULL, &error);

	if (!scene)
		fail_msg("%s", error.text);

	const uint32_t n = scene->n_posts;

	scene_destroy(scene);
	return n;
}

TEST(each_of_the_loaders_limits_starts_a_file)
{
	const struct {
		size_t padding;
		uint64_t bytes;
		uint32_t n_fitting;
	} cases[] = { { 0, 0, 100000 }, { 8 * MIB, 0, 7 }, { 0, GIB + 1, 3 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct temp_path directory = temp_dir_create();
		struct journal *journal = start(&directory);
		cJSON *post = post_of(cases[i].padding);
		struct error error;

		for (uint32_t n = 0; n < cases[i].n_fitting + 2; n++)
			assert_true(journal_append(journal, post, cases[i].bytes, &error));
		assert_false(journal_append(journal, post, 4 * GIB + 1, &error));
		assert_int_equal(journal_count_files(journal), 2);
		assert_int_equal(count_posts(&directory, "a.json"), cases[i].n_fitting);
		assert_int_equal(count_posts(&directory, "a.2.json"), 2);
		cJSON_Delete(post);
		journal_destroy(journal);
		temp_dir_remove(&directory);
	}
}

/*
 * Appends posts to a recording until RLIMIT_FSIZE cuts a write short. The process is then killed by
 * SIGXFSZ if `killed` is set, and otherwise the write fails as on a full disk.
 */
static void write_until(const struct temp_path *directory, rlim_t limit, size_t padding,
			bool killed)
{
	struct journal *journal = start(directory);
	cJSON *post = post_of(padding);
	struct error error;

	signal(SIGXFSZ, killed ? SIG_DFL : SIG_IGN);
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ limit, limit });
	while (journal_append(journal, post, 0, &error))
		continue;
	_exit(strstr(error.text, "a.json: cannot write") ? 0 : 1);
}

TEST(a_write_that_is_cut_at_a_page_leaves_a_scene)
{
	for (size_t padding = 0; padding < 120; padding++) {
		const struct temp_path directory = temp_dir_create();
		const bool killed = padding % 4;
		const pid_t child = fork();
		int status;

		if (child == 0)
			write_until(&directory, 8192, padding, killed);
		assert_int_equal(waitpid(child, &status, 0), child);
		assert_true(killed ? WIFSIGNALED(status) : status == 0);
		assert_uint_in_range(count_posts(&directory, "a.json"), 8000 / (padding + 120),
				     8192 / (padding + 60));
		temp_dir_remove(&directory);
	}
}

/*
 * Reads frame 1 of a raw file of 4x4 frames through a scene. Returns the error message, or "" on
 * success.
 */
static const char *read_frame(const struct temp_path *directory, const char *compression,
			      uint8_t *bytes, struct error *error)
{
	char text[300];

	snprintf(text, sizeof(text),
		 "{\"planes\": [{\"plane\": 0, \"fb\": {\"fd\": {\"raw\": \"b.gz\", \"frame\": 1, "
		 "\"format\": \"XRGB8888\", \"w\": 4, \"h\": 4, \"compression\": \"%s\"}}}]}",
		 compression);

	struct scene *scene =
		scene_parse(text, temp_dir_file(directory, "a.json").path, NULL, error);
	const bool ok = scene && scene_fill_buffer(scene, scene->buffers, bytes, error);

	scene_destroy(scene);
	return ok ? "" : error->text;
}

TEST(zlibs_gzip_is_read_and_damage_is_an_error)
{
	const struct temp_path directory = temp_dir_create(),
			       path = temp_dir_file(&directory, "b.gz");
	gzFile file = gzopen(path.path, "wb");
	uint8_t bytes[64];
	struct bytes packed;
	struct error error;

	for (int i = 0; i < 128; i++)
		gzputc(file, i / 8);
	gzclose(file);
	assert_string_equal(read_frame(&directory, "gzip", bytes, &error), "");
	assert_true(bytes[0] == 8 && bytes[63] == 15);
	assert_non_null(strstr(read_frame(&directory, "none", bytes, &error), "needs 128"));
	assert_non_null(strstr(read_frame(&directory, "zip", bytes, &error), "gzip"));

	assert_true(file_read(path.path, MIB, &packed, &error));
	for (size_t size = 0; size < packed.size; size++) {
		file_write(path.path, PATH_DERIVED, packed.data, size, &error);
		assert_non_null(strstr(read_frame(&directory, "gzip", bytes, &error), "b.gz"));
	}
	packed.data[packed.size - 8] ^= 1;
	file_write(path.path, PATH_DERIVED, packed.data, packed.size, &error);
	assert_non_null(strstr(read_frame(&directory, "gzip", bytes, &error), "damaged"));
	free(packed.data);
	temp_dir_remove(&directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_of_the_loaders_limits_starts_a_file),
		cmocka_unit_test(a_write_that_is_cut_at_a_page_leaves_a_scene),
		cmocka_unit_test(zlibs_gzip_is_read_and_damage_is_an_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
