"""Jobs: long computations, which are queued and run in other processes."""

# The matrices are tiny, and idle BLAS threads would spin on the cores that a class needs.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
