"""Planning a run: from targets and a site to a stars instance, a timetable, and a new plan."""

from starcut.sky.preparing import instance_for
from starcut.sky.replanning import replan
from starcut.sky.tables import timetable

__all__ = ["instance_for", "replan", "timetable"]
