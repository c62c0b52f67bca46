unit_tests += {'png': files('test_png.c')}
