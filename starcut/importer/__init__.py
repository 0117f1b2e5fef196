"""Tables as people keep them. docs/lists.md says how a column is chosen."""
