const Members = Dict{String,Any}

# A complex, and a component with its space, or a matrix with the spaces of its rows and columns.
const KNOWN = [
    NAMES
]

refuse(cause) = throw(ArgumentError("ddrcheck: $cause"))

function spaces_of(complex, name)
    rows = filter(row -> row[1] == complex, KNOWN)
    isempty(rows) && refuse("no complex $complex")
    found = findfirst(row -> row[2] == name, rows)
    found === nothing && refuse("$complex has no $name, but$(join(getindex.(rows, 2), ' '))")
    return rows[found][3:4]
end

function check_shape(name, found, expected)
    found == expected && return
    refuse("$name: expected a matrix of $(join(expected, " by ")), not $(join(found, " by "))")
end

function vector_of(name, values, count)
    shape = values isa AbstractArray ? size(values) : (length(values),)
    prod(shape) == maximum(shape) == count && return Any[value for value in values][:]
    refuse("$name: expected a vector of $count, not $(join(shape, " by "))")
end

# From a list of pairs, or a matrix with one in each row.
function pairs_of(name, given)
    listed = given isa AbstractMatrix ? eachrow(given) : given
    all(pair -> length(pair) == 2, listed) || refuse("$name: expected pairs of numbers")
    return [[pair[1], pair[2]] for pair in listed]
end

members(keys) = Members(String(key) => value for (key, value) in pairs(keys))

encode(io, item::Integer) = print(io, Int(item))
encode(io, item::Real) = print(io, isfinite(item) ? repr(Float64(item)) : "null")
encode(io, ::Nothing) = print(io, "null")
encode(io, item::Number) = refuse("the number $item is not real")
encode(io, item::AbstractMatrix) = encode(io, eachrow(item))

function encode(io, item::Union{AbstractString,Symbol})
    text = replace(replace(String(item), r"[\"\\]" => s"\\\0"), r"[\x00-\x1f]" => " ")
    print(io, '"', text, '"')
end

function encode(io, items)
    print(io, items isa Members ? '{' : '[')
    for (index, item) in enumerate(items)
        index > 1 && print(io, ',')
        items isa Members && print(io, '"', item.first, "\":")
        encode(io, items isa Members ? item.second : item)
    end
    print(io, items isa Members ? '}' : ']')
end

"Write a `Snapshot` or a `MeshSnapshot`. The file appears whole or not at all."
function write_snapshot(path, snapshot)
    write("$path.part", sprint(encode, document(snapshot)), '\n')
    mv("$path.part", path; force=true)
end
