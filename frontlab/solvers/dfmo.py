"""DFMO, by Liuzzi, Lucidi and Rinaldi (2016), section 2."""

from frontlab.engine import Evaluator, Search, Step, Supports
from frontlab.solvers.parts.starts import START_MOVE
from frontlab.solvers.parts.sweeps import LineSearchSweeps, Sweeps, sweep_moves


class Dfmo(LineSearchSweeps):
    """Derivative-free line searches from a list of points, with an exact penalty."""

    key = "dfmo"
    title = "DFMO"
    citation = (
        "Liuzzi, Lucidi, Rinaldi: A derivative-free approach to constrained multiobjective "
        "nonsmooth optimization. SIAM J. Optim. 26 (2016)"
    )
    supports = Supports(unbounded=True)
    pseudocode = (
        "Start the list with the start points that are nondominated in Z = F + violation/ε.",
        "In each sweep, visit the list's points x, least crowded first. For each direction d:",
        "  Try x + αd, else x − αd: acceptable if it beats each list point somewhere by γα².",
        "  If so, lengthen α while the trials stay acceptable, and add them to the list.",
        "  If not, shrink α.",
        "After a sweep with no feasible point in the list, shrink ε by its schedule.",
    )
    moves = {"start": START_MOVE, **sweep_moves(search_line=4, shrink_line=5, penalty_line=6)}

    def search(self, ev: Evaluator) -> Search:
        sweeps = Sweeps(ev, self)
        yield Step("start", scalars=sweeps.constraint_traces())
        while sweeps.unfinished().any():
            yield from sweeps.continuous_sweep()
            yield from sweeps.tighten()
        return self.converged()
