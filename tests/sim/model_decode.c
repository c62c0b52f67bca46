/* The reference model's own decoder of pixel formats, which derives each layout from its name. */
#include <math.h>
#include <stdlib.h>

#include "tests/sim/model.h"

/*
 * An RGB format name such as "ARGB2101010" lists its fields from the top of a little-endian word.
 */
static void decode_rgb(const char *name, const uint8_t *row, size_t x, double rgba[4])
{
	const size_t n = strspn(name, "RGBAX");
	const char *digits = name + n;
	uint32_t bits[4] = { 0 }, total = 0, word = 0;

	for (size_t i = 0; i < n; i++) {
		const bool ten = strncmp(digits, "10", 2) == 0;

		bits[i] = ten ? 10 : (uint32_t)(*digits - '0');
		digits += ten ? 2 : 1;
		total += bits[i];
	}
	memcpy(&word, row + x * total / 8, total / 8);
	rgba[3] = 1;
	for (size_t i = 0; i < n; i++) {
		const uint32_t max = (1U << bits[i]) - 1;

		total -= bits[i];
		if (name[i] != 'X')
			rgba[strcspn("RGBA", (char[]){ name[i], 0 })] =
				(double)(word >> total & max) / max;
	}
}

struct samples {
	uint32_t y, u, v, bits;
};

static struct samples decode_tile(const uint8_t *tile, size_t x, size_t y, bool ten_bits)
{
	const uint32_t top = load32(tile), bottom = load32(tile + 4), drop = ten_bits ? 0 : 2;

	return (struct samples){ ((y % 2 ? bottom : top) >> (x % 2 * 20) & 1023) >> drop,
				 (top >> 10 & 1023) >> drop, (bottom >> 10 & 1023) >> drop,
				 10 - drop };
}

static struct samples decode_yuv(const char *name, const uint8_t *memory,
				 const struct adf_buffer_config *adf, size_t x, size_t y)
{
	const uint8_t *row = memory + adf->offset[0] + y * adf->pitch[0], *pair = row + x / 2 * 4;
	const size_t second = adf->offset[1] + y / 2 * adf->pitch[1],
		     third = adf->offset[2] + y / 2 * adf->pitch[2];

	if (strcmp(name, "NV12") == 0)
		return (struct samples){ row[x], memory[second + x / 2 * 2],
					 memory[second + x / 2 * 2 + 1], 8 };
	if (strcmp(name, "YUV420") == 0)
		return (struct samples){ row[x], memory[second + x / 2], memory[third + x / 2], 8 };
	if (strcmp(name, "P010") == 0)
		return (struct samples){ load16(row + 2 * x) / 64U,
					 load16(memory + second + x / 2 * 4) / 64U,
					 load16(memory + second + x / 2 * 4 + 2) / 64U, 10 };
	if (strcmp(name, "YUYV") == 0)
		return (struct samples){ row[2 * x], pair[1], pair[3], 8 };
	if (strcmp(name, "UYVY") == 0)
		return (struct samples){ row[2 * x + 1], pair[0], pair[2], 8 };
	if (strcmp(name, "XYUV") == 0)
		return (struct samples){ row[4 * x + 2], row[4 * x + 1], row[4 * x], 8 };
	if (strcmp(name, "VYU30") == 0)
		return (struct samples){ load32(row + 4 * x) >> 10 & 1023,
					 load32(row + 4 * x) & 1023,
					 load32(row + 4 * x) >> 20 & 1023, 10 };
	return decode_tile(memory + adf->offset[0] + y / 2 * adf->pitch[0] + x / 2 * 8, x, y,
			   name[3] == '2');
}

static double in_1024ths(double value)
{
	return round(value * 1024) / 1024;
}

static void to_rgb(struct samples s, uint32_t flags, double rgba[4])
{
	const bool wide = flags & MALIDP_FLAG_YUV_WIDE, bt709 = flags & MALIDP_FLAG_YUV_BT709;
	const double kr = bt709 ? 0.2126 : 0.299, kb = bt709 ? 0.0722 : 0.114, kg = 1 - kr - kb;
	const double up = s.bits == 8 ? 4 : 1, gain = wide ? 2 : 2 * 255 / 224.0;
	const double y = in_1024ths(wide ? 1 : 255 / 219.0) * (s.y * up - (wide ? 0 : 64)),
		     u = s.u * up - 512, v = s.v * up - 512;
	const double rgb[3] = {
		y + in_1024ths(gain * (1 - kr)) * v,
		y - in_1024ths(gain * (1 - kb) * kb / kg) * u -
			in_1024ths(gain * (1 - kr) * kr / kg) * v,
		y + in_1024ths(gain * (1 - kb)) * u,
	};

	for (size_t c = 0; c < 3; c++)
		rgba[c] = fmin(fmax(rgb[c] / (wide && s.bits == 10 ? 1023 : 1020), 0), 1);
	rgba[3] = 1;
}

struct model model_decode(const struct rig *rig, const struct malidp_buffer_config *config)
{
	const struct adf_buffer_config *adf = &rig->buffers[config->adf_buffer_index];
	const char *name = format_from_fourcc(adf->format)->name;
	const uint8_t *memory = rig_memory(rig, config->adf_buffer_index, NULL);
	const struct model model = { (int32_t)adf->w, (int32_t)adf->h,
				     calloc((size_t)adf->w * adf->h, sizeof(double[4])) };

	for (int32_t y = 0; y < model.h; y++) {
		for (int32_t x = 0; x < model.w; x++) {
			if (strspn(name, "RGBAX") >= 3)
				decode_rgb(name,
					   memory + adf->offset[0] + (size_t)y * adf->pitch[0], x,
					   model_at(&model, x, y));
			else
				to_rgb(decode_yuv(name, memory, adf, x, y), config->flags,
				       model_at(&model, x, y));
		}
	}
	return model;
}
