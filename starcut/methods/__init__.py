"""The method table, and the choice among its rows."""
