"""A simulated exchange, for the demo and for tests."""

from gateway.venue.matcher import Matcher
from gateway.venue.server import SimulatedVenue

Engine = Matcher  # a public name

__all__ = ["Engine", "Matcher", "SimulatedVenue"]
