foreach name : ['files', 'goldens', 'inputs', 'install', 'interchange', 'notes', 'regress', 'remedies', 'render', 'repeat', 'summary', 'unchecked', 'video'] + (have_viewer ? ['window'] : [])
  scripts += {name: files('test_' + name + '.py')}
endforeach
