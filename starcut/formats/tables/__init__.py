"""From bytes to a table with known columns: the steps that every reader of tables shares."""
