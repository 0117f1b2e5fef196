"""Checkers and the fuzzer. Nothing here shares code with a solver."""
