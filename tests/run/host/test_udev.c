/* Tests adding, changing and removing devices in a fake sysfs tree, by reading its files. */
#include <errno.h>
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"
#include "run/udev/device.h"
#include "tests/support/temp_dir.h"
#include "tests/support/test.h"

#define INPUT "/devices/virtual/input/input3"

static const struct sysfs_device input = {
	.devpath = INPUT,
	.subsystem = "input",
	.attributes = (const struct sysfs_attribute[]){ { "name", "Keyboard\n" },
							{ "id/vendor", "0001\n" },
							{ NULL, NULL } },
	.uevent = (const char *const[]){ "NAME=\"Keyboard\"", NULL },
};

static const struct sysfs_device event = {
	.devpath = INPUT "/event3",
	.subsystem = "input",
	.parent = INPUT,
	.devname = "input/event3",
	.major = 13,
	.minor = 67,
	.properties = (const char *const[]){ "ID_INPUT=1", NULL },
	.tags = (const char *const[]){ "seat", NULL },
};

static struct temp_path root;
static struct error error;

static int set_up(void **unused UNUSED)
{
	root = temp_dir_create();
	return !udev_create_directories(root.path, &error);
}

static int tear_down(void **unused UNUSED)
{
	temp_dir_remove(&root);
	return 0;
}

static bool exists(const char *path)
{
	struct stat status;

	return lstat(temp_dir_file(&root, path).path, &status) == 0;
}

static void assert_file_holds(const char *path, const char *expected)
{
	char text[256];

	assert_true(exists(path));
	file_read_head(temp_dir_file(&root, path).path, text, sizeof(text));
	assert_string_equal(text, expected);
}

static void assert_link(const char *path, const char *expected)
{
	char target[256] = "";

	assert_true(readlink(temp_dir_file(&root, path).path, target, sizeof(target) - 1) > 0);
	assert_string_equal(target, expected);
}

static size_t n_files;

static int count_file(const char *path UNUSED, const struct stat *status UNUSED, int type,
		      struct FTW *position UNUSED)
{
	n_files += type != FTW_D;
	return 0;
}

/*
 * Returns the number of files and links in the fake sysfs and udev trees, not counting directories.
 */
static size_t count_files(void)
{
	n_files = 0;
	assert_int_equal(nftw(root.path, count_file, 8, FTW_PHYS), 0);
	return n_files;
}

TEST(a_class_device_gets_its_files_links_and_database_entry)
{
	assert_true(udev_add_device(root.path, &input, &error));
	assert_file_holds("sys/class/input/input3/name", "Keyboard\n");
	assert_file_holds("sys/class/input/input3/id/vendor", "0001\n");
	assert_file_holds("sys/class/input/input3/uevent", "NAME=\"Keyboard\"\n");
	assert_int_equal(count_files(), 5);

	assert_true(udev_add_device(root.path, &event, &error));
	assert_link("sys/class/input/event3", "../.." INPUT "/event3");
	assert_link("sys/dev/char/13:67", "../.." INPUT "/event3");
	assert_link("sys" INPUT "/event3/subsystem", "../../../../../class/input");
	assert_link("sys" INPUT "/event3/device", "../../input3");
	assert_file_holds("sys" INPUT "/event3/dev", "13:67\n");
	assert_file_holds("sys" INPUT "/event3/uevent",
			  "MAJOR=13\nMINOR=67\nDEVNAME=input/event3\n");
	assert_file_holds("run/udev/data/c13:67", "I:1\nE:ID_INPUT=1\nG:seat\nQ:seat\nV:1\n");
	assert_file_holds("run/udev/tags/seat/c13:67", "");
}

TEST(a_bus_device_is_linked_to_its_bus_and_driver)
{
	const struct sysfs_device device = {
		.devpath = "/devices/platform/keys",
		.subsystem = "platform",
		.subsystem_kind = SYSFS_BUS,
		.driver = "gpio-keys",
		.properties = (const char *const[]){ "ID_PATH=platform-keys", NULL },
	};

	assert_true(udev_add_device(root.path, &device, &error));
	assert_link("sys/bus/platform/devices/keys", "../../../devices/platform/keys");
	assert_link("sys/devices/platform/keys/subsystem", "../../../bus/platform");
	assert_link("sys/devices/platform/keys/driver", "../../../bus/platform/drivers/gpio-keys");
	assert_file_holds("sys/devices/platform/keys/uevent", "DRIVER=gpio-keys\n");
	assert_file_holds("run/udev/data/+platform:keys", "I:1\nE:ID_PATH=platform-keys\nV:1\n");
}

TEST(a_change_rewrites_attributes_uevent_and_properties)
{
	struct sysfs_device changed = input;
	uint8_t bytes[3];

	changed.attributes =
		(const struct sysfs_attribute[]){ { "name", "Pad\n" }, { NULL, NULL } };
	changed.uevent = (const char *const[]){ "NAME=\"Pad\"", NULL };
	changed.properties = (const char *const[]){ "ID_INPUT=1", NULL };
	assert_true(udev_add_device(root.path, &input, &error));
	assert_true(udev_change_device(root.path, &changed, &error));
	assert_file_holds("sys" INPUT "/name", "Pad\n");
	assert_file_holds("sys" INPUT "/id/vendor", "0001\n");
	assert_file_holds("sys" INPUT "/uevent", "NAME=\"Pad\"\n");
	assert_file_holds("run/udev/data/+input:input3", "I:1\nE:ID_INPUT=1\nV:1\n");
	assert_true(udev_change_device(root.path, &input, &error));
	assert_false(exists("run/udev/data/+input:input3"));

	assert_true(udev_set_attribute(root.path, &input, "blob", "\0\xff\0", 3, &error));
	assert_true(file_read_part(temp_dir_file(&root, "sys" INPUT "/blob").path, 0, bytes, 3,
				   &error));
	assert_memory_equal(bytes, "\0\xff\0", 3);
}

/*
 * Reads the `name` attribute until it says "stop", and exits with 1 if a value is missing or torn.
 */
static _Noreturn void read_until_stopped(void)
{
	char text[16];

	alarm(100);
	do {
		const int fd = open(temp_dir_file(&root, "sys" INPUT "/name").path, O_RDONLY);
		const ssize_t size = fd < 0 ? 0 : read(fd, text, sizeof(text) - 1);

		text[MAX(size, 0)] = '\0';
		close(fd);
	} while (strcmp(text, "Keyboard\n") == 0 || strcmp(text, "Pad\n") == 0);
	_exit(strcmp(text, "stop") != 0);
}

TEST(a_reader_sees_only_whole_values_of_an_attribute)
{
	char text[16] = "";
	int status;

	assert_true(udev_add_device(root.path, &input, &error));

	const int opened_before = open(temp_dir_file(&root, "sys" INPUT "/name").path, O_RDONLY);

	if (fork() == 0)
		read_until_stopped();
	for (int i = 0; i < 500; i++) {
		const char *value = i % 2 ? "Keyboard\n" : "Pad\n";

		assert_true(udev_set_attribute(root.path, &input, "name", value, strlen(value),
					       &error));
	}
	assert_true(udev_set_attribute(root.path, &input, "name", "stop", 4, &error));
	assert_true(wait(&status) > 0);
	assert_int_equal(status, 0);
	assert_true(read(opened_before, text, sizeof(text) - 1) > 0);
	assert_string_equal(text, "Keyboard\n");
	close(opened_before);
}

TEST(removal_leaves_no_file_and_children_go_first)
{
	assert_true(udev_add_device(root.path, &input, &error));
	assert_true(udev_add_device(root.path, &event, &error));
	assert_true(udev_set_attribute(root.path, &event, "extra", "1", 1, &error));
	assert_false(udev_remove_device(root.path, &input, &error));
	assert_int_equal(error.code, ENOTEMPTY);

	assert_true(udev_remove_device(root.path, &event, &error));
	assert_int_equal(count_files(), 5);
	assert_true(udev_remove_device(root.path, &input, &error));
	assert_int_equal(count_files(), 0);
	assert_false(exists("sys/devices/virtual"));
	assert_true(exists("sys/devices"));
	assert_true(udev_add_device(root.path, &input, &error));
}

TEST(a_device_that_is_not_there_cannot_be_changed_or_removed)
{
	assert_false(udev_change_device(root.path, &input, &error));
	assert_false(udev_set_attribute(root.path, &input, "name", "x", 1, &error));
	assert_false(udev_remove_device(root.path, &input, &error));
	assert_int_equal(error.code, ENODEV);
	assert_int_equal(count_files(), 0);
}

TEST(a_failed_add_changes_nothing)
{
	static char long_line[5000];
	struct sysfs_device other = event;

	assert_true(udev_add_device(root.path, &event, &error));

	const size_t n_before = count_files();

	assert_false(udev_add_device(root.path, &event, &error));
	assert_int_equal(error.code, EEXIST);
	/* A device with a different devpath is still rejected while its device number is taken. */
	other.devpath = INPUT "/event4";
	assert_false(udev_add_device(root.path, &other, &error));
	assert_int_equal(error.code, EEXIST);

	other.minor++;
	memset(long_line, 'x', sizeof(long_line) - 1);
	other.properties = (const char *const[]){ long_line, NULL };
	assert_false(udev_add_device(root.path, &other, &error));
	assert_non_null(strstr(error.text, "over 4096 bytes"));
	assert_int_equal(count_files(), n_before);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		CASE(a_class_device_gets_its_files_links_and_database_entry),
		CASE(a_bus_device_is_linked_to_its_bus_and_driver),
		CASE(a_change_rewrites_attributes_uevent_and_properties),
		CASE(a_reader_sees_only_whole_values_of_an_attribute),
		CASE(removal_leaves_no_file_and_children_go_first),
		CASE(a_device_that_is_not_there_cannot_be_changed_or_removed),
		CASE(a_failed_add_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
