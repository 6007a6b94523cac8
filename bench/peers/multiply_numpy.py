"""Prints the float32 multiply-adds a second that NumPy reaches on large matrices."""

import timeit

import numpy as np

SIDE = 2048
left, right, product = np.ones((3, SIDE, SIDE), np.float32)
times = timeit.repeat(lambda: np.matmul(left, right, out=product), number=1, repeat=8)
print(SIDE**3 / min(times))
