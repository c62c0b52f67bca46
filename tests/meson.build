rig_lib = static_library('rig', 'support/rig.c', 'support/rig_random.c', 'kms/rig.c', 'run/bench.c', dependencies: core)
rig = declare_dependency(link_with: rig_lib, dependencies: core)

# Without libFuzzer the targets are still compiled, so that they keep up and are linted.
foreach name : ['adf_ioctl', 'afbc', 'commit', 'dump', 'ioctl', 'post', 'scene', 'y4m']
  if get_option('fuzz')
    executable('fuzz-' + name, 'fuzz' / name + '.c', dependencies: rig, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, 'fuzz' / name + '.c', dependencies: rig)
  endif
endforeach

subdir('bench')

cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka.found()
  subdir_done()
endif

test('kernels', executable('check-kernels', 'checkasm/checkasm.c', dependencies: core), timeout: 300)

# Each folder lists its cmocka programs in `unit_tests`, and its Python ones in `scripts`. The
# programs that those scripts start go in `helpers`.
unit_tests = {}
scripts = {}
helpers = []
foreach folder : ['sim', 'io', 'adf', 'kms', 'scene', 'replay', 'convert', 'import', 'run', 'clients', 'viewer', 'cli', 'tools']
  subdir(folder)
endforeach

foreach name, sources : unit_tests
  test(
    name,
    executable('test-' + name, sources, dependencies: [rig, cmocka, viewer_state]),
    workdir: meson.project_source_root(),
    timeout: 600,
  )
endforeach

# tests/data holds a scene and goldens of each format version, which every release must pass.
foreach name, folder : {'scenes': 'scenes', 'compatibility': 'tests/data'}
  test(name, program, args: ['test', meson.project_source_root() / folder], timeout: 600)
endforeach

# The system's Python is the one that has the distribution's jsonschema.
python = find_program('/usr/bin/python3', 'python3')
sanitize = get_option('b_sanitize')
foreach name, script : scripts
  test(
    name, python,
    args: ['-B', script],
    env: {
      'MALIDP_SIM': program.full_path(),
      'PYTHONPATH': meson.current_source_dir() / 'cli',
      'SANITIZE_FLAGS': sanitize == 'none' ? '' : '-fsanitize=' + sanitize,
    },
    depends: [program, preload, shared_lib, static_lib, helpers],
    timeout: 900,
  )
endforeach

executable('example', '../docs/examples/post.c', dependencies: drm, include_directories: includes, link_with: shared_lib)
