"""Monomials ξⁱ ηʲ, ordered by total degree, and the spaces H and H^c in their terms."""

from functools import cache

import numpy as np

from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.tensors import WEIGHTS

AFFINE = 3


def dimension(degree: int) -> int:
    """dim P^degree."""
    return (degree + 1) * (degree + 2) // 2


def monomial_powers(degree: int) -> list[tuple[int, int]]:
    """(i, j) for each monomial."""
    return [(total - j, j) for total in range(degree + 1) for j in range(total + 1)]


def vandermonde(points: Floats, degree: int) -> Floats:
    """The monomials at points of shape (…, 2), along a new last axis."""
    first, second = np.moveaxis(points, -1, 0).copy()
    values = np.empty((dimension(degree), *first.shape))
    values[0] = 1
    for total in range(1, degree + 1):
        below, start = dimension(total - 2), dimension(total - 1)
        np.multiply(values[below:start], first, out=values[start : start + total])
        np.multiply(values[start - 1], second, out=values[start + total])
    return np.moveaxis(values, 0, -1)


@cache
def monomial_products(degree: int) -> Floats:
    """Two matrices on coefficients in P^degree: multiplication by ξ and by η, truncated."""
    powers = np.array(monomial_powers(degree))
    raised = powers + np.eye(2, dtype=int)[:, None, :]
    matches = np.all(powers[None, :, None] == raised[:, None, :], axis=-1)
    return np.asarray(matches, dtype=float)


@cache
def derivatives(degree: int) -> Floats:
    """Two matrices on coefficients in P^degree: ∂/∂ξ and ∂/∂η."""
    scaled: Floats = monomial_products(degree).mT * np.array(monomial_powers(degree)).T[:, None, :]
    return scaled


@cache
def monomial_hessians(degree: int) -> Floats:
    """H^degree = hess P^{degree+2}, with axes (component, monomial, function)."""
    by_xi, by_eta = derivatives(degree + 2)
    components = np.stack([by_xi @ by_xi, by_xi @ by_eta, by_eta @ by_eta])
    return _weighted(components[:, : dimension(degree), AFFINE:])


@cache
def complement_tensors(degree: int) -> Floats:
    """H^{c,degree} = sym((η, −ξ) ⊗ P^{degree−1}(ℝ²)), with the same axes."""
    xi, eta = monomial_products(degree)[:, :, : dimension(degree - 1)]
    along_first = np.stack([eta, -xi / 2, 0 * xi])
    along_second = np.stack([0 * xi, eta / 2, -xi])
    return _weighted(np.concatenate([along_first, along_second], axis=-1))


def _weighted(components: Floats) -> Floats:
    weighted: Floats = WEIGHTS[:, None, None] * components
    return weighted


@cache
def splitting(degree: int) -> Floats:
    """From a tensor's moments against H, then H^c, to those against monomials, by component."""
    both = np.concatenate([monomial_hessians(degree), complement_tensors(degree)], axis=-1)
    return np.asarray(np.linalg.inv(both.reshape(-1, both.shape[-1]).T), dtype=float)
