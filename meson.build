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
  dependency('libxcvt', include_type: 'system'),
  dependency('zlib'),
  dependency('libisal', include_type: 'system'),
  cc.find_library('m'),
  dependency('threads'),
]
tool_deps = lib_deps + [dependency('libpng', include_type: 'system')]
includes = include_directories('.', 'include')

# The library's code is never left to link-time optimisation: objcopy cannot hide the private
# names in that form. A section for each function lets the linker drop what the API never calls.
lib_options = {
  'c_args': ['-fno-lto', '-ffunction-sections', '-fdata-sections'],
  'gnu_symbol_visibility': 'hidden',
  'include_directories': includes,
  'pic': true,
}

# What the C API needs, and what only the program does.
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

# Everything, private symbols too, for the program and the tests.
core = declare_dependency(link_with: [tool_lib, core_lib], include_directories: includes, dependencies: tool_deps)

subdir('include')
subdir('viewer')
subdir('cli')
program = executable('malidp-sim', cli_sources, dependencies: [core, viewer], install: true)
subdir('data')
subdir('tests')
