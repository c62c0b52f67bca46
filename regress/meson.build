tool_sources += files(
  'case.c',
  'golden.c',
  'html.c',
  'job_pool.c',
  'mismatch.c',
  'reports.c',
  'schedule.c',
  'search.c',
  'suite.c',
  'unchecked.c',
)
