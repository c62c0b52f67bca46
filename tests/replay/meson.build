unit_tests += {'expect': files('test_expect.c')}
scripts += {'scene-overwrite': files('test_overwrite.py')}
if get_option('afbc-coding')
  scripts += {'scene-afbc': files('test_afbc.py')}
endif
