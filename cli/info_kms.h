/* The objects that `info --driver kms` lists after a product's limits. */
#ifndef CLI_INFO_KMS_H
#define CLI_INFO_KMS_H

#include <cJSON.h>

#include "sim/product.h"

void info_kms_print(const struct product *product);
void info_kms_add(cJSON *json, const struct product *product);

#endif
