lib_sources += files(
  'device.c',
  'diagnostic.c',
  'handle.c',
  'param.c',
  'queue.c',
  'rule.c',
  'run.c',
  'run_timing.c',
)
