"""
    Snapshot(implementation, degree, vertices, edges, center; complex)

One cell. Each edge `(a, b)` leads along its tangent, and `center` is x_T. Add blocks in the order of
your unknowns, and then operators.
"""
struct Snapshot
    head::Members
    geometry::Members
    spaces::Members
    operators::Members
end

function Snapshot(implementation, degree, vertices, edges, center; complex=DEFAULT_COMPLEX)
    complex = replace(String(complex), '-' => '_')
    slope, offset = parse.(Int, spaces_of(complex, ""))
    sampled = slope * degree + offset
    corners = Vector{Float64}.(pairs_of("vertices", vertices))
    length(corners) < 3 && refuse("fewer than 3 vertices")
    geometry = Members(
        "vertices" => corners,
        "edges" => [edge .- 1 for edge in pairs_of("edges", edges)],
        "center" => pairs_of("center", [center])[1],
        "cell_points" => cell_points(corners, sampled),
        "edge_points" => [0.5 - 0.5cospi(j / (sampled + 1)) for j in 0:sampled+1],
    )
    head = members((; implementation, complex, degree, first_shown=1))
    return Snapshot(head, geometry, Members(), Members())
end

# Evenly spread points between the mean vertex and each side.
function cell_points(corners, degree)
    n, middle = length(corners), sum(corners) / length(corners)
    total = (degree + 1) * (degree + 2) + n
    return map(1:total) do j
        side = (j - 1) * n ÷ total + 1
        a, b = corners[side], corners[side%n+1]
        u, v = (0.5 + 0.7548776662466927j) % 1, (0.5 + 0.5698402909980532j) % 1
        middle + (1 - v^2) * (a + u^2 * (3 - 2u) * (b - a) - middle)
    end
end

"The next unknowns of a space: one on the cell for each function."
cell_block!(cell, component, basis) = block!(cell, component, on_cell(cell, basis))

"The next unknowns of a space: one on the edge for each function."
function edge_block!(cell, component, edge, basis)
    block!(cell, component, on_edge(cell, basis); edge=edge - 1)
end

"One unknown at the vertex for each of the values. A gradient is `[g11, g12, g21, g22]`."
function vertex_block!(cell, component, vertex, values)
    listed = values isa AbstractMatrix ? eachrow(values) : values
    block!(cell, component, Any[entries_of(value) for value in listed]; vertex=vertex - 1)
end

"An operator with values on the cell. Row i holds the coefficients on function i."
function cell_operator!(cell, name, basis, matrix)
    basis = on_cell(cell, basis)
    operator!(cell, name, matrix, length(basis), nothing; basis)
end

"The same on one edge. The columns are all the cell's unknowns."
function edge_operator!(cell, name, edge, basis, matrix)
    basis, others = on_edge(cell, basis), get(cell.operators, String(name), [])
    added = operator!(cell, name, matrix, length(basis), nothing; basis, edge=edge - 1)
    cell.operators[String(name)] = [others; added]
end

"""
An operator whose rows are unknowns too. A product takes the keywords `stabilisation`, `triangle`,
`bending_modulus` and `poisson_ratio`.
"""
discrete_operator!(cell, name, matrix; keys...) = operator!(cell, name, matrix, nothing, nothing; keys...)

"Column j holds the unknowns of field j, a polynomial of `degree` at most k + 2."
function interpolator!(cell, name, degree, fields, matrix)
    fields = on_cell(cell, fields)
    operator!(cell, name, matrix, nothing, length(fields); degree, fields)
end

function block!(cell, component, basis; place...)
    space = spaces_of(cell.head["complex"], String(component))[1]
    component = last(split(String(component), '.'))
    isempty(basis) || push!(get!(cell.spaces, space, []), members((; component, basis, place...)))
    return cell
end

function count_of(cell, space)
    haskey(cell.spaces, space) || refuse("add the blocks of $space first")
    return sum(block -> length(block["basis"]), cell.spaces[space])
end

# A size that is `nothing` is that of the operator's space.
function operator!(cell, name, matrix, sizes...; keys...)
    spaces = spaces_of(cell.head["complex"], String(name))
    expected = map((size, space) -> size === nothing ? count_of(cell, space) : size, sizes, spaces)
    check_shape(name, size(matrix), expected)
    cell.operators[String(name)] = members((; matrix=Matrix{Float64}(matrix), keys...))
end

on_cell(cell, basis) = Any[Any[entries_of(f(p...)) for p in cell.geometry["cell_points"]] for f in basis]
on_edge(cell, basis) = Any[Any[entries_of(f(s)) for s in cell.geometry["edge_points"]] for f in basis]

entries_of(value::Real) = value

function entries_of(value)
    shape = value isa Tuple ? (length(value),) : size(value)
    if shape == (2, 2)
        a, b, c, d = value[1, 1], value[1, 2], value[2, 1], value[2, 2]
        abs(b - c) > 1e-12 * maximum(abs, (a, b, c, d)) && refuse("the tensor $value is not symmetric")
        return [a, b, d]
    end
    length(shape) == 1 || refuse("a value is a number, a vector or a 2 by 2 matrix, not $value")
    return shape == (1,) ? value[1] : [value[i] for i in 1:shape[1]]
end

declares(operators, key) = any(part -> part isa Members && haskey(part, key), values(operators))

function document(cell::Snapshot)
    is_weighted = declares(cell.operators, "stabilisation") || declares(cell.operators, "poisson_ratio")
    is_plain = cell.head["complex"] == DEFAULT_COMPLEX && !is_weighted
    version = declares(cell.operators, "triangle") ? 3 : is_plain ? 1 : 2
    spaces = filter(space -> space.first != "P", cell.spaces)
    data = members((; format="ddrcheck-snapshot", version, spaces, cell.operators))
    merge!(data, cell.head, cell.geometry)
    return version == 1 ? delete!(data, "complex") : data
end
