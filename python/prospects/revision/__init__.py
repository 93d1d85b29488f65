"""Running a revision: its settings, the analyst's decisions, and dbt."""
