"""Anyone's own table, in the simple layout or through a mapping."""
