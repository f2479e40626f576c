from math import sqrt
gauss_points = [-sqrt(3), sqrt(3)]
gauss_weights = [1.0, 1.0]
