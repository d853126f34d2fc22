"""Each best constant on a polygon, as a quotient of norms in orthonormal coordinates."""

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import cut, join, split, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import flatten, monomial_basis
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block
from ddrcheck.verification.constants.quotients import Quotient

# For weights w that add up to 1, (a + b + c)² ≤ a² / w₀ + b² / w₁ + c² / w₂.
_RECIPROCAL_WEIGHTS = ((3, 3, 3), (1.25, 10, 10))


class Spectra:
    """A constant is the greatest of the quotients that are listed. ⦀u⦀ is the component norm."""

    def __init__(self, operators: Normalised) -> None:
        self.operators, self._local, self._kind = operators, operators.local, operators.kind
        self._complex = operators.complex
        self._roots: dict[str, Approximate] = {}

    def inverse_ratio(self, space: str) -> list[Quotient]:
        """⦀u⦀ / ‖u‖."""
        return [Quotient(None, self.root(space))]

    def ratio(self, space: str) -> list[Quotient]:
        """‖u‖ / ⦀u⦀."""
        return [Quotient(self.root(space))]

    def norm(self, operator: str) -> list[Quotient]:
        """hⁿ ‖operator u‖ / ⦀u⦀. The transpose has the same norm, on a smaller space."""
        matrix = self.operators.matrix(operator)
        return [Quotient(matrix.transpose())] if matrix.rows else []

    def poincare(self, operator: str) -> list[Quotient]:
        """‖u‖ / (hⁿ ‖operator u‖), over what is orthogonal to the kernel."""
        space, following = self._complex.operator[operator].source, self._local.following(operator)
        source, matrix = self.root(space), self.operators.matrix(operator)
        image = self.root(following.name) @ matrix
        if not (rank := self._local.homology.figures.ranks[operator]):
            return []
        if rank == following.dimension:
            # It is onto, so the columns of its adjoint are a basis of those u.
            adjoint = matrix.transpose().solved(source.transpose() @ source)
            return [Quotient(source @ adjoint, image @ adjoint)]
        # The part in the kernel is moved from the numerator to the denominator.
        kernel = source @ self._kernel(operator)
        mean = kernel @ (kernel.transpose() @ source).solved(kernel.transpose() @ kernel)
        return [Quotient(source - mean, self._kind.stack([image, mean]))]

    def interpolator(self, space: str) -> list[Quotient]:
        """Lower bounds of the greatest ‖I τ‖ / (‖τ‖ + h |τ|₁ + h² |τ|₂).

        A sum of norms is no quadratic form. Each choice of weights bounds it above by one, whose
        greatest ratio on polynomials is then reached or passed. So is the ratio on a constant.
        """
        operators, entries = self.operators, self._complex.space[space].entries
        scalars = monomial_basis(degree := self._local.probe_degree, 1)
        fields = operators.orthonormal(monomial_basis(degree, entries))
        images = (self.root(space) @ operators.interpolate(space, fields)).transpose()
        # The entries of a field are orthogonal, and share the seminorms of one scalar.
        frame, parts, squares = operators.polynomials(scalars), operators.orthonormal(scalars), []
        for order in range(3):
            terms = (frame.from_coefficients({Block("cell"): flatten((p,), degree)}) for p in parts)
            squares.append(total(t.transpose() @ t for t in terms) * frame.diameter ** (2 * order))
            parts = tuple(part.derivative(axis) for part in parts for axis in (0, 1))
        quotients = [Quotient(images.take([0]).transpose())]
        for weights in _RECIPROCAL_WEIGHTS:
            root = total(map(Approximate.__mul__, squares, weights)).cholesky()
            basis = root.inverse().transpose()
            scaled = join([basis @ part for part in split(images, entries)])
            quotients.append(Quotient(scaled.transpose()))
        return quotients

    def root(self, space: str) -> Approximate:
        """An R with ‖u‖ = |R u|: in the discrete L² product, or else in the component norm."""
        if space not in self._roots:
            product = next((p for p in self._complex.products if p.space == space), None)
            self._roots[space] = (
                self._kind.stack([*self.operators.product_roots(product.name).values()])
                if product
                else self._kind.of(Matrix.identity(self._local.chain[space].dimension))
            )
        return self._roots[space]

    def _kernel(self, operator: str) -> Approximate:
        """The coordinates of a basis of an operator's exact kernel."""
        local, step = self._local, self._complex.sequence.index(operator)
        space, homology = local.spaces[self._complex.operator[operator].source], local.homology
        if not step and 0 < homology.known_kernel == homology.figures.kernels[operator]:
            blocks = local.kernel.blocks
        else:
            arrow = homology.arrows[step]
            null = Matrix.stack([row.dense(arrow.sizes) for row in arrow.rows.values()]).kernel()
            blocks = cut(null, space.sizes)
        stored = {block: self._kind.of(values) for block, values in blocks.items()}
        return self.operators.frames[space.name].from_stored(stored)
