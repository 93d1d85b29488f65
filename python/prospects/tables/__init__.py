"""Between dbt's relations and the mathematics: Arrow to arrays and back."""
