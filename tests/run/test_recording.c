/* Tests that recorded commits replay to the same check results, CRCs and times. */
#include <dirent.h>
#include <unistd.h>
#include <zlib.h>

#include "replay/replay.h"
#include "run/output/recording.h"
#include "tests/kms/rig.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

struct expected_posts {
	int64_t rule, crc, writeback_crc, flip_ns, read_bytes;
};

struct take {
	struct temp_path directory;
	struct commit_player player;
	struct recording *recording;
	struct expected_posts seen[200];
	uint32_t n;
};

static struct expected_posts see(const struct outcome *outcome)
{
	if (outcome->error)
		return (struct expected_posts){ .rule = 1 + outcome->diagnostics->rule };
	return (struct expected_posts){
		.crc = outcome->frame->crc,
		.writeback_crc = outcome->writeback ? outcome->writeback->image->crc : 0,
		.flip_ns = outcome->timing->flip_ns,
		.read_bytes = (int64_t)outcome->timing->read_bytes,
	};
}

static void begin(struct take *take, const char *product)
{
	struct error error;
	struct rig rig;

	rig_init(&rig, product, 64, 48);
	malidp_device_set_param(rig.device, MALIDP_PARAM_LATENCY_NS, 300);
	*take = (struct take){ .directory = temp_dir_create(), .player.device = rig.device };
	take->recording = recording_create(temp_dir_file(&take->directory, "a.json").path,
					   rig.device, &error);
	assert_non_null(take->recording);
}

static void add(struct take *take, struct captured_commit *captured)
{
	assert_int_equal(commit_player_play(&take->player, captured, (int64_t)take->n * 1234567),
			 0);
	recording_add(take->recording, captured, &take->player.outcome);
	take->seen[take->n++] = see(&take->player.outcome);
	captured_commit_unref(captured);
}

static void end(struct take *take, uint32_t n_files)
{
	struct error error = { 0 };
	uint32_t n_written;

	if (!recording_finish(take->recording, &n_written, &error))
		fail_msg("%s", error.text);
	assert_int_equal(n_written, n_files);
	commit_player_finish(&take->player);
}

static struct scene *load(const struct temp_path *directory, const char *name)
{
	struct error error;
	struct scene *scene = scene_load(temp_dir_file(directory, name).path, NULL, &error);

	if (!scene)
		fail_msg("%s", error.text);
	return scene;
}

static void expect_replay(const struct take *take, const char *name, uint32_t first, uint32_t n)
{
	struct scene *scene = load(&take->directory, name);
	struct error error;
	struct replay *replay = replay_create(scene, &error);

	assert_int_equal(scene->n_posts, n);
	for (uint32_t i = 0; i < n; i++) {
		const struct expected_posts *seen = &take->seen[first + i];

		if (!replay_step(replay, REPLAY_FULL, &error))
			fail_msg("%s", error.text);

		struct expected_posts again = see(&replay->outcome);

		/*
		 * A blank screen is recorded as a scene's post that has a name and a placeholder
		 * layer, and scanning out that layer reads a few bytes.
		 */
		if (scene->posts[i].name)
			again.read_bytes = 0;
		assert_memory_equal(&again, seen, sizeof(again));
		assert_int_equal(scene->posts[i].expect->crc, seen->rule ? -1 : seen->crc);
	}
	replay_destroy(replay);
	scene_destroy(scene);
}

static void take_buffers(struct captured_commit *captured, struct malidp_device *device,
			 int32_t handles[4], bool written)
{
	int32_t before = 0;

	for (size_t i = 0; i < 4; i++) {
		size_t size;
		const void *bytes = malidp_buffer_map(device, handles[i], &size);

		if (bytes && handles[i] != before) {
			captured->written[captured->n_buffers] = written;
			captured->buffers[captured->n_buffers++] = snapshot_create(bytes, size);
		}
		before = handles[i];
		handles[i] = bytes ? (int32_t)captured->n_buffers : 0;
	}
}

static struct snapshot *take_blob(struct kms_blob blob)
{
	return blob.data ? snapshot_create(blob.data, blob.size) : NULL;
}

static struct captured_commit *capture_commit(const struct kms_rig *rig)
{
	struct captured_commit *captured =
		captured_commit_create(malidp_device_get_mode(rig->device));

	captured->n_planes = rig->n_planes;
	for (uint32_t i = 0; i < rig->n_planes; i++) {
		captured->planes[i] = rig->planes[i];
		captured->planes[i].label = 41 + rig->planes[i].id;
		take_buffers(captured, rig->device, captured->planes[i].fb.handles, false);
	}
	captured->writeback = rig->writeback;
	take_buffers(captured, rig->device, captured->writeback.handles, true);
	captured->gamma_lut = take_blob(rig->gamma_lut);
	captured->ctm = take_blob(rig->ctm);
	return captured;
}

static struct captured_commit *capture_post(const struct rig *rig)
{
	struct captured_commit *captured =
		captured_commit_create(malidp_device_get_mode(rig->device));

	captured->custom = malloc(MALIDP_CUSTOM_DATA_SIZE(rig->n_configs));
	*captured->custom = (struct malidp_custom_data){ rig->n_configs, sizeof(*rig->configs) };
	memcpy(captured->custom->buffers, rig->configs, rig->n_configs * sizeof(*rig->configs));
	captured->n_entries = rig->n_buffers;
	for (uint32_t i = 0; i < rig->n_buffers; i++) {
		captured->entries[i] = rig->buffers[i];
		take_buffers(captured, rig->device, captured->entries[i].fd, true);
	}
	return captured;
}

/*
 * Returns whether a program could make this commit: its ADDFB2 calls and property values must have
 * passed first.
 */
static bool reaches_a_commit(struct kms_rig *rig)
{
	return kms_rig_test(rig) == 0 ||
	       rig->device->diagnostics.items->rule >= RULE_KMS_PLANE_FORMAT;
}

TEST(random_commits_good_and_bad_replay_alike)
{
	uint64_t table[KMS_GAMMA_SIZE];

	for (uint64_t i = 0; i < KMS_GAMMA_SIZE; i++)
		table[i] = i * 0x01234567;
	for (uint64_t seed = 0; seed < N_PRODUCTS; seed++) {
		struct rng rng = { seed };
		struct kms_rig rig;
		struct take take;
		uint32_t n_rejected = 0;

		begin(&take, product_table[seed].name);
		kms_rig_init(&rig, product_table[seed].name, 64, 48);
		while (take.n < ARRAY_SIZE(take.seen)) {
			rig.gamma_lut = rig.ctm = (struct kms_blob){ 0 };
			kms_rig_random(&rig, &rng);
			if (rng_one_in(&rng, 4))
				rig.gamma_lut =
					(struct kms_blob){ table, take.n % 5 ? 32768 : 2048 };
			if (rng_one_in(&rng, 4))
				rig.ctm = (struct kms_blob){ table + take.n, 72 };
			if (take.n % 2)
				kms_rig_mutate(&rig, &rng);
			if (!reaches_a_commit(&rig))
				continue;
			add(&take, capture_commit(&rig));
			n_rejected += take.player.outcome.error != 0;
		}
		end(&take, 1);
		assert_true(n_rejected > 5);
		expect_replay(&take, "a.json", 0, take.n);
		kms_rig_finish(&rig);
		temp_dir_remove(&take.directory);
	}
}

TEST(random_posts_and_blanks_replay_alike)
{
	for (uint64_t seed = 0; seed < N_PRODUCTS; seed++) {
		struct rng rng = { seed };
		struct take take;
		struct rig rig;

		begin(&take, product_table[seed].name);
		rig_init(&rig, product_table[seed].name, 64, 48);
		while (take.n < 60) {
			rig_random_post(&rig, &rng, WITH_EVERYTHING);
			if (take.n % 2)
				rig_mutate(&rig, &rng);
			rig_test(&rig);
			if (!rig_reports(&rig, "unknown-bits"))
				add(&take, capture_post(&rig));
		}
		add(&take, captured_commit_create(malidp_device_get_mode(rig.device)));
		end(&take, 1);
		assert_int_equal(take.seen[60].crc,
				 crc32(0, (uint8_t[64 * 48 * 3]){ 0 }, 64 * 48 * 3));
		expect_replay(&take, "a.json", 0, take.n);
		rig_finish(&rig);
		temp_dir_remove(&take.directory);
	}
}

/* Returns a captured commit with one 16x16 plane, whose every byte is `level`. */
static struct captured_commit *grey_commit(uint32_t mode_w, uint8_t level)
{
	struct kms_rig rig;

	kms_rig_init(&rig, "DP550", mode_w, 48);
	memset(kms_rig_memory(&rig, &kms_rig_plane(&rig, 0, "XRGB8888", 16, 16)->fb, 0), level,
	       1024);

	struct captured_commit *captured = capture_commit(&rig);

	captured->buffers[0]->serial = level;
	kms_rig_finish(&rig);
	return captured;
}

TEST(each_content_is_stored_once_as_gzip_and_read_once)
{
	struct take take;
	uint8_t bytes[2000];

	begin(&take, "DP550");
	for (uint32_t i = 0; i < 30; i++)
		add(&take, grey_commit(64, (uint8_t)(i % 3)));
	end(&take, 1);
	expect_replay(&take, "a.json", 0, take.n);

	struct scene *scene = load(&take.directory, "a.json");
	DIR *directory = opendir(temp_dir_file(&take.directory, "a.buffers").path);
	uint32_t n_files = 0;

	for (const struct dirent *entry; (entry = readdir(directory));)
		n_files += entry->d_name[0] != '.';
	closedir(directory);
	assert_int_equal(n_files, 3);
	assert_int_equal(scene->n_buffers, 3);

	gzFile file = gzopen(scene->buffers[2].path, "rb");

	assert_int_equal(gzread(file, bytes, sizeof(bytes)), 1024);
	assert_false(gzdirect(file));
	assert_true(bytes[0] == 2 && bytes[1023] == 2);
	assert_int_equal(gzclose(file), Z_OK);
	scene_destroy(scene);
	temp_dir_remove(&take.directory);
}

TEST(a_mode_starts_a_file_and_a_shorter_recording_removes_it)
{
	struct take take;
	struct error error;
	struct rig rig;

	begin(&take, "DP550");
	for (uint32_t i = 0; i < 6; i++)
		add(&take, grey_commit(32 + i / 2 * 16, (uint8_t)i));
	end(&take, 3);
	expect_replay(&take, "a.json", 0, 2);
	expect_replay(&take, "a.2.json", 2, 2);
	expect_replay(&take, "a.3.json", 4, 2);

	const struct temp_path own = temp_dir_file(&take.directory, "a.4.json");

	assert_true(file_write(own.path, PATH_DERIVED, "{\"planes\": []}", 14, &error));
	rig_init(&rig, "DP550", 64, 48);
	take = (struct take){ .directory = take.directory, .player.device = rig.device };
	take.recording =
		recording_create(temp_dir_file(&take.directory, "a.json").path, rig.device, &error);
	assert_non_null(take.recording);
	assert_int_equal(access(temp_dir_file(&take.directory, "a.3.json").path, F_OK), 0);
	add(&take, grey_commit(64, 9));
	end(&take, 1);
	expect_replay(&take, "a.json", 0, 1);
	assert_int_equal(access(temp_dir_file(&take.directory, "a.2.json").path, F_OK), -1);
	assert_int_equal(access(temp_dir_file(&take.directory, "a.3.json").path, F_OK), -1);
	assert_int_equal(access(own.path, F_OK), 0);
	temp_dir_remove(&take.directory);
}

TEST(a_buffer_that_cannot_be_stored_is_an_error_and_the_scene_stays_whole)
{
	struct take take;
	struct error error;

	begin(&take, "DP550");
	assert_true(file_write(temp_dir_file(&take.directory, "a.buffers").path, PATH_DERIVED, "",
			       0, &error));
	add(&take, captured_commit_create(malidp_device_get_mode(take.player.device)));
	add(&take, grey_commit(64, 1));
	add(&take, grey_commit(64, 2));
	assert_false(recording_finish(take.recording, &(uint32_t){ 0 }, &error));
	assert_non_null(strstr(error.text, "a.buffers"));
	expect_replay(&take, "a.json", 0, 1);
	commit_player_finish(&take.player);
	temp_dir_remove(&take.directory);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_commits_good_and_bad_replay_alike),
		cmocka_unit_test(random_posts_and_blanks_replay_alike),
		cmocka_unit_test(each_content_is_stored_once_as_gzip_and_read_once),
		cmocka_unit_test(a_mode_starts_a_file_and_a_shorter_recording_removes_it),
		cmocka_unit_test(
			a_buffer_that_cannot_be_stored_is_an_error_and_the_scene_stays_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
