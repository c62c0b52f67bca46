#include "io/png_rows.h"

#include <stdlib.h>

#include "util/isal.h"

enum {
	FILTER_UP = 2,
	ADLER_MODULUS = 65521,
	/*
	 * Image rows are summed for Adler-32 in bands of this many. More rows would overflow the
	 * sums of the widest image.
	 */
	BAND = 12,
};

void png_row_filter(const struct image *image, uint32_t y, uint8_t *to)
{
	const size_t stride = image_stride(image);
	const uint8_t *row = image_row(image, y), *above = y ? row - stride : row;

	*to++ = FILTER_UP;
	if (y == 0)
		memcpy(to, row, stride);
	for (size_t i = 0; y > 0 && i < stride; i++)
		to[i] = (uint8_t)(row[i] - above[i]);
	/* A PNG file's samples are big-endian. */
	for (size_t i = 0; image->depth == 16 && i < stride; i += 2) {
		const uint8_t low = to[i];

		to[i] = to[i + 1];
		to[i + 1] = low;
	}
}

/*
 * Adler-32 is two sums: of the bytes, and of each byte times its distance from the end. That
 * distance has a part from the byte's row and a part from its column. So the bytes can be summed
 * down the columns, many at once and with no multiplication.
 */
struct sums {
	uint32_t *columns;
	uint64_t all;
	/*
	 * Adler-32's row term: the sum of each byte times the number of image rows from its own to
	 * the latest one added.
	 */
	uint64_t by_row;
	uint64_t crc;
};

/*
 * Adds image rows to the Adler-32 sums and the CRC. Compilers vectorise the loop only if `n_rows`
 * is a constant and `columns` is restrict.
 */
static inline void add_rows(struct sums *sums, uint32_t *restrict columns, const uint8_t *above,
			    const uint8_t *rows, size_t stride, uint32_t n_rows)
{
	uint32_t all = n_rows * FILTER_UP, by_row = n_rows * (n_rows + 1) / 2 * FILTER_UP;

	/*
	 * The CRC goes first because it reads the image rows sequentially, which fills the cache
	 * faster than the column-wise loop below would.
	 */
	sums->crc = crc64_add(sums->crc, rows, n_rows * stride);
	for (size_t x = 0; x < stride; x++) {
		uint16_t sum = 0, sum_of_sums = 0;
		uint8_t before = above[x];

		for (size_t y = 0; y < n_rows; y++) {
			sum += (uint8_t)(rows[y * stride + x] - before);
			sum_of_sums += sum;
			before = rows[y * stride + x];
		}
		columns[x] += sum;
		all += sum;
		by_row += sum_of_sums;
	}
	sums->by_row += n_rows * sums->all + by_row;
	sums->all += all;
}

static void add_band_plain(struct sums *sums, const uint8_t *rows, size_t stride)
{
	add_rows(sums, sums->columns, rows - stride, rows, stride, BAND);
}

#ifdef __x86_64__
/*
 * This is add_band_plain() compiled for AVX2, which takes a third of the time of the baseline
 * x86-64 code.
 */
__attribute__((target("avx2"), flatten)) static void
add_band_avx2(struct sums *sums, const uint8_t *rows, size_t stride)
{
	add_band_plain(sums, rows, stride);
}
#endif

static void add_band(struct sums *sums, const uint8_t *rows, size_t stride)
{
#ifdef __x86_64__
	if (__builtin_cpu_supports("avx2")) {
		add_band_avx2(sums, rows, stride);
		return;
	}
#endif
	add_band_plain(sums, rows, stride);
}

bool png_rows_digest(const struct image *image, uint32_t *adler, uint64_t *crc)
{
	const size_t stride = image_stride(image), size = png_row_size(image);
	struct sums sums = { .columns = calloc(stride, sizeof(*sums.columns) + 1), .crc = *crc };
	uint64_t by_column = 0;
	uint32_t y = 1;

	if (!sums.columns)
		return false;

	const uint8_t *zeros = (const uint8_t *)(sums.columns + stride);

	add_rows(&sums, sums.columns, zeros, image->data, stride, 1);
	for (; y + BAND <= image->h; y += BAND)
		add_band(&sums, image_row(image, y), stride);
	for (; y < image->h; y++)
		add_rows(&sums, sums.columns, image_row(image, y - 1), image_row(image, y), stride,
			 1);
	for (size_t x = 0; x < stride; x++)
		by_column += (uint64_t)sums.columns[x] * (1 + (x ^ (image->depth == 16)));
	free(sums.columns);

	const uint64_t weighted = (image->h + sums.by_row % ADLER_MODULUS) * size + ADLER_MODULUS -
				  by_column % ADLER_MODULUS;

	*adler = (uint32_t)(weighted % ADLER_MODULUS << 16 | (1 + sums.all) % ADLER_MODULUS);
	*crc = sums.crc;
	return true;
}
