"""What methods run on: budgets, compiled kernels, and the adapters to CP-SAT and HiGHS."""
