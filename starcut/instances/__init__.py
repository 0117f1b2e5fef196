"""The problems as validated, immutable data, and generators of them."""

from starcut.instances.stars.generate import generate as generate_stars
from starcut.instances.stars.model import (
    CalendarNight,
    Certificate,
    Flex,
    Observation,
    StarsInstance,
    StarsSolution,
    Step,
    Target,
    Window,
)

__all__ = [
    "CalendarNight",
    "Certificate",
    "Flex",
    "Observation",
    "StarsInstance",
    "StarsSolution",
    "Step",
    "Target",
    "Window",
    "generate_stars",
]
