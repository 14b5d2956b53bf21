"""walk_quantecon.py CHAIN.tra STEPS: prints the seconds that QuantEcon takes for one trajectory."""
import sys
import time

import numpy
import quantecon
import scipy.sparse

sources, targets, probabilities = numpy.loadtxt(sys.argv[1], skiprows=1, unpack=True)
matrix = scipy.sparse.csr_matrix((probabilities, (sources.astype(int), targets.astype(int))))
chain = quantecon.MarkovChain(matrix.toarray() if matrix.shape[0] <= 1000 else matrix)
chain.simulate_indices(10, init=0)  # Compiles the loop.

start = time.perf_counter()
chain.simulate_indices(int(float(sys.argv[2])), init=0, random_state=1)
print(time.perf_counter() - start)
