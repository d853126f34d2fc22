"""The exact discrete de Rham complex on a polygon, of Di Pietro and Droniou (arXiv:2101.04940).

On an edge, d = |E| t and m = |E| n replace the unit vectors and s in [0, 1] the arc length, so
∂ₜ = ∂ₛ / |E| and ∫_E = |E| ∫₀¹. The edge unknown of Rot is stored as |E| v_E. No square root is
then left in any operator.
"""
