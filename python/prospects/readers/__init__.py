"""Readers, which turn users' files into the records of the store."""
