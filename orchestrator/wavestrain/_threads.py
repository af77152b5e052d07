"""Settings that must be in the environment before NumPy loads."""

# NumPy and SciPy each bring an OpenBLAS, whose idle threads would spin on the other's cores.
BRIEF_SPIN = {"OPENBLAS_THREAD_TIMEOUT": "12"}
