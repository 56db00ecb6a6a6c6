"""superlu.py FILE.mtx: the best time of SciPy's SuperLU for a factorization and one solve, and the norm of the solution."""
import sys
import timeit

import numpy
import scipy.io
import scipy.sparse.linalg

matrix = scipy.io.mmread(sys.argv[1]).tocsc()
side = matrix.dot(numpy.ones(matrix.shape[1]))


def solve():
    return scipy.sparse.linalg.splu(matrix).solve(side)


print(min(timeit.repeat(solve, number=1, repeat=7)), numpy.linalg.norm(solve()))
