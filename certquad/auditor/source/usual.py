"""What tables usually look like. Both reading and identifying go by it."""

import math

USUAL_MASSES = (2, 1, math.sqrt(math.pi), math.sqrt(2 * math.pi), math.pi, math.pi / 2)
"""What the weights of the common rules sum to, the commonest first."""
LONGEST_POINT = 4
"""A list of no more numbers may be one point: up to three coordinates, and a weight."""
