/*
 * Stubs that replace coding.c when building with -Dafbc-coding=false. Callers check afbc_has_coding
 * before using them.
 */
#include "sim/afbc/afbc.h"
#include "sim/afbc/coding.h"

const bool afbc_has_coding = false;

void afbc_write_trees(const struct afbc_kind *kind, const struct afbc_tree *trees, uint8_t *bytes,
		      uint32_t size)
{
	(void)kind, (void)trees;
	memset(bytes, 0, size);
}

// NOLINTBEGIN(readability-non-const-parameter)
bool afbc_read_trees(const struct afbc_kind *kind, const uint8_t *bytes, uint32_t size,
		     uint32_t *words, size_t stride)
{
	(void)kind, (void)bytes, (void)size, (void)words, (void)stride;
	return false;
}
// NOLINTEND(readability-non-const-parameter)
