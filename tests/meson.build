checkasm = executable('check-kernels', 'checkasm/checkasm.c', dependencies: core)
subdir('bench')
