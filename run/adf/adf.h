/* The nodes of the Android Display Framework, with Arm's driver behind them. */
#ifndef RUN_ADF_ADF_H
#define RUN_ADF_ADF_H

#include "run/screen.h"

/* It starts blank, in the screen's first mode. NULL if out of memory. */
struct backend *adf_backend_create(struct screen *screen);

#endif
