cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

test_deps = [core, cmocka]

subdir('sim/timing')
