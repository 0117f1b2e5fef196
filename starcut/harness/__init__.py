"""Running solvers, ours and other people's, in other processes and on other machines."""
