run_sources = files(
  'fence.c',
  'live.c',
  'memory.c',
  'screen.c',
  'shot.c',
  'snapshot.c',
)
subdir('drm')
subdir('host')
subdir('preload')
