"""Claims on the two polynomials that are rebuilt on each edge."""

from collections.abc import Sequence

from ddrcheck.algebra import interval
from ddrcheck.algebra.basis import flatten
from ddrcheck.algebra.linear import join
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.polynomial import Field
from ddrcheck.claims.comparison import Family, Pair
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.calculus import times
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import tensors, vectors
from ddrcheck.plates.spaces import Block
from ddrcheck.plates.traces import normal_normal


@claim
def boundary_trace(local: LocalComplex) -> str | Failure:
    """v_∂ of `eq:v.ET` is well posed, is continuous, and reproduces P^k."""
    cell, k, every = local.cell, local.k, local.every_vector
    if not interval.is_unisolvent(k - 4, 2, k):
        return Failure(f"the conditions on v_∂ do not determine a polynomial of degree {k}")
    pairs = []
    for edge, trace in zip(cell.edges, every.boundary, strict=True):
        projected = flatten(tuple(interval.projection(part, k - 4) for part in trace), k - 4)
        block = Block("edge_vector", edge.index)
        pairs.append(Pair(block, projected, every.v.blocks[block], entries=2))
        # Both edges at a vertex take the one value v_V there, so v_∂ is continuous.
        for end, vertex in enumerate(edge.vertices):
            value = join([interval.value(part, end) for part in trace])
            slope = join([interval.value(part.derivative(), end) for part in trace])
            given = join(times(every.v.gradients[vertex], edge.d))
            pairs += [
                Pair(Block("vertex_vector", vertex), value, join(every.v.values[vertex]), None, 2),
                Pair(Block("vertex_gradient", vertex), slope, given, None, 2),
            ]
    v = vectors(k).fields
    traces = _traces(local.polynomial_vectors.boundary, [edge.restrict(v) for edge in cell.edges])
    return (
        Family.of_unknowns(local.vector_space).difference("v_∂ misses a condition", pairs)
        or Family.of_fields(cell, "v", v).difference("v_∂ of I_V v is not the trace of v", traces)
        or f"its conditions hold on all of V, and it reproduces a basis of P^{k}"
    )


@claim
def edge_potential_consistency(local: LocalComplex) -> str | Failure:
    """P_E I_Σ τ = τ n · n on P^{k−1}, `eq:PE.poly.consistency`."""
    cell, tau = local.cell, tensors(local.k - 1).fields
    found = [(potential,) for potential in local.polynomial_tensors.edge_potentials]
    pairs = _traces(found, [(normal_normal(edge, edge.restrict(tau)),) for edge in cell.edges])
    return (
        Family.of_fields(cell, "τ", tau).difference("P_E I_Σ τ ≠ τ n·n", pairs)
        or f"equal on a basis of P^{local.k - 1}, on {len(cell.edges)} edges"
    )


def _traces(found: Sequence[Field[Matrix]], expected: Sequence[Field[Matrix]]) -> list[Pair]:
    pairs = []
    for number, (ours, theirs) in enumerate(zip(found, expected, strict=True)):
        sides = flatten(ours, ours[0].degree), flatten(theirs, theirs[0].degree)
        pairs.append(Pair(Block("edge", number), *sides, entries=len(ours)))
    return pairs
