foreach name : ['objects', 'commits', 'arrays', 'vblank']
  unit_tests += {'drm-' + name: files('test_' + name + '.c', 'client.c')}
endforeach
