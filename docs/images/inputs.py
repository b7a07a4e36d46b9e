#!/usr/bin/env python3
"""Prints one of the inputs that make.sh draws: weights, series or salt."""

import math
import random
import sys

draw = random.Random(0)
if sys.argv[1] == "weights":
    print("x,y,count")
    for x, y in ((draw.uniform(-3, 3), draw.uniform(-3, 3)) for _ in range(1500)):
        print(x, y, 20 if abs(math.hypot(x, y) - 2) < 0.25 else 1, sep=",")
elif sys.argv[1] == "series":
    print("volume")
    for t in range(1500):
        print(math.sin(t / 13.1) + 0.3 * math.sin(2 * t / 13.1 + 1) + draw.gauss(0, 0.1))
else:
    for row in range(128):
        ring = (abs(math.hypot(column - 63.5, row - 63.5) - 40) < 3 for column in range(128))
        print(*(255 * (draw.random() < 0.5 if draw.random() < 0.3 else bright) for bright in ring), sep=",")
