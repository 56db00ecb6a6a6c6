"""sweeps.py WIDTH FILE.mtx: the recursive Green's function of a complex block tridiagonal matrix, in NumPy."""
import sys
import time

import numpy as np

width = int(sys.argv[1])
entries = np.loadtxt(sys.argv[2], skiprows=2)
rows, columns = (entries[:, k].astype(int) - 1 for k in (0, 1))
count = rows.max() // width + 1
bands = np.zeros((3, count, width, width), complex)
bands[columns // width - rows // width + 1, rows // width, rows % width, columns % width] = entries[:, 2] + 1j * entries[:, 3]
below, own, above = bands


def trace_of_inverse():
    steps, loop = [], own[0]
    for k in range(1, count):
        inverse = np.linalg.inv(loop)
        steps.append((inverse, inverse @ above[k - 1], below[k] @ inverse))
        loop = own[k] - below[k] @ steps[-1][1]
    block = np.linalg.inv(loop)
    total = block.trace()
    for inverse, out, into in reversed(steps):
        block = inverse + out @ block @ into
        total += block.trace()
    return total


times = []
for _ in range(10):
    started = time.perf_counter()
    trace = trace_of_inverse()
    times.append(time.perf_counter() - started)
print(min(times), trace.real)
