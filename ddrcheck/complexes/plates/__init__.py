"""The exact plates complex of Di Pietro and Droniou (arXiv:2112.14497), with ℓ = k − 1.

Names such as `eq:DDT` are labels in the paper's LaTeX source. On an edge, d = |E| t and m = |E| n
replace the unit vectors and s in [0, 1] the arc length, so ∂ₜ = ∂ₛ / |E| and ∫_E = |E| ∫₀¹.
The shear unknown is stored as |E| D_E. No square root is then left in any operator.
"""
