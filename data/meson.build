datadir = get_option('datadir')

install_man('malidp-sim.1')
install_data('malidp-sim.bash', rename: 'malidp-sim', install_dir: datadir / 'bash-completion/completions')
install_data('scene.schema.json', install_dir: datadir / 'malidp-sim')
install_subdir('../scenes', install_dir: datadir / 'malidp-sim')
install_subdir('../docs', strip_directory: true, install_dir: datadir / 'doc/malidp-sim')
