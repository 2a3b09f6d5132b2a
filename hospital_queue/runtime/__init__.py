"""What both solvers need from the machine: compiled loops, a share of memory, and a way to report progress."""
