/* Lists a product's KMS planes, CRTC and connectors, for `info --driver kms`. */
#ifndef CLI_INFO_KMS_H
#define CLI_INFO_KMS_H

#include <cJSON.h>

#include "sim/product.h"

void info_kms_print(const struct product *product);
void info_kms_add(cJSON *json, const struct product *product);

#endif
