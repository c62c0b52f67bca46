run_sources += files(
  'environment.c',
  'process.c',
  'program.c',
  'reaper.c',
  'watchdog.c',
)
