"""RT¹ → V_T^k → Σ_T^{k−1} → P^{k−2}(T) → 0, `eq:discrete.complex`."""

from collections.abc import Mapping

from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.polynomials.basis import scalars, vectors
from ddrcheck.complexes.plates import calculus, products, scheme, spaces
from ddrcheck.complexes.plates.claims import CLAIMS
from ddrcheck.complexes.plates.interpolators import interpolate_tensor, interpolate_vector
from ddrcheck.complexes.plates.polynomial_spaces import raviart_thomas, tensors
from ddrcheck.complexes.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.complexes.plates.traces import moment_trace
from ddrcheck.complexes.plates.vector_reconstruction import VectorReconstruction
from ddrcheck.discrete.interface import Complex, DeclaredOperator, Product, Scheme, Unknowns
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, Shape, restriction


def _vector(local: LocalComplex, blocks: Mapping[Block, L]) -> VectorReconstruction[L]:
    v = spaces.DiscreteVector.of(local.spaces["V"], blocks)
    return VectorReconstruction(local.cell, local.k, v, local.as_printed)


def _tensor(local: LocalComplex, blocks: Mapping[Block, L]) -> TensorReconstruction[L]:
    tau = spaces.DiscreteTensor.of(local.spaces["Sigma"], blocks)
    return TensorReconstruction(local.cell, local.k, tau)


_V = Unknowns(
    name="V",
    symbol="V",
    letter="v",
    entries=2,
    components=spaces.vector_space,
    headings={
        "cell_vector": "cell",
        "edge_vector": "edge",
        "vertex_vector": "value",
        "vertex_gradient": "gradient",
    },
    interpolator="vector_interpolator",
    interpolate=interpolate_vector,
    reconstruct=_vector,
    excess=0,
)
_SIGMA = Unknowns(
    name="Sigma",
    symbol="Σ",
    letter="τ",
    entries=3,
    components=spaces.tensor_space,
    headings={
        "cell_hessian": "H",
        "cell_complement": "Hc",
        "edge_normal_normal": "moment",
        "edge_shear": "shear",
        "vertex_tensor": "vertex",
    },
    interpolator="tensor_interpolator",
    interpolate=interpolate_tensor,
    reconstruct=_tensor,
    excess=-1,
)
_OPERATORS = (
    DeclaredOperator(
        "boundary_function",
        "v_∂ of",
        source="V",
        target=lambda k: Shape(2, k),
        image=lambda v: v.boundary,
        exact=restriction,
        consistency="boundary_trace",
        in_snapshots=False,
    ),
    DeclaredOperator(
        "full_sym_curl",
        "C",
        source="V",
        target=lambda k: tensors(k - 1),
        image=lambda v: v.full_sym_curl,
        exact=calculus.sym_curl,
        derivatives=1,
        consistency="sym_curl_consistency",
    ),
    DeclaredOperator(
        "sym_curl",
        "sym curl",
        source="V",
        target="Sigma",
        image=lambda v: v.sym_curl.blocks,
        exact=calculus.sym_curl,
        derivatives=1,
        misprint=(
            ("edge_normal_normal", "edge_shear"),
            "both edge terms have the signs printed in the arXiv text, which are wrong",
        ),
    ),
    DeclaredOperator(
        "vector_potential",
        "P_V",
        source="V",
        target=vectors,
        image=lambda v: v.potential,
        exact=tuple,
        consistency="vector_potential_consistency",
    ),
    DeclaredOperator(
        "edge_potential",
        "P_E",
        source="Sigma",
        target=lambda k: Shape(1, k - 1),
        image=lambda tau: [(potential,) for potential in tau.edge_potentials],
        exact=moment_trace,
        consistency="edge_potential_consistency",
    ),
    DeclaredOperator(
        "div_div",
        "DD",
        source="Sigma",
        target=lambda k: scalars(k - 2),
        image=lambda tau: tau.div_div,
        exact=calculus.div_div,
        derivatives=2,
    ),
    DeclaredOperator(
        "tensor_potential",
        "P_Σ",
        source="Sigma",
        target=lambda k: tensors(k - 1),
        image=lambda tau: tau.potential,
        exact=tuple,
        consistency="tensor_potential_consistency",
    ),
)
_PRODUCT = Product(
    "l2_product",
    space="Sigma",
    potential="tensor_potential",
    squares=products.l2_product,
    stabilisation=products.stabilisation,
    component_norm=products.component_norm,
)
_SCHEME = Scheme(
    "compliance_product",
    base="l2_product",
    parameters={"bending_modulus": 2, "poisson_ratio": 0.25},
    material=scheme.Isotropic,
    boundary_term=scheme.boundary_term,
    boundary_data={
        "edge_normal_normal": "the normal slope of u",
        "edge_shear": "the values of u",
        "vertex_tensor": "the values and slopes of u at the vertices",
    },
)

COMPLEX = Complex(
    package=__name__.rpartition(".")[0],
    title="plates",
    least_degree=3,
    spaces=(_V, _SIGMA),
    operators=_OPERATORS,
    sequence=("sym_curl", "div_div"),
    products=(_PRODUCT,),
    potential_lemma=("potential_curl", "tensor_potential", "full_sym_curl"),
    kernel=raviart_thomas,
    kernel_name="RT¹",
    probe_excess=1,
    claims=CLAIMS,
    dimensions=spaces.dimensions,
    formulas="dim V = k(k−1)c + 2(k−3)e + 6v, dim Σ = (3k(k−1)/2 − 3)c + (2k−3)e + 3v"
    " and dim P = k(k−1)c/2",
    headings=("curl", "divdiv"),
    scheme=_SCHEME,
    second_half=(
        "decomposition",
        "integration_by_parts",
        "edge_potential_consistency",
        "tensor_potential_consistency",
        "div_div_commutation",
        "stabilisation",
    ),
    theorem="Theorem 3",
    misprint="To check the signs by hand, take v = (0, x) on an edge with t = (1, 0) and"
    " n = (0, 1).\nThen (sym curl v) n·n = −∂₁v₂ = −1, but the printed edge term is ∂ₜv·n = +1.",
)
