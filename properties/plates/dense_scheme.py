"""The plate scheme as dense global matrices, without condensation, for the stability analysis."""

import numpy as np
from scipy.linalg import solve_triangular

from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.problem.assembly import PlateAssembly


class DenseScheme:
    """A_h, its data and (I σ, π u), in coordinates that are orthonormal for the norm of Σ × L."""

    def __init__(self, mesh, k, problem):
        assembly = PlateAssembly(mesh, k, problem)
        layout, shared, count = Layout(k, 3), assembly.shared, len(mesh.cells)
        size, material = shared + count * layout.interior, problem.material
        # `eq:ah.bh`, written out again so that the solver's weight is checked.
        weight = 1 / (material.bending_modulus * (1 + material.poisson_ratio))
        product, a = np.zeros((2, size, size))
        b, (load, u) = (
            np.zeros((count, layout.deflections, size)),
            np.zeros((2, count, layout.deflections)),
        )
        flux, sigma = np.zeros((2, size))
        for batch in assembly.batches:
            scheme = assembly.local_scheme(batch)
            local = scheme.operators
            own = shared + layout.interior * batch.cells[:, None] + np.arange(layout.interior)
            unknowns = np.concatenate([own, batch.shared], axis=1)
            pairs = unknowns[:, :, None], unknowns[:, None]
            potential, root = local.tensor_potential, local.stabilisation
            law = np.kron(material.law(-1), np.eye(local.bases.size))
            np.add.at(product, pairs, local.l2_product)
            np.add.at(a, pairs, potential.mT @ law @ potential + weight * root.mT @ root)
            np.add.at(flux, unknowns, scheme.boundary_term)
            for cell, columns, rows in zip(batch.cells, unknowns, local.div_div, strict=True):
                b[cell][:, columns] = rows
            load[batch.cells] = scheme.load
            sigma[unknowns], u[batch.cells] = scheme.interpolates
        lower = np.linalg.cholesky(product)

        def dual(values):
            return solve_triangular(lower, values, lower=True)

        self.a, self.b = dual(dual(a).T), dual(b.reshape(-1, size).T).T
        self.system = np.block([[self.a, self.b.T], [-self.b, np.zeros((len(self.b),) * 2)]])
        self.data = np.concatenate([dual(flux), load.ravel()])
        self.interpolates = np.concatenate([lower.T @ sigma, u.ravel()])
