run_sources += files(
  'device.c',
  'tree.c',
)
