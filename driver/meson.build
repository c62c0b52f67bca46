lib_sources += files(
  'afbc_content.c',
  'device.c',
  'diagnostic.c',
  'handle.c',
  'param.c',
  'queue.c',
  'result.c',
  'rule.c',
  'rule_table.c',
  'run.c',
  'run_timing.c',
)
tool_sources += files(
  'outcome.c',
)
