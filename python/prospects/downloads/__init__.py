"""Published revisions and standard tables: where they are, and how they reach the store."""
