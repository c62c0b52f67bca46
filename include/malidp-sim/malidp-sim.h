/* Includes the whole API of libmalidp-sim. Build with `pkg-config --cflags --libs malidp-sim`. */
#ifndef MALIDP_SIM_MALIDP_SIM_H
#define MALIDP_SIM_MALIDP_SIM_H

#include "adf.h"
#include "device.h"
#include "plan.h"
#include "result.h"

#endif
