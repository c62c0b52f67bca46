unit_tests += {'gzip': files('test_gzip.c'), 'png': files('test_png.c'), 'atomic-file': files('test_atomic_file.c')}
