"""Best constants on a polygon, as square roots of extreme eigenvalues in high precision."""

from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import cut, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import flatten, monomial_basis
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block

# For weights w that add up to 1, (a + b + c)² ≤ a² / w₀ + b² / w₁ + c² / w₂.
_RECIPROCAL_WEIGHTS = ((3, 3, 3), (1.25, 10, 10))


class Spectra:
    """Each constant is returned squared. ⦀u⦀ is the component norm."""

    def __init__(self, operators: Normalised, bits: int) -> None:
        self._operators, self._local, self._bits = operators, operators.local, bits
        self._complex = operators.complex

    def least_ratio(self, space: str) -> arb:
        """Of the discrete product to ⦀u⦀²."""
        return 1 / self._greatest(self._product(space).inverse())

    def greatest_ratio(self, space: str) -> arb:
        return self._greatest(self._product(space))

    def norm(self, operator: str) -> arb:
        matrix = self._operators.matrix(operator)
        return self._greatest(matrix @ matrix.transpose())

    def poincare(self, operator: str) -> arb:
        """The greatest ‖u‖ / (hⁿ ‖operator u‖), over what is orthogonal to the kernel."""
        space, following = self._complex.operator[operator].source, self._local.following(operator)
        matrix, source = self._operators.matrix(operator), self._product(space)
        target = self._product(following.name)
        if self._local.homology.figures.ranks[operator] == following.dimension:
            # It is onto, so this is the greatest norm of the least preimage of a unit element.
            return self._relative((matrix @ matrix.transpose().solved(source)).inverse(), target)
        # The part in the kernel is moved from the numerator to the denominator.
        along = source @ (kernel := self._kernel(operator))
        mean = along @ along.transpose().solved(kernel.transpose() @ along)
        return self._relative(source - mean, matrix.transpose() @ target @ matrix + mean)

    def interpolator(self, space: str) -> arb:
        """A lower bound of the greatest ‖I τ‖ / (‖τ‖ + h |τ|₁ + h² |τ|₂).

        A sum of norms is no quadratic form. Each choice of weights bounds it above by one, whose
        greatest ratio on polynomials is then reached or passed. So is the ratio on a constant.
        """
        operators = self._operators
        basis = monomial_basis(self._local.probe_degree, self._complex.space[space].entries)
        frame, fields = operators.polynomials(basis), [operators.orthonormal(basis)]
        images = operators.interpolate(space, fields[0])
        form, squares = images.transpose() @ self._product(space) @ images, []
        for order in range(3):
            terms = (
                frame.from_coefficients({Block("cell"): flatten(f, basis.degree)}) for f in fields
            )
            squares.append(total(t.transpose() @ t for t in terms) * frame.diameter ** (2 * order))
            fields = [tuple(part.derivative(axis) for part in f) for f in fields for axis in (0, 1)]
        above = (total(map(Approximate.__mul__, squares, w)) for w in _RECIPROCAL_WEIGHTS)
        on_constant: arb = form.entries[0, 0]
        return max(on_constant, *(self._relative(form, bound) for bound in above))

    def _product(self, space: str) -> Approximate:
        """The discrete L² product; the component norm where there is none, and L² on P."""
        for product in self._complex.products:
            if product.space == space:
                return total(self._operators.product_terms(product.name).values())
        return Approximate.of(Matrix.identity(self._local.chain[space].dimension))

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
        stored = {block: Approximate.of(values) for block, values in blocks.items()}
        return self._operators.frames[space.name].from_stored(stored)

    def _greatest(self, form: Approximate) -> arb:
        value: arb = form.largest_eigenvalue(self._bits) if form.trace() > 0 else arb(0)
        return value

    def _relative(self, form: Approximate, definite: Approximate) -> arb:
        """The greatest form(u, u) / definite(u, u)."""
        basis = definite.cholesky().inverse()
        return self._greatest(basis.transpose() @ form @ basis)
