tool_sources += files(
  'case.c',
  'formats.c',
  'golden.c',
  'html.c',
  'mismatch.c',
  'schedule.c',
  'search.c',
  'spread.c',
  'suite.c',
  'unchecked.c',
)
