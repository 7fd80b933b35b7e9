"""Search from below. Assume that every term of the objective is at its least; a set that cannot be is a core.

The core's sum becomes a new term, which starts above its least, and takes over weight from its members (OLL). The
objective stays equal to its terms, so their lower bounds give a lower bound. Heavy terms are assumed first.
"""

from berge.solver import tuning
from berge.solver.learning.oll.search import CoreSearch
from berge.solver.learning.oll.terms import Terms
from berge.solver.learning.subsolver import LearningSubsolver, Plan
from berge.solver.linear.program import Formulation


class Cores(LearningSubsolver):
    name = "learning, cores"
    ties_objective = False

    def plan(self) -> Plan:
        """On a program it also descends, on the terms that the cores leave. Few terms are decided first."""
        engine, encoding, is_program = self.engine, self.encoding, isinstance(self.problem, Formulation)
        weights, constant = encoding.terms.terms, encoding.terms.constant
        few = is_program and tuning.FEW_TERMS * len(weights) <= len(encoding.views)
        terms = Terms(engine, encoding.objective, weights, constant, tuning.TERM_PRIORITY * few)
        if is_program:
            search = CoreSearch(terms, True, tuning.PROGRAM_LARGEST_SHRUNK, tuning.PROGRAM_SHRINKING_WORK)
        else:
            search = CoreSearch(terms, False, tuning.LARGEST_SHRUNK, tuning.NETWORK_SHRINKING_WORK)
        engine.configure(follow_trail=is_program and self.best is None)
        while not engine.refuted:
            if self.is_outdated():
                yield from self.adopt()
            if search.advance(*self.allowance()):
                self.keep_solution()
            else:
                yield
