"""Search from below. Assume that every term of the objective is at its least; a set that cannot be is a core.

The core's sum becomes a new term, which starts above its least, and takes over weight from its members (OLL). The
objective stays equal to its terms, so their lower bounds give a lower bound. Heavy terms are assumed first.
"""

from berge.solver import tuning_maxsat as tuning
from berge.solver.linear.program import Formulation
from berge.solver.learning.oll.search import CoreSearch
from berge.solver.learning.oll.terms import Terms
from berge.solver.learning.subsolver import LearningSubsolver, Plan


class Cores(LearningSubsolver):
    name = "learning, cores"
    ties_objective = False

    def plan(self) -> Plan:
        engine, encoding = self.engine, self.encoding
        terms = Terms(engine, encoding.objective, encoding.terms.terms, encoding.terms.constant, tuning.PRIORITY * (isinstance(self.problem, Formulation) and tuning.FEW_TERMS * len(encoding.terms.terms) <= len(encoding.views)))
        self.search = search = CoreSearch(terms, tuning.DESCENT_SHARE * isinstance(self.problem, Formulation))
        while not engine.refuted:
            if self.is_outdated():
                yield from self.adopt()
            if search.advance(*self.allowance()):
                self.keep_solution()
            else:
                yield
