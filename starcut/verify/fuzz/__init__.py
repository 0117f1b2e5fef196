"""The fuzzer. It is handed its solver and its ground truths as plain functions."""
