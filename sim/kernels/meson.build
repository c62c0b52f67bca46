lib_sources += files('kernels.c', 'plain.c')

# Only the vector kernels are built with extra instruction sets. kernels.c checks the CPU first.
vector_flags = {}
if host_machine.cpu_family() == 'x86_64'
  vector_flags = {'avx2': ['-mavx2'], 'avx512': ['-mavx512bw', '-mavx512vbmi', '-mavx512vnni']}
elif host_machine.cpu_family() == 'aarch64'
  vector_flags = {'neon': []}
endif

vector_sources = {
  'avx2': ['avx2.c', 'avx2_rgb24.c', 'avx2_timing.c'],
  'avx512': ['avx512.c', 'avx512_rgb24.c'],
  'neon': ['neon.c'],
}
vector_libs = []
foreach name, flags : vector_flags
  vector_libs += static_library(
    name, vector_sources[name],
    dependencies: drm,
    kwargs: lib_options + {'c_args': lib_options['c_args'] + flags},
  )
endforeach
