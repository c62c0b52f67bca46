unit_tests += {
  'tiling': files('test_tiling.c'),
}
