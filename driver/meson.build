lib_sources += files(
  'afbc_content.c',
  'device.c',
  'diagnostic.c',
  'flip.c',
  'handle.c',
  'param.c',
  'queue.c',
  'result.c',
  'rule.c',
  'rule_table.c',
  'submit.c',
)
tool_sources += files(
  'outcome.c',
)
