"""Numbers that sort as equal when they are close."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(eq=False, repr=False)
class FuzzyNumber:
    """Equals another that is less than `threshold` away. A plain number is compared exactly."""

    value: float
    threshold: float

    def _lead_over(self, other: object) -> float:
        if isinstance(other, FuzzyNumber):
            lead = self.value - other.value
            return lead if abs(lead) >= self.threshold else 0
        return self.value - other if isinstance(other, int | float) else float("nan")

    def __eq__(self, other: object) -> bool:
        return self._lead_over(other) == 0

    def __lt__(self, other: object) -> bool:
        return self._lead_over(other) < 0

    def __hash__(self) -> int:
        return hash(self.value)

    def __repr__(self) -> str:
        return f"[{self.value:f} {self.threshold:f}]"
