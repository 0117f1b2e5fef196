"""The problems as validated, immutable data, and generators of them."""

from starcut.instances.glass.generate import generate as generate_glass
from starcut.instances.glass.model import (
    Defect,
    GlassCertificate,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Parameters,
    Saw,
)
from starcut.instances.jobs.generate import generate as generate_jobs
from starcut.instances.jobs.model import (
    Assignment,
    Job,
    JobsCertificate,
    JobsInstance,
    JobsSolution,
    Piece,
)
from starcut.instances.jobs.reductions import generate_hard as generate_hard_jobs
from starcut.instances.stars.generate import generate as generate_stars
from starcut.instances.stars.model import (
    Branch,
    CalendarNight,
    Certificate,
    Flex,
    Observation,
    OffsetStar,
    StarsInstance,
    StarsSolution,
    Step,
    Target,
    Window,
)

Instance = JobsInstance | StarsInstance | GlassInstance
Solution = JobsSolution | StarsSolution | GlassSolution
AnyCertificate = JobsCertificate | Certificate | GlassCertificate
Stored = Instance | Solution | AnyCertificate

__all__ = [
    "Assignment",
    "Branch",
    "CalendarNight",
    "Certificate",
    "Defect",
    "Flex",
    "GlassCertificate",
    "GlassInstance",
    "GlassSolution",
    "Item",
    "Job",
    "JobsCertificate",
    "JobsInstance",
    "JobsSolution",
    "Node",
    "Observation",
    "OffsetStar",
    "Parameters",
    "Piece",
    "Saw",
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
