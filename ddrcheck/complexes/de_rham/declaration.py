"""ℝ → Grad_T^k → Rot_T^k → P^k(T) → 0."""

from collections.abc import Mapping

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.basis import scalars, vectors
from ddrcheck.algebra.polynomials.vectors import grad
from ddrcheck.complexes.de_rham import calculus, products, spaces
from ddrcheck.complexes.de_rham.claims import CLAIMS
from ddrcheck.complexes.de_rham.interpolators import interpolate_scalar, interpolate_vector
from ddrcheck.complexes.de_rham.polynomial_spaces import constants
from ddrcheck.complexes.de_rham.scalar_reconstruction import ScalarReconstruction
from ddrcheck.complexes.de_rham.vector_reconstruction import VectorReconstruction
from ddrcheck.discrete.interface import Complex, DeclaredOperator, Product, Unknowns
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, Shape, restriction


def _scalar(local: LocalComplex, blocks: Mapping[Block, L]) -> ScalarReconstruction[L]:
    q = spaces.DiscreteScalar.of(local.spaces["Grad"], blocks)
    return ScalarReconstruction(local.cell, local.k, q)


def _vector(local: LocalComplex, blocks: Mapping[Block, L]) -> VectorReconstruction[L]:
    v = spaces.DiscreteVector.of(local.spaces["Rot"], blocks)
    return VectorReconstruction(local.cell, local.k, v)


_GRAD = Unknowns(
    name="Grad",
    symbol="Grad",
    letter="q",
    entries=1,
    components=spaces.scalar_space,
    headings={"cell_value": "cell", "edge_value": "edge", "vertex_value": "vertex"},
    interpolator="scalar_interpolator",
    interpolate=interpolate_scalar,
    reconstruct=_scalar,
    excess=1,
)
_ROT = Unknowns(
    name="Rot",
    symbol="Rot",
    letter="v",
    entries=2,
    components=spaces.vector_space,
    headings={"cell_curl": "R", "cell_complement": "Rc", "edge_tangential": "edge"},
    interpolator="vector_interpolator",
    interpolate=interpolate_vector,
    reconstruct=_vector,
    excess=0,
)
_OPERATORS = (
    DeclaredOperator(
        "edge_trace",
        "q_∂ of",
        source="Grad",
        target=lambda k: Shape(1, k + 1),
        image=lambda q: [(trace,) for trace in q.traces],
        exact=restriction,
        consistency="edge_trace_consistency",
    ),
    DeclaredOperator(
        "full_gradient",
        "G",
        source="Grad",
        target=vectors,
        image=lambda q: q.full_gradient,
        exact=grad,
        derivatives=1,
        consistency="gradient_consistency",
    ),
    DeclaredOperator(
        "gradient",
        "gradient",
        source="Grad",
        target="Rot",
        image=lambda q: q.gradient.blocks,
        exact=grad,
        derivatives=1,
    ),
    DeclaredOperator(
        "scalar_potential",
        "P_Grad",
        source="Grad",
        target=lambda k: scalars(k + 1),
        image=lambda q: q.potential,
        exact=tuple,
        consistency="scalar_potential_consistency",
    ),
    DeclaredOperator(
        "rot",
        "C",
        source="Rot",
        target=scalars,
        image=lambda v: v.rot,
        exact=calculus.rot,
        derivatives=1,
    ),
    DeclaredOperator(
        "vector_potential",
        "P_Rot",
        source="Rot",
        target=vectors,
        image=lambda v: v.potential,
        exact=tuple,
        consistency="vector_potential_consistency",
    ),
)
_PRODUCTS = (
    Product(
        "scalar_product",
        space="Grad",
        potential="scalar_potential",
        squares=products.scalar_product,
        stabilisation=products.scalar_stabilisation,
        component_norm=products.scalar_component_norm,
    ),
    Product(
        "vector_product",
        space="Rot",
        potential="vector_potential",
        squares=products.vector_product,
        stabilisation=products.vector_stabilisation,
        component_norm=products.vector_component_norm,
    ),
)

COMPLEX = Complex(
    package=__name__.rpartition(".")[0],
    title="de Rham",
    least_degree=0,
    spaces=(_GRAD, _ROT),
    operators=_OPERATORS,
    sequence=("gradient", "rot"),
    products=_PRODUCTS,
    potential_lemma=("potential_gradient", "vector_potential", "full_gradient"),
    kernel=constants,
    kernel_name="ℝ",
    probe_excess=2,
    claims=CLAIMS,
    dimensions=spaces.dimensions,
    formulas="dim Grad = k(k+1)c/2 + ke + v, dim Rot = k(k+2)c + (k+1)e and dim P = (k+1)(k+2)c/2",
    headings=("gradient", "rot"),
    second_half=(
        "decomposition",
        "vector_potential_consistency",
        "rot_commutation",
        "vector_stabilisation",
    ),
)
