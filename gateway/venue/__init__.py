"""A simulated exchange, for the demo and for tests."""

from gateway.venue.matcher import Matcher
from gateway.venue.server import SimulatedVenue

Engine = Matcher  # the name under which it was released

__all__ = ["Engine", "Matcher", "SimulatedVenue"]
