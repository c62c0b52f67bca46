/* The nodes of the Android Display Framework, with Arm's driver behind them. */
#ifndef RUN_ADF_ADF_H
#define RUN_ADF_ADF_H

#include "run/screen.h"

/*
 * Makes an ADF device the screen's backend. The display starts blanked, in the monitor's preferred
 * mode. Returns false if memory runs out.
 */
bool adf_backend_create(struct screen *screen);

#endif
