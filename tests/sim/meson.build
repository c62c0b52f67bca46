unit_tests += {
  'afbc': files('test_afbc.c'),
  'equivalence': files('test_equivalence.c'),
  'formats': files('test_formats.c'),
  'memo': files('test_memo.c'),
  'modes': files('test_modes.c'),
  'one-pass': files('test_one_pass.c'),
  'pixels': files('test_pixels.c', 'model.c', 'model_decode.c'),
  'timing': files('test_timing.c', 'ticker.c', 'ticker_traffic.c'),
}
if get_option('afbc-coding')
  unit_tests += {'afbc-coding': files('test_afbc_coding.c', 'afbc_model.c')}
  unit_tests += {'afbc-layers': files('test_afbc_layers.c', 'afbc_model.c')}
endif
