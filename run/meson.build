run_sources = files(
  'fence.c',
  'live.c',
  'memory.c',
  'monitor.c',
  'screen.c',
  'session.c',
  'shot.c',
  'snapshot.c',
)
subdir('adf')
subdir('drm')
subdir('host')
subdir('output')
subdir('preload')
