project(
  'malidp-sim', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DMALIDP_SIM_VERSION="@0@"'.format(meson.project_version()),
  # Tables and test content made in floating point must be the same with and without FMA.
  '-ffp-contract=off',
  cc.get_supported_arguments(
    '-Wcast-qual', '-Wconversion', '-Wformat=2', '-Wmissing-prototypes', '-Wshadow',
    '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
    '-Wno-sign-conversion',
    # Messages are cut to fit their buffers on purpose.
    '-Wno-format-truncation',
  ),
  language: 'c',
)

drm = dependency('libdrm', include_type: 'system')
lib_deps = [
  drm,
  dependency('libcjson', include_type: 'system'),
  dependency('libpng', include_type: 'system'),
  dependency('libxcvt', include_type: 'system'),
  dependency('zlib'),
  cc.find_library('deflate', has_headers: 'libdeflate.h'),
  cc.find_library('m'),
  dependency('threads'),
]
includes = include_directories('.', 'include')

lib_sources = []
subdir('util')
subdir('sim')
subdir('io')
subdir('driver')
subdir('adf')
subdir('replay')
subdir('convert')
subdir('import')

# Everything, private symbols too, for the program and the tests.
core_lib = static_library(
  'malidp-core', lib_sources,
  link_whole: vector_libs,
  include_directories: includes,
  dependencies: lib_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
core = declare_dependency(link_with: core_lib, include_directories: includes, dependencies: lib_deps)

subdir('include')
subdir('viewer')
subdir('cli')
program = executable('malidp-sim', cli_sources, dependencies: [core, viewer], install: true)
subdir('data')
subdir('tests')
