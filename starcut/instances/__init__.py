"""The problems as validated, immutable data, and generators of them."""

from starcut.instances.glass.generate import generate as generate_glass
from starcut.instances.glass.model import (
    Defect,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Parameters,
)
from starcut.instances.jobs.generate import generate as generate_jobs
from starcut.instances.jobs.model import Assignment, Job, JobsInstance, JobsSolution, Piece
from starcut.instances.jobs.reductions import generate_hard as generate_hard_jobs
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

Instance = JobsInstance | StarsInstance | GlassInstance
Solution = JobsSolution | StarsSolution | GlassSolution
AnyCertificate = Certificate
Stored = Instance | Solution | AnyCertificate

__all__ = [
    "Assignment",
    "CalendarNight",
    "Certificate",
    "Defect",
    "Flex",
    "GlassInstance",
    "GlassSolution",
    "Item",
    "Job",
    "JobsInstance",
    "JobsSolution",
    "Node",
    "Observation",
    "Parameters",
    "Piece",
    "StarsInstance",
    "StarsSolution",
    "Step",
    "Target",
    "Window",
    "generate_glass",
    "generate_hard_jobs",
    "generate_jobs",
    "generate_stars",
]
