"""An exact method for the full rules, column by column. docs/glass.md gives the argument."""
