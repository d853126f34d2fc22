"""The paper's Kirchhoff–Love scheme in double precision.

It shares no operator or integration code with the exact reference, which checks it through
`snapshot` as it would check anyone else's.
"""

from ddrcheck.solver.results.piecewise import Extreme
from ddrcheck.solver.results.solution import PlateSolution, Probe
from ddrcheck.solver.scheme import solve
from ddrcheck.solver.snapshots.cells import snapshot

__all__ = ["Extreme", "PlateSolution", "Probe", "snapshot", "solve"]
