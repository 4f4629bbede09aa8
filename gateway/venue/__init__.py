"""A simulated exchange, for the demo and for tests."""

from gateway.venue.engine import Engine
from gateway.venue.server import SimulatedVenue

__all__ = ["Engine", "SimulatedVenue"]
