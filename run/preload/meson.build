preload = []
