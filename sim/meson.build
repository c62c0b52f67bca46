lib_sources += files(
  'afbc/afbc.c',
  'format.c',
  'format_table.c',
  'mode.c',
  'mode_name.c',
  'mode_table.c',
  'pixels/codec.c',
  'pixels/color.c',
  'pixels/compose.c',
  'pixels/fetch.c',
  'pixels/layer.c',
  'pixels/render.c',
  'pixels/scaler.c',
  'pixels/writeback.c',
  'product.c',
  'surface.c',
  'timing/afbc_cost.c',
  'timing/bus.c',
  'timing/fifo.c',
  'timing/timing.c',
  'timing/traffic.c',
  'yuv.c',
)
tool_sources += files(
  'pixels/probe.c',
)
subdir('kernels')
