lib_sources += files('kernels.c', 'plain.c')

# Only these files are built for a newer CPU; kernels.c calls them after asking it.
vector_flags = {}
if host_machine.cpu_family() == 'x86_64'
  vector_flags = {'avx2': ['-mavx2'], 'avx512': ['-mavx512bw', '-mavx512vbmi', '-mavx512vnni']}
elif host_machine.cpu_family() == 'aarch64'
  vector_flags = {'neon': []}
endif

vector_libs = []
foreach name, flags : vector_flags
  vector_libs += static_library(
    name, name + '.c',
    dependencies: drm,
    kwargs: lib_options + {'c_args': lib_options['c_args'] + flags},
  )
endforeach
