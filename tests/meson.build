rig_lib = static_library('rig', 'support/rig.c', 'support/rig_random.c', 'kms/rig.c', 'run/bench.c', dependencies: core)
rig = declare_dependency(link_with: rig_lib, dependencies: core)

# Without libFuzzer the fuzz targets are still compiled, so that they are linted and keep building.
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

# The system's Python is preferred because the distribution's jsonschema is installed for it.
python = find_program('/usr/bin/python3', 'python3')

# Each directory adds its cmocka programs to `unit_tests`, its Python tests to `scripts`, and the
# programs that its Python tests start to `helpers`.
unit_tests = {}
scripts = {}
helpers = []
foreach directory : ['sim', 'io', 'adf', 'kms', 'scene', 'replay', 'convert', 'import', 'run', 'clients', 'viewer', 'cli', 'tools', 'conformance']
  subdir(directory)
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
foreach name, directory : {'scenes': 'scenes', 'compatibility': 'tests/data'}
  test(name, program, args: ['test', meson.project_source_root() / directory], timeout: 600)
endforeach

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
