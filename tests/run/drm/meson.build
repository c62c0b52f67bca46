foreach name : ['objects', 'commits', 'vblank']
  unit_tests += {'drm-' + name: files('test_' + name + '.c', 'client.c')}
endforeach
