"""Downloads of WPP, the UN Data Portal, Eurostat and DHS, and trajectory files."""
