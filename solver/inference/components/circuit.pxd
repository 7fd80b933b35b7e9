# The trace of a search. A node is a component, and the sum of its branches. A branch is the product of the values that
# it fixes and of the components that it leaves. Branches are listed as they end, so after all those below them.
from libc.math cimport exp

from berge.native cimport i32, i64
from berge.solver.inference.components.stacks cimport Stack, pushed, release
from berge.solver.inference.components.weights cimport Weight, log_ratio

cdef struct Node:
    Weight weight
    double probability  # that a random solution passes through it

cdef struct Branch:
    Weight weight
    i32 node, n_factors

cdef struct Circuit:
    Stack nodes, branches
    Stack factors  # of each branch in turn: the numbers of values, and the complements (~) of those of nodes


cdef inline Node* node_at(Circuit* circuit, i32 node) noexcept nogil:
    return <Node*>circuit.nodes.items + node


cdef inline i32 new_node(Circuit* circuit) except -1 nogil:
    """The first is the root."""
    cdef Node* node = <Node*>pushed(&circuit.nodes, 1, sizeof(Node))
    node.probability = circuit.nodes.count == 1
    return circuit.nodes.count - 1


cdef inline i32* new_branch(Circuit* circuit, i32 node, Weight weight, i32 n_factors) except NULL nogil:
    """The caller fills in the factors."""
    cdef Branch* branch = <Branch*>pushed(&circuit.branches, 1, sizeof(Branch))
    branch.weight, branch.node, branch.n_factors = weight, node, n_factors
    return <i32*>pushed(&circuit.factors, n_factors, 4)


cdef inline i64 circuit_bytes(Circuit* circuit) noexcept nogil:
    return circuit.nodes.count * sizeof(Node) + circuit.branches.count * sizeof(Branch) + 4 * circuit.factors.count


cdef inline i64 pass_down(Circuit* circuit, double scale, double* marginals) noexcept nogil:
    """Remove the last branch, and add its probability to its factors'. Returns the work."""
    circuit.branches.count -= 1
    cdef Branch* branch = <Branch*>circuit.branches.items + circuit.branches.count
    cdef Node* node = node_at(circuit, branch.node)
    cdef double probability = node.probability * exp(log_ratio(branch.weight, node.weight, scale))
    cdef i32 k
    circuit.factors.count -= branch.n_factors
    cdef i32* factors = <i32*>circuit.factors.items + circuit.factors.count
    for k in range(branch.n_factors):
        if factors[k] >= 0:
            marginals[factors[k]] += probability
        else:
            node_at(circuit, ~factors[k]).probability += probability
    return 15 + 3 * branch.n_factors


cdef inline void release_circuit(Circuit* circuit) noexcept nogil:
    release(&circuit.nodes)
    release(&circuit.branches)
    release(&circuit.factors)
