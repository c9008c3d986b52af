import os

# Tests run in parallel processes, where threaded linear algebra only competes with itself.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
