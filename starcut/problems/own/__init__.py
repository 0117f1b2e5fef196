"""Problems that users define, and their variants of ours."""
