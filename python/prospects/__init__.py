"""World population estimates and projections, from censuses, surveys and registers."""

__version__ = "0.1.0"
