"""The constitutive law 𝔸τ = D [(1 − ν) τ + ν tr(τ) I] of an isotropic plate."""

import math
from dataclasses import dataclass

import numpy as np

from ddrcheck.formulas.reals import real_number
from ddrcheck.runtime.errors import InputError
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.tensors import IDENTITY


@dataclass(frozen=True)
class PlateMaterial:
    """D and ν."""

    bending_modulus: float
    poisson_ratio: float

    @classmethod
    def checked(cls, bending_modulus: object, poisson_ratio: object) -> "PlateMaterial":
        """The material of a user's numbers."""
        modulus = real_number("bending modulus", bending_modulus)
        ratio = real_number("Poisson ratio", poisson_ratio)
        if modulus <= 0:
            raise InputError(f"the bending modulus must be positive, not {modulus:g}")
        if not 0 <= ratio < 1:
            raise InputError(f"the Poisson ratio must be at least 0 and below 1, not {ratio:g}")
        return cls(modulus, ratio)

    def law(self, power: float) -> Floats:
        """A power of 𝔸, whose eigenvalues are D(1 + ν) on I and D(1 − ν) on traceless tensors."""
        spherical: Floats = np.outer(IDENTITY, IDENTITY) / 2
        modulus, ratio = self.bending_modulus, self.poisson_ratio
        on_identity = math.pow(modulus * (1 + ratio), power)
        on_traceless = math.pow(modulus * (1 - ratio), power)
        return on_identity * spherical + on_traceless * (np.eye(3) - spherical)

    @property
    def stabilisation(self) -> float:
        """1 / (D(1 + ν)), the weight of s_Σ,T in a_h."""
        return 1 / (self.bending_modulus * (1 + self.poisson_ratio))
