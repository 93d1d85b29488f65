"""Death rates over time: Lee-Carter, matching to life expectancy, and annual series."""
