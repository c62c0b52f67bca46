lib_sources += files(
  'afbc_content.c',
  'device.c',
  'diagnostic.c',
  'handle.c',
  'outcome.c',
  'param.c',
  'queue.c',
  'result.c',
  'rule.c',
  'run.c',
  'run_timing.c',
)
