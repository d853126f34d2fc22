"""A complex on a mesh as sparse matrices in doubles."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.discrete.interface import Complex, MaterialLaw
from ddrcheck.discrete.spaces import ENTITIES, Block
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.precision import working_precision
from ddrcheck.verification.constants.cells import Doubles
from ddrcheck.verification.gluing.sweep import numbers


class AssembledComplex:
    """Each unknown has the orthonormal coordinate of the first cell that holds it."""

    def __init__(
        self, complex: Complex, mesh: Mesh, k: int, cells: Sequence[Mapping[str, Doubles]]
    ) -> None:
        self._complex, self._mesh, self._k, self._cells = complex, mesh, k, cells
        # Offsets are taken exactly, since a small cell may lie far from the origin.
        loops = (np.array([mesh.points[i] for i in cell]) for cell in mesh.cells)
        self._diameters = np.array([pdist((p - p[0]).astype(float)).max() for p in loops])
        self._copies = {space: self._numbered(space) for space in complex.space_names}

    def root(self, space: str) -> sparse.csr_array:
        """An R with ‖u‖ = |R u|."""
        return sparse.csr_array(self._diagonal(space) @ self._copies[space][0])

    def operator(self, name: str) -> sparse.csr_array:
        step = self._complex.sequence.index(name)
        source, target = self._complex.space_names[step : step + 2]
        spread, firsts = self._copies[source][0], self._copies[target][1]
        scales = self._diameters ** -float(self._complex.operator[name].derivatives)
        rows = np.repeat(scales, [len(cell[name]) for cell in self._cells])
        return sparse.csr_array(sparse.diags_array(rows) @ self._diagonal(name) @ spread)[firsts]

    def law(self, material: MaterialLaw) -> tuple[sparse.csr_array, Doubles]:
        """The W for which the scheme's form a is Rᵀ W R, and its eigenvalues."""
        assert self._complex.scheme
        product = self._complex.product[self._complex.scheme.base]
        target = self._complex.operator[product.potential].target
        potentials = target(self._k) if callable(target) else None
        assert isinstance(potentials, Basis)
        entries, size = len(potentials.fields), monomial_basis(potentials.degree, 1).size
        scales = np.sqrt(frobenius_weights(entries))
        with working_precision(64):
            images = flatten(material.compliance(monomial_basis(0, entries).fields), 0)
            pointwise = scales[:, None] * Approximate.of(images).to_numpy() / scales
        first, weight = sparse.coo_array(np.kron(pointwise, np.eye(size))), float(material.weight)
        heights = [len(cell[product.space]) - entries * size for cell in self._cells]
        rest = {height: weight * sparse.eye_array(height, format="coo") for height in {*heights}}
        law = sparse.block_diag([part for height in heights for part in (first, rest[height])])
        return sparse.csr_array(law), np.append(np.linalg.eigvalsh(pointwise), weight)

    def _diagonal(self, name: str) -> sparse.csr_array:
        matrix = sparse.csr_array(sparse.block_diag([cell[name] for cell in self._cells]))
        matrix.eliminate_zeros()
        return matrix

    def _numbered(self, space: str) -> tuple[sparse.csr_array, np.ndarray]:
        """The map from the unknowns to all cells' own coordinates, and where each first occurs."""
        powers: dict[str, list[int]] = {entity: [] for entity in ENTITIES}
        for name, where in self._complex.components(space, self._k).items():
            powers[Block(name).entity] += [getattr(where, "h_power", 0)] * where.size
        width = max(map(len, powers.values()))
        keys, exponents, cells = np.array(
            [
                ((number * len(ENTITIES) + kind) * width + position, power, cell)
                for cell in range(len(self._cells))
                for kind, entity in enumerate(ENTITIES)
                for number in numbers(self._mesh, cell)[entity]
                for position, power in enumerate(powers[entity])
            ]
        ).T
        _, firsts, unknowns = np.unique(keys, return_index=True, return_inverse=True)
        sizes = self._diameters[cells]
        factors = (sizes / sizes[firsts][unknowns]) ** (exponents / 2)
        return sparse.csr_array((factors, (np.arange(len(keys)), unknowns))), firsts
