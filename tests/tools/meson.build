scripts += {'layers': files('test_layers.py')}
