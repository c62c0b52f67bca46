project(
  'malidp-sim', 'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DMALIDP_SIM_VERSION="@0@"'.format(meson.project_version()),
  # Tables and test patterns that are computed in floating point must not depend on fused multiply-add.
  '-ffp-contract=off',
  cc.get_supported_arguments(
    '-Wcast-qual', '-Wconversion', '-Wformat=2', '-Wmissing-prototypes', '-Wshadow',
    '-Wstrict-prototypes', '-Wundef', '-Wvla', '-Wwrite-strings',
    '-Wno-sign-conversion',
    # Messages are truncated to fit their buffers on purpose.
    '-Wno-format-truncation',
  ),
  language: 'c',
)

drm = dependency('libdrm', version: '>=2.4.109', include_type: 'system')
lib_deps = [
  drm,
  dependency('libcjson', include_type: 'system'),
  dependency('libxcvt', include_type: 'system'),
  dependency('zlib'),
  dependency('libisal', include_type: 'system'),
  cc.find_library('m'),
  dependency('threads'),
]
tool_deps = lib_deps + [dependency('libpng', include_type: 'system')]
includes = include_directories('.', 'include')

# The library is never built with link-time optimisation, because objcopy cannot hide private symbols
# in LTO objects. A section for each function lets the linker drop code that the C API never calls.
lib_options = {
  'c_args': ['-fno-lto', '-ffunction-sections', '-fdata-sections'],
  'gnu_symbol_visibility': 'hidden',
  'include_directories': includes,
  'pic': true,
}

# Each directory adds the sources that the C API needs to `lib_sources`, and the sources that only
# the malidp-sim program needs to `tool_sources`.
lib_sources = []
tool_sources = []
subdir('util')
subdir('sim')
subdir('io')
subdir('driver')
subdir('adf')
subdir('kms')
subdir('scene')
subdir('replay')
subdir('convert')
subdir('import')
subdir('run')
subdir('regress')

core_lib = static_library(
  'malidp-core', lib_sources,
  link_whole: vector_libs,
  dependencies: lib_deps,
  kwargs: lib_options,
)
tool_lib = static_library('malidp-tool', tool_sources, run_sources, include_directories: includes, dependencies: tool_deps)

# The program and the tests link `core`, which has all of the code, including its private symbols.
core = declare_dependency(link_with: [tool_lib, core_lib], include_directories: includes, dependencies: tool_deps)

subdir('include')
subdir('viewer')
subdir('cli')
program = executable('malidp-sim', cli_sources, dependencies: [core, viewer], install: true)
subdir('data')
subdir('tests')
