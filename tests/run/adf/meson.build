foreach name : ['nodes', 'posts']
  unit_tests += {'adf-' + name: files('test_' + name + '.c', 'client.c')}
endforeach

test(
  'adf-example', find_program('/usr/bin/python3', 'python3'),
  args: ['-B', files('test_example.py')],
  env: {
    'MALIDP_SIM': program.full_path(),
    'PYTHONPATH': ':'.join(meson.project_source_root() / 'tests/cli', meson.project_source_root() / 'tests/clients'),
  },
  depends: [
    program,
    preload,
    executable('adf-client', '../../../docs/examples/adf_client.c', include_directories: includes, dependencies: drm),
  ],
  timeout: 300,
)
