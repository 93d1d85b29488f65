"""Progress of long steps. A build prints it; a program that uses the library sees it by logging."""

import logging

LOGGER = logging.getLogger("prospects")


def report(message: str) -> None:
    """Tell whoever waits how far a long step has come."""
    LOGGER.info(message)
