unit_tests += {
  'tiling': files('test_tiling.c'),
}
scripts += {'convert-afbc': files(get_option('afbc-coding') ? 'test_afbc.py' : 'test_afbc_off.py')}
