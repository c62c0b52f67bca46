subdir('adf')
subdir('drm')
subdir('host')
unit_tests += {
  'loop': files('test_loop.c'),
  'pacing': files('test_pacing.c', 'drm/client.c'),
  'recording': files('test_recording.c'),
  'screen': files('test_screen.c', 'drm/client.c'),
}

helpers += executable('flipper', 'flipper.c', '../clients/dumb.c', include_directories: includes, dependencies: drm)
scripts += {'run': files('test_run.py'), 'run-outputs': files('test_outputs.py')}
