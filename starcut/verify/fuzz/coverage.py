"""What a campaign has covered, so that "no failure" says how much it is worth."""

from dataclasses import dataclass, field

from starcut.verify.fuzz.judge import Finding
from starcut.verify.fuzz.ladder import instance_of
from starcut.verify.fuzz.scope import Scope


@dataclass
class Coverage:
    """Of the `examples` judged, so many had a `proven` optimum, and on so many it `gave_up`.

    `size` and `magnitude` are the largest among them. Examples on which the solver was `slow`,
    or that it `refused`, are not counted there. `limits` says where slowness ended the climb.
    """

    examples: int = 0
    proven: int = 0
    size: int = 0
    magnitude: int = 0
    solved: int = 0
    unsolved: int = 0
    gave_up: int = 0
    slow: int = 0
    refused: int = 0
    unrated: int = 0
    limits: list[str] = field(default_factory=list)

    def add(self, scope: Scope, finding: Finding) -> None:
        self.slow += finding.outcome == "slow"
        self.refused += finding.outcome == "refused"
        if finding.outcome in ("slow", "refused"):
            return
        instance = instance_of(scope, finding.example)
        self.examples += 1
        self.unrated += finding.is_unrated
        self.proven += finding.is_proven
        self.solved += finding.has_solution
        self.unsolved += not finding.has_solution and finding.failure is None
        self.gave_up += finding.outcome == "gave up"
        self.size = max(self.size, scope.domain.size_of(instance))
        self.magnitude = max(self.magnitude, scope.domain.magnitude_of(instance))

    def lines(self, elements: str) -> list[str]:
        counts = {
            "only validity was checked on {} of them; "
            "--expect optimal or --within would check the objective": self.unrated,
            "gave no solution on {} of them, "
            f"of which {self.gave_up} are known to have one": self.unsolved,
            "not judged on {} more, for want of time or memory": self.slow,
            "not judged on {} more, which it refused": self.refused,
        }
        return [
            f"covered: {self.examples} example(s), {self.proven} with a proven optimum; "
            f"up to {self.size} {elements}, and numbers up to {self.magnitude:,}",
            *(words.format(count) for words, count in counts.items() if count),
            *self.limits,
        ]
