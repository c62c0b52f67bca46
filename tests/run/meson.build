subdir('adf')
subdir('drm')
subdir('host')
unit_tests += {'recording': files('test_recording.c')}

helpers += executable('flipper', 'flipper.c', '../clients/dumb.c', include_directories: includes, dependencies: drm)
scripts += {'run': files('test_run.py'), 'run-outputs': files('test_outputs.py')}
