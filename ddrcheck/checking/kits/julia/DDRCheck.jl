"""
Writes ddrcheck's snapshots of a cell and of a mesh. It needs no package. MIT licence.

Load it with `julia -L DDRCheck.jl` or `include`, and then `using .DDRCheck`. Numbers count from 1.
A basis is a list of functions: `f(x, y)` on the cell, and `f(s)` on an edge `(a, b)`, at the point
`(1 - s) x_a + s x_b`. A value is a number, `[v1, v2]`, or `[t11, t12, t22]` or a symmetric matrix.
"""
module DDRCheck

export Snapshot, cell_block!, edge_block!, vertex_block!
export cell_operator!, edge_operator!, discrete_operator!, interpolator!
export MeshSnapshot, add_cell!, add_operator!, add_system!, add_solution!
export read_request, write_snapshot, serve

include("common.jl")

include("cell.jl")

include("mesh.jl")

include("requests.jl")

end
