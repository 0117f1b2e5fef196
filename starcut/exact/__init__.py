"""Methods that prove things: models, dynamic programs, list and graph algorithms, bounds."""
