"""The store of evidence: its format, its vocabulary, and imports into it."""
