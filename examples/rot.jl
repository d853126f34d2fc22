# The lowest-order discrete rot, and its snapshot of a cell or a mesh, in Julia.
#
#   ddrcheck kit build
#   ddrcheck hunt --complex de-rham -k 0 --meshes --serve "julia -L build/DDRCheck.jl examples/rot.jl"
using .DDRCheck

"The circulation, over the area."
function local_rot(vertices, edges)
    n = length(vertices)
    spokes = [vertex - vertices[1] for vertex in vertices]
    area = sum(spokes[i][1] * spokes[i+1][2] - spokes[i][2] * spokes[i+1][1] for i in 1:n-1) / 2
    return [(b == a % n + 1 ? 1 : -1) * hypot(vertices[b] - vertices[a]...) / area for (a, b) in edges]'
end

function described(vertices, edges)
    cell = Snapshot("the rot example", 0, vertices, edges, sum(vertices) / length(vertices); complex="de_rham")
    for edge in eachindex(edges)
        edge_block!(cell, "edge_tangential", edge, [s -> 1])
    end
    return cell_block!(cell, "cell_scalar", [(x, y) -> 1])
end

function of_polygon(request)
    cell = described(request.vertices, request.edges)
    cell_operator!(cell, "rot", [(x, y) -> 1], local_rot(request.vertices, request.edges))
    return cell
end

function of_mesh(request)
    # Each edge runs from its lower number to its higher.
    ends = [minmax.(loop, circshift(loop, -1)) for loop in request.cells]
    all_edges = unique(reduce(vcat, ends))
    mesh, assembled = MeshSnapshot(), zeros(length(ends), length(all_edges))
    for (c, loop) in enumerate(request.cells)
        vertices, numbers = request.points[loop], indexin(ends[c], all_edges)
        edges = [indexin(collect(edge), loop) for edge in ends[c]]
        assembled[c, numbers] = local_rot(vertices, edges)
        add_cell!(mesh, described(vertices, edges); Rot=numbers, P=[c])
    end
    return add_operator!(mesh, "rot", assembled)
end

serve(request -> haskey(request, :cells) ? of_mesh(request) : of_polygon(request))
