unit_tests += {'gzip': files('test_gzip.c'), 'png': files('test_png.c'), 'sink': files('test_sink.c')}
