"A mesh. Add each cell, and then what your code assembled and solved."
struct MeshSnapshot
    data::Members
    # One more than the highest number so far, counted from 0, in each space.
    sizes::Dict{String,Int}
end

function MeshSnapshot()
    data = members((format="ddrcheck-mesh-snapshot", version=1, cells=[], operators=Members()))
    return MeshSnapshot(data, Dict())
end

"""
    add_cell!(mesh, cell; Sigma=numbers, P=numbers)

For each space, the global numbers of the cell's unknowns. Its local operators are not kept.
"""
function add_cell!(mesh, cell; unknowns...)
    if any(key -> get(mesh.data, key, cell.head[key]) != cell.head[key], ("complex", "degree"))
        refuse("all cells must have one complex and one degree")
    end
    merge!(mesh.data, cell.head)
    spaces, numbers = Members(), Members()
    for (space, given) in members(unknowns)
        numbers[space] = vector_of("the unknowns of $space", given, count_of(cell, space)) .- 1
        spaces[space] = copy(cell.spaces[space])
        mesh.sizes[space] = max(get(mesh.sizes, space, 0), maximum(numbers[space]) + 1)
    end
    push!(mesh.data["cells"], merge(cell.geometry, members((; spaces, unknowns=numbers))))
    return mesh
end

"""
A sparse or dense matrix, or the name of a Matrix Market file beside the snapshot. A product takes
the keywords of `discrete_operator!`.
"""
function add_operator!(mesh, name, matrix; keys...)
    rows, columns = spaces_of(complex_of(mesh), String(name))
    shape = size_of(mesh, isempty(rows) ? "P" : rows), size_of(mesh, columns)
    mesh.data["operators"][String(name)] = merge(assembled(name, matrix, shape), members(keys))
    return mesh
end

"""
    add_system!(mesh, matrix, right_hand_side, moment_rows, deflection_rows; exact, keys...)

The linear system that your code solves. The rows give each unknown's place in it, or 0 if it is
condensed away. The keywords are those of a solution, `row_signs` and `triangle`.
"""
function add_system!(mesh, matrix, right_hand_side, moment_rows, deflection_rows; keys...)
    listed = both_spaces(mesh, moment_rows, deflection_rows)
    rows = Members(space => [row > 0 ? row - 1 : nothing for row in given] for (space, given) in listed)
    count = sum(given -> sum(given .> 0), values(listed))
    right_hand_side = vector_of("the right-hand side", right_hand_side, count)
    system = members((; rows, right_hand_side, keys...))
    mesh.data["system"] = merge(assembled("system", matrix, (count, count)), system)
    return mesh
end

"""
    add_solution!(mesh, moments, deflections; exact, bending_modulus, poisson_ratio)

Your discrete solution of the clamped plate whose deflection has the formula `exact`. It may also
declare `stabilisation` and `sigma_sign`.
"""
function add_solution!(mesh, moments, deflections; keys...)
    mesh.data["solution"] = merge(both_spaces(mesh, moments, deflections), members(keys))
    return mesh
end

complex_of(mesh) = get(() -> refuse("add the cells first"), mesh.data, "complex")
size_of(mesh, space) = get(() -> refuse("the cells have no unknowns of $space"), mesh.sizes, space)

function both_spaces(mesh, moments, deflections)
    vectors = spaces_of(complex_of(mesh), "solution")[1] => moments, "P" => deflections
    return Members(space => vector_of(space, given, size_of(mesh, space)) for (space, given) in vectors)
end

assembled(name, file::AbstractString, shape) = Members("file" => file)

function assembled(name, matrix, shape)
    check_shape(name, size(matrix), shape)
    # SparseArrays makes this search quick, where it is loaded.
    places = findall(!iszero, matrix)
    return Members("entries" => [(p[1] - 1, p[2] - 1, Float64(matrix[p])) for p in places])
end

function document(mesh::MeshSnapshot)
    complex_of(mesh)
    solution = get(mesh.data, "solution", Members())
    is_newer = haskey(mesh.data, "system") || declares(mesh.data["operators"], "triangle") ||
               haskey(solution, "sigma_sign") || get(solution, "stabilisation", 1) in ("any", :any)
    return merge(mesh.data, Members("version" => 1 + is_newer))
end
