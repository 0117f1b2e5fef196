"""Methods that search: greedy algorithms, local searches and tree searches."""
