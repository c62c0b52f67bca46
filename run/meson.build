run_sources = []
subdir('host')
subdir('preload')
