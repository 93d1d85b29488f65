"""Population counts by age: graduation, the open age group and moving a count in time."""
