"""The clamped unit square under a unit load, by NGSolve: an optional peer for `benchmarks.solver`.

The Hellan–Herrmann–Johnson method, hybridised and condensed, by sparse Cholesky on two threads.
Arguments: the squares along a side, and the moments' order. It prints the central deflection.
"""

import sys

import ngsolve as ng
from ngsolve.meshes import MakeStructured2DMesh


def central_deflection(squares: int, order: int) -> float:
    mesh = MakeStructured2DMesh(quads=False, nx=squares, ny=squares)
    moments = ng.Discontinuous(ng.HDivDiv(mesh, order=order))
    deflections = ng.H1(mesh, order=order + 1, dirichlet=".*")
    slopes = ng.NormalFacetFESpace(mesh, order=order, dirichlet=".*")
    space = moments * deflections * slopes
    (sigma, u, alpha), (tau, v, beta) = space.TnT()
    n = ng.specialcf.normal(2)

    def coupling(moment, deflection, slope):
        inside = ng.InnerProduct(moment, deflection.Operator("hesse")) * ng.dx
        jump = (ng.grad(deflection) - slope) * n
        return inside - (moment * n) * n * jump * ng.dx(element_boundary=True)

    form = ng.BilinearForm(space, symmetric=True, symmetric_storage=True, condense=True)
    form += (
        -ng.InnerProduct(sigma, tau) * ng.dx + coupling(sigma, v, beta) + coupling(tau, u, alpha)
    )
    load, solution = ng.LinearForm(v * ng.dx), ng.GridFunction(space)
    with ng.TaskManager():
        form.Assemble()
        load.Assemble()
        inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        load.vec.data += form.harmonic_extension_trans * load.vec
        solution.vec.data = inverse * load.vec
        solution.vec.data += form.harmonic_extension * solution.vec
        solution.vec.data += form.inner_solve * load.vec
    return solution.components[1](mesh(0.5, 0.5))


if __name__ == "__main__":
    ng.SetNumThreads(2)
    print(central_deflection(*map(int, sys.argv[1:])))
