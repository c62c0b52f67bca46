/*
 * Cases that read KMS objects, properties and blobs. In their transcripts, "room" is the number of
 * entries that the client's arrays have space for.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/conformance/drmdiff/atomic.h"
#include "tests/conformance/drmdiff/blob.h"
#include "tests/conformance/drmdiff/buffer.h"
#include "tests/conformance/drmdiff/card.h"
#include "tests/conformance/drmdiff/cases/cases.h"
#include "tests/conformance/drmdiff/property.h"

static void probe_resources(uint32_t room)
{
	uint32_t ids[5][5] = { 0 };
	struct drm_mode_card_res resources = {
		.fb_id_ptr = user_ptr(ids[0]),
		.crtc_id_ptr = user_ptr(ids[1]),
		.connector_id_ptr = user_ptr(ids[2]),
		.encoder_id_ptr = user_ptr(ids[3]),
		.count_fbs = room,
		.count_crtcs = room,
		.count_connectors = room,
		.count_encoders = room,
	};
	struct drm_mode_get_plane_res planes = { .plane_id_ptr = user_ptr(ids[4]),
						 .count_planes = room };

	PROBE(MODE_GETRESOURCES, &resources, format_text("room=%u", room));
	PROBE(MODE_GETPLANERESOURCES, &planes, format_text("room=%u", room));
	printf("  counts %u %u %u %u %u; %ux%u to %ux%u\n", resources.count_fbs,
	       resources.count_crtcs, resources.count_connectors, resources.count_encoders,
	       planes.count_planes, resources.min_width, resources.min_height, resources.max_width,
	       resources.max_height);
	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		printf("  %s %s %s %s\n", object_name(ids[i][0]), object_name(ids[i][1]),
		       object_name(ids[i][2]), object_name(ids[i][3]));
}

static void case_resources(void)
{
	create_fb("a", 8, 8, XR24);
	create_fb("b", 8, 8, XR24);
	probe_resources(0);
	probe_resources(1);
	probe_resources(2);
	probe_resources(5);
	PROBE(MODE_GETRESOURCES, &(struct drm_mode_card_res){ .count_crtcs = 1 }, "NULL list");
	PROBE(MODE_GETPLANERESOURCES, &(struct drm_mode_get_plane_res){ .count_planes = 1 },
	      "NULL list");
}

static void probe_connector(uint32_t id, uint32_t room)
{
	struct drm_mode_modeinfo modes[200] = { 0 };
	uint32_t encoders[200] = { 0 }, properties[200] = { 0 };
	uint64_t values[200] = { 0 };
	struct drm_mode_get_connector connector = {
		.encoders_ptr = user_ptr(encoders),
		.modes_ptr = user_ptr(modes),
		.props_ptr = user_ptr(properties),
		.prop_values_ptr = user_ptr(values),
		.count_modes = room,
		.count_props = room,
		.count_encoders = room,
		.connector_id = id,
	};

	PROBE(MODE_GETCONNECTOR, &connector, format_text("%s room=%u", object_name(id), room));
	printf("  type=%u-%u connection=%u subpixel=%u", connector.connector_type,
	       connector.connector_type_id, connector.connection, connector.subpixel);
	printf(" encoder=%s of %u (%s)", object_name(connector.encoder_id),
	       connector.count_encoders, object_name(encoders[0]));
	printf(" props=%u (%d, %d)", connector.count_props, properties[0] != 0, properties[1] != 0);
	printf(" modes=%d (%d)\n", connector.count_modes > 1, modes[0].clock != 0);
}

static void probe_encoder(uint32_t id)
{
	struct drm_mode_get_encoder encoder = { .encoder_id = id };

	PROBE(MODE_GETENCODER, &encoder, object_name(id));
	printf("  type=%u crtc=%s crtcs=%u clones=%u\n", encoder.encoder_type,
	       object_name(encoder.crtc_id), encoder.possible_crtcs, encoder.possible_clones);
}

static void case_connectors(void)
{
	const uint32_t connectors[] = { card.hdmi, card.writeback };

	for (size_t i = 0; i < ARRAY_SIZE(connectors); i++) {
		probe_connector(connectors[i], 0);
		probe_connector(connectors[i], 1);
		probe_connector(connectors[i], 200);
	}
	probe_encoder(card.hdmi_encoder);
	probe_encoder(card.writeback_encoder);
}

static void probe_id_as_every_type(uint32_t id)
{
	struct drm_mode_obj_get_properties of_any = { .obj_id = id };
	struct drm_mode_obj_get_properties of_plane = { .obj_id = id,
							.obj_type = DRM_MODE_OBJECT_PLANE };
	struct drm_mode_obj_set_property set_active = {
		.value = 1,
		.prop_id = property_id(card.crtc, "ACTIVE"),
		.obj_id = id,
	};
	struct drm_mode_connector_set_property set_dpms = {
		.value = DRM_MODE_DPMS_ON,
		.prop_id = property_id(card.hdmi, "DPMS"),
		.connector_id = id,
	};

	puts(object_name(id));
	PROBE(MODE_GETCRTC, &(struct drm_mode_crtc){ .crtc_id = id }, "");
	PROBE(MODE_GETPLANE, &(struct drm_mode_get_plane){ .plane_id = id }, "");
	PROBE(MODE_GETCONNECTOR, &(struct drm_mode_get_connector){ .connector_id = id }, "");
	PROBE(MODE_GETENCODER, &(struct drm_mode_get_encoder){ .encoder_id = id }, "");
	PROBE(MODE_GETFB2, &(struct drm_mode_fb_cmd2){ .fb_id = id }, "");
	PROBE(MODE_GETPROPBLOB, &(struct drm_mode_get_blob){ .blob_id = id }, "");
	PROBE(MODE_GETPROPERTY, &(struct drm_mode_get_property){ .prop_id = id }, "");
	PROBE(MODE_OBJ_GETPROPERTIES, &of_any, "any");
	PROBE(MODE_OBJ_GETPROPERTIES, &of_plane, "plane");
	PROBE(MODE_OBJ_SETPROPERTY, &set_active, "");
	PROBE(MODE_SETPROPERTY, &set_dpms, "");
	commit_property(TEST_ONLY, id, "ACTIVE", 1);
}

static void case_wrong_ids(void)
{
	const uint32_t property = name_object(property_id(card.crtc, "ACTIVE"), "property");
	const uint32_t ids[] = { 0,
				 BAD_ID,
				 card.crtc,
				 card.planes[0],
				 card.hdmi,
				 card.hdmi_encoder,
				 card.screen_fb,
				 card.vga_blob,
				 property };

	for (size_t i = 0; i < ARRAY_SIZE(ids); i++)
		probe_id_as_every_type(ids[i]);
}

static void probe_plane(uint32_t index, uint32_t room)
{
	uint32_t formats[64] = { 0 };
	struct drm_mode_get_plane plane = {
		.plane_id = card.planes[index],
		.count_format_types = room,
		.format_type_ptr = user_ptr(formats),
	};

	PROBE(MODE_GETPLANE, &plane, format_text("plane%u room=%u", index, room));
	printf("  crtcs=%u gamma=%u formats=%u", plane.possible_crtcs, plane.gamma_size,
	       plane.count_format_types);
	for (size_t i = 0; i < ARRAY_SIZE(formats) && formats[i]; i++)
		printf(" %.4s", (const char *)&formats[i]);
	putchar('\n');
}

static void print_in_formats(uint32_t plane_id)
{
	uint8_t data[4096] = { 0 };
	struct drm_format_modifier_blob header;

	printf("  IN_FORMATS %s\n", blob_text((uint32_t)get_property(plane_id, "IN_FORMATS")));
	read_blob((uint32_t)get_property(plane_id, "IN_FORMATS"), data);
	memcpy(&header, data, sizeof(header));
	for (uint32_t i = 0; i < header.count_modifiers; i++) {
		struct drm_format_modifier entry;

		memcpy(&entry, data + header.modifiers_offset + i * sizeof(entry), sizeof(entry));
		printf("  %#llx: %#llx+%u\n", entry.modifier, entry.formats, entry.offset);
	}
}

static void case_planes(void)
{
	char fourccs[4096] = "";

	for (uint32_t i = 0; i < N_PLANES; i++) {
		probe_plane(i, 0);
		probe_plane(i, 1);
		probe_plane(i, 64);
		print_in_formats(card.planes[i]);
	}

	const uint32_t blob = (uint32_t)get_property(card.writeback, "WRITEBACK_PIXEL_FORMATS");
	const uint32_t size = read_blob(blob, fourccs);

	printf("write-back %.*s\n", (int)size, fourccs);
}

static void print_property(uint32_t object, uint32_t id, uint64_t value)
{
	uint64_t values[8] = { 0 };
	struct drm_mode_property_enum enums[8] = { 0 };
	struct drm_mode_get_property property = {
		.values_ptr = user_ptr(values),
		.enum_blob_ptr = user_ptr(enums),
		.prop_id = id,
		.count_values = ARRAY_SIZE(values),
		.count_enum_blobs = ARRAY_SIZE(enums),
	};

	card_ioctl(DRM_IOCTL_MODE_GETPROPERTY, &property);

	/* The EDID depends on the monitor and not on the driver, so its value is left out. */
	const char *text = strcmp(property.name, "EDID") == 0 ? "-" : value_text(id, value);

	printf("%s.%s=%s flags=%#x", object_name(object), property.name, text, property.flags);
	for (uint32_t i = 0; i < property.count_values; i++)
		printf(" %#" PRIx64, values[i]);
	if (property.flags & (DRM_MODE_PROP_ENUM | DRM_MODE_PROP_BITMASK)) {
		for (uint32_t i = 0; i < property.count_enum_blobs; i++)
			printf(" %s=%llu", enums[i].name, enums[i].value);
	}
	putchar('\n');
}

static void case_property_list(void)
{
	for (int i = 0; i < N_KMS_OBJECTS; i++) {
		const struct property_list list = list_properties(card.objects[i]);

		for (uint32_t j = 0; j < list.count; j++)
			print_property(card.objects[i], list.ids[j], list.values[j]);
	}
}

static void probe_property_counts(const char *name, uint32_t room)
{
	/* A value that still reads 77 after GETPROPERTY was not written by the kernel. */
	int64_t values[8] = { 77, 77 };
	struct drm_mode_property_enum enums[8] = { 0 };
	struct drm_mode_get_property property = {
		.values_ptr = user_ptr(values),
		.enum_blob_ptr = user_ptr(enums),
		.prop_id = property_id(card.planes[0], name),
		.count_values = room,
		.count_enum_blobs = room,
	};

	PROBE(MODE_GETPROPERTY, &property, format_text("%s room=%u", name, room));
	printf("  values=%u (%" PRId64 " %" PRId64 ") enums=%u (%s, %s)\n", property.count_values,
	       values[0], values[1], property.count_enum_blobs, enums[0].name, enums[1].name);
}

static void case_property_counts(void)
{
	/*
	 * These property names cover each type of property: bitmask, enum, range, signed range,
	 * object and blob.
	 */
	static const char *const names[] = { "rotation", "type",  "alpha",
					     "CRTC_X",	 "FB_ID", "IN_FORMATS" };
	struct drm_mode_obj_get_properties null_list = { .count_props = 1, .obj_id = card.crtc };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		probe_property_counts(names[i], 0);
		probe_property_counts(names[i], 1);
		probe_property_counts(names[i], 8);
	}
	PROBE(MODE_OBJ_GETPROPERTIES, &null_list, "NULL list");
}

/* Shows which properties have one id for all planes, and which have an id for each plane. */
static void case_property_sharing(void)
{
	static const char *const names[] = {
		"type",	    "FB_ID",	      "IN_FORMATS", "alpha", "pixel blend mode",
		"rotation", "COLOR_ENCODING", "COLOR_RANGE"
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const uint32_t id = property_id(card.planes[0], names[i]);

		printf("%s has one id on plane0 and plane2: %d\n", names[i],
		       id == property_id(card.planes[2], names[i]));
		add_property_by_id(card.planes[2], id, get_property(card.planes[2], names[i]));
		commit(TEST_ONLY);
	}
}

static void probe_create_blob(const char *label, const void *data, uint32_t length)
{
	struct drm_mode_create_blob create = { .data = user_ptr(data), .length = length };

	PROBE(MODE_CREATEPROPBLOB, &create, label);
}

static void probe_destroy_blob(const char *label, uint32_t id)
{
	PROBE(MODE_DESTROYPROPBLOB, &(struct drm_mode_destroy_blob){ .blob_id = id }, label);
}

static void probe_blob_exists(const char *label, uint32_t id)
{
	PROBE(MODE_GETPROPBLOB, &(struct drm_mode_get_blob){ .blob_id = id }, label);
}

static void case_blobs(void)
{
	const int first = card.fd;
	const uint32_t blob = create_blob("abcdefgh", 8);
	const uint32_t mode = create_mode_blob(&svga_mode);

	probe_create_blob("empty", "a", 0);
	probe_create_blob("NULL", NULL, 8);
	probe_create_blob("huge", "a", UINT32_MAX);
	for (uint32_t room = 0; room <= 12; room += 4) {
		char data[16] = "";
		struct drm_mode_get_blob get = { .blob_id = blob,
						 .length = room,
						 .data = user_ptr(data) };

		PROBE(MODE_GETPROPBLOB, &get, format_text("room=%u", room));
		printf("  %u '%s'\n", get.length, data);
	}

	open_atomic_client();
	printf("another file reads %s\n", blob_text(blob));
	probe_destroy_blob("another's", blob);

	const uint32_t blob_of_second_file = create_blob("x", 1);

	close(card.fd);
	card.fd = first;
	probe_blob_exists("of a closed file", blob_of_second_file);
	probe_destroy_blob("IN_FORMATS", (uint32_t)get_property(card.planes[0], "IN_FORMATS"));
	probe_destroy_blob("own", blob);
	probe_destroy_blob("own", blob);

	/* A destroyed blob stays alive for as long as the CRTC's state refers to it. */
	commit_property(MODESET, card.crtc, "MODE_ID", mode);
	printf("  same id=%d\n", get_property(card.crtc, "MODE_ID") == mode);
	probe_destroy_blob("in use", mode);
	probe_destroy_blob("in use", mode);
	commit_property(0, card.crtc, "MODE_ID", mode);
	commit_property(MODESET, card.crtc, "MODE_ID", card.vga_blob);
	probe_blob_exists("no longer in use", mode);
}

const struct transcript_case query_cases[] = {
	CASE(resources),	CASE(connectors),    CASE(wrong_ids),
	CASE(planes),		CASE(property_list), CASE(property_counts),
	CASE(property_sharing), CASE(blobs),	     { 0 },
};
