"""Life tables: complete and abridged, their old-age extension and their graduation."""
