run_sources = files(
  'bo.c',
  'captured_commit.c',
  'fence.c',
  'live.c',
  'monitor.c',
  'screen.c',
  'session.c',
  'snapshot.c',
)
subdir('adf')
subdir('drm')
subdir('host')
subdir('output')
subdir('preload')
subdir('process')
subdir('udev')
