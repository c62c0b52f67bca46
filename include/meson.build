# libmalidp-sim as users get it: headers, shared and static libraries, and a pkg-config file.
install_headers(
  'malidp-sim/adf.h', 'malidp-sim/adf_ioctl.h', 'malidp-sim/device.h', 'malidp-sim/malidp-sim.h',
  'malidp-sim/malidp_adf.h', 'malidp-sim/plan.h', 'malidp-sim/result.h',
  subdir: 'malidp-sim',
)

shared_lib = shared_library(
  'malidp-sim',
  link_whole: core_lib,
  link_args: '-Wl,--gc-sections',
  dependencies: lib_deps,
  version: meson.project_version(),
  install: true,
)

# An archive knows nothing of visibility, so its objects are linked into one whose hidden symbols
# are then made local. Otherwise names such as image_copy could clash with a user's.
merged = custom_target(
  output: 'merged.o',
  input: core_lib,
  command: [
    cc.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@',
    '-Wl,--gc-sections,--gc-keep-exported,--undefined=malidp_version,--whole-archive', '@INPUT@',
  ],
)
localised = custom_target(
  output: 'malidp-sim.o',
  input: merged,
  command: [find_program('objcopy'), '--localize-hidden', '@INPUT@', '@OUTPUT@'],
)
static_lib = custom_target(
  output: 'libmalidp-sim.a',
  input: localised,
  command: [find_program('ar'), 'rcsD', '@OUTPUT@', '@INPUT@'],
  install: true,
  install_dir: get_option('libdir'),
)

import('pkgconfig').generate(
  shared_lib,
  description: 'A simulator of Arm Mali-DP display processors',
  requires: 'libdrm',
  requires_private: ['libcjson', 'libisal', 'libxcvt', 'zlib'],
  libraries_private: ['-lm', '-pthread'],
)
