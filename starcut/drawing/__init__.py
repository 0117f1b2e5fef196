"""How a solution of each problem is drawn."""
