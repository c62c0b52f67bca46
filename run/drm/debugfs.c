/* The card's debugfs files: the atomic state in the kernel's format, and a CRC for each vblank. */
#include <errno.h>
#include <inttypes.h>

#include "run/drm/card.h"

static void show_fb(const struct card *card, const struct card_object *object, FILE *text)
{
	const struct kms_fb *fb = &object->fb;
	const struct format *format = kms_format(fb->fourcc);

	fprintf(text, "\t\tallocated by = %s\n\t\trefcount=%u\n",
		object == card->console.fbs[CARD_PRIMARY] ? "[fbcon]" : "program",
		object->refcount);
	fprintf(text,
		"\t\tformat=%.4s little-endian (0x%08x)\n\t\tmodifier=0x%" PRIx64
		"\n\t\tsize=%ux%u\n\t\tlayers:\n",
		(const char *)&fb->fourcc, fb->fourcc, fb->modifiers[0], fb->w, fb->h);
	for (uint32_t i = 0; i < format->n_planes; i++) {
		fprintf(text, "\t\t\tsize[%u]=%ux%u\n", i,
			i ? (uint32_t)div_up(fb->w, format->hsub) : fb->w,
			kms_rows(format, i, fb->h));
		fprintf(text, "\t\t\tpitch[%u]=%u\n\t\t\toffset[%u]=%u\n", i, fb->pitches[i], i,
			fb->offsets[i]);
		fprintf(text, "\t\t\tobj[%u]:\n\t\t\t\tname=0\n\t\t\t\tsize=%zu\n", i,
			object->bos[i]->size);
	}
}

/* Prints a prefix and then a 16.16 fixed-point number, rounded down to six decimals. */
static void show_fixed(FILE *text, const char *prefix, uint64_t value)
{
	fprintf(text, "%s%" PRIu64 ".%06" PRIu64, prefix, value / KMS_PIXEL,
		value % KMS_PIXEL * 1000000 / KMS_PIXEL);
}

static void show_plane(const struct card *card, uint32_t plane, FILE *text)
{
	const uint64_t *values = card->state.planes[plane];
	const struct card_object *fb = card->state.fbs[plane];
	char name[NAME_TEXT_SIZE];

	fprintf(text, "plane[%u]: plane-%u\n\tcrtc=%s\n\tfb=%u\n", KMS_ID_PLANE + plane, plane,
		fb ? "crtc-0" : "(null)", card_object_id(fb));
	if (fb)
		show_fb(card, fb, text);
	fprintf(text, "\tcrtc-pos=%dx%d%+d%+d\n", (int)values[PROP_CRTC_W],
		(int)values[PROP_CRTC_H], (int)values[PROP_CRTC_X], (int)values[PROP_CRTC_Y]);
	show_fixed(text, "\tsrc-pos=", values[PROP_SRC_W]);
	show_fixed(text, "x", values[PROP_SRC_H]);
	show_fixed(text, "+", values[PROP_SRC_X]);
	show_fixed(text, "+", values[PROP_SRC_Y]);
	fprintf(text, "\n\trotation=%x\n\tnormalized-zpos=0\n", (uint32_t)values[PROP_ROTATION]);
	fprintf(text, "\tcolor-encoding=%s\n",
		kms_property_text(PROP_COLOR_ENCODING, values[PROP_COLOR_ENCODING], name));
	fprintf(text, "\tcolor-range=%s\n",
		kms_property_text(PROP_COLOR_RANGE, values[PROP_COLOR_RANGE], name));
}

static void show_state(void *context, FILE *text)
{
	const struct card *card = context;
	const struct card_state *state = &card->state;
	const struct drm_mode_modeinfo mode = card_state_mode(state);
	const uint32_t connectors =
		state->attached[CONNECTOR_WRITEBACK] | state->attached[CONNECTOR_DISPLAY] << 1;
	uint32_t planes = 0;

	for (uint32_t plane = 0; plane < card->product->n_engines; plane++) {
		show_plane(card, plane, text);
		planes |= (uint32_t)(state->fbs[plane] != NULL) << plane;
	}
	fprintf(text, "crtc[%d]: crtc-0\n\tenable=%d\n\tactive=%d\n", KMS_ID_CRTC,
		state->mode != NULL, state->active);
	fprintf(text, "\tplane_mask=%x\n\tconnector_mask=%x\n\tencoder_mask=%x\n", planes,
		connectors, connectors);
	fprintf(text, "\tmode: \"%.31s\": %u %u %u %u %u %u %u %u %u %u 0x%x 0x%x\n", mode.name,
		mode.vrefresh, mode.clock, mode.hdisplay, mode.hsync_start, mode.hsync_end,
		mode.htotal, mode.vdisplay, mode.vsync_start, mode.vsync_end, mode.vtotal,
		mode.type, mode.flags);
	fprintf(text, "connector[%d]: Writeback-1\n\tcrtc=%s\n", KMS_ID_WRITEBACK,
		state->attached[CONNECTOR_WRITEBACK] ? "crtc-0" : "(null)");
	fprintf(text, "connector[%d]: HDMI-A-1\n\tcrtc=%s\n", KMS_ID_CONNECTOR,
		state->attached[CONNECTOR_DISPLAY] ? "crtc-0" : "(null)");
}

static void show_crc_source(void *context, FILE *text)
{
	fputs(((const struct card *)context)->crc_auto ? "auto*\nnone\n" : "auto\nnone*\n", text);
}

static int set_crc_source(void *context, const char *text, size_t size)
{
	struct card *card = context;
	const bool is_four_letters =
		size == 4 || (size == 5 && (text[4] == '\n' || text[4] == '\0'));

	if (!is_four_letters || (memcmp(text, "auto", 4) != 0 && memcmp(text, "none", 4) != 0))
		return -EINVAL;
	if (card->crc_reader)
		return -EBUSY;
	card->crc_auto = *text == 'a';
	return 0;
}

static int open_crc_data(const struct node *node, struct connection *connection, void **file)
{
	struct card *card = node->context;

	if (card->crc_reader)
		return -EBUSY;
	if (!card->state.active)
		return -EIO;
	card->crc_reader = connection;
	*file = card;
	return 0;
}

static void close_crc_data(void *card)
{
	((struct card *)card)->crc_reader = NULL;
}

void card_send_crc(const struct card *card)
{
	char line[32];

	if (!card->crc_reader || !card->crc_auto)
		return;

	const int length = snprintf(line, sizeof(line), "0x%08x 0x%08x\n", (uint32_t)card->sequence,
				    card->screen->crc);

	card->crc_reader->send(card->crc_reader, line, (size_t)length);
}

const struct node_ops card_state_ops = { .show = show_state };
const struct node_ops card_crc_control_ops = { .show = show_crc_source, .write = set_crc_source };
const struct node_ops card_crc_data_ops = { .open = open_crc_data, .close = close_crc_data };
