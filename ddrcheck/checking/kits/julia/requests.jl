"""
What `ddrcheck hunt` asks for, as a named tuple whose numbers count from 1.

It has `degree` and `complex`; and `vertices` and `edges`, or else `points` and `cells`. For plates
on a mesh, it also has the keywords `problem`, the deflection `u(x, y, dx=0, dy=0)` and `load(x, y)`.
"""
function read_request(path)
    text = read(path, String)
    member(key, pattern) = (found = match(Regex("\"$key\"\\s*:\\s*$pattern"), text)) === nothing ? "" : found[1]
    number(key) = parse(Float64, member(key, "([^,}]*)"))
    function lists(key)
        inner = eachmatch(r"\[([^\]]*)\]", member(key, "\\[([^\"]*\\])\\s*\\]"))
        return [parse.(Float64, split(list[1], ',')) for list in inner]
    end
    numbers(key) = [Int.(list) .+ 1 for list in lists(key)]

    complex, exact = member("complex", "\"([^\"]*)\""), member("exact", "\"([^\"]*)\"")
    request = (degree=Int(number("degree")), complex=isempty(complex) ? DEFAULT_COMPLEX : String(complex))
    isempty(lists("cells")) && return (; request..., vertices=lists("vertices"), edges=numbers("edges"))
    request = (; request..., points=lists("points"), cells=numbers("cells"))
    isempty(exact) && return request
    problem = (; exact, bending_modulus=number("bending_modulus"), poisson_ratio=number("poisson_ratio"))
    terms = terms_of(exact)
    u(x, y, dx=0, dy=0) = sum(term -> derivative(term..., x, y, dx, dy), terms)
    load(x, y) = problem.bending_modulus * (u(x, y, 4, 0) + 2u(x, y, 2, 2) + u(x, y, 0, 4))
    return (; request..., problem, u, load)
end

function terms_of(exact)
    pattern, formula = r"((?:^|[+-])[\d.]+)\*x\^(\d+)\*y\^(\d+)", replace(exact, ' ' => "")
    isempty(replace(formula, pattern => "")) || refuse("expected a sum of terms c*x^a*y^b, not $exact")
    return [(parse(Float64, t[1]), parse(Int, t[2]), parse(Int, t[3])) for t in eachmatch(pattern, formula)]
end

function derivative(c, a, b, x, y, dx, dy)
    (a < dx || b < dy) && return 0.0
    return c * prod(a-dx+1:a) * prod(b-dy+1:b) * x^(a - dx) * y^(b - dy)
end

"""
    serve(snapshot_of)

Answer every case of `ddrcheck hunt --serve` with `snapshot_of(request)`, so that Julia starts and
compiles only once. With the two arguments `{request} {snapshot}`, it answers one `--command`.
"""
function serve(snapshot_of, arguments=ARGS)
    answer(request, snapshot) = write_snapshot(snapshot, snapshot_of(read_request(request)))
    length(arguments) == 2 && return answer(arguments...)
    while true
        foreach(flush, (stderr, stdout))
        println("ddrcheck: ready")
        flush(stdout)
        isempty((folder = readline();)) && return
        try
            answer(joinpath(folder, "request.json"), joinpath(folder, "snapshot.json"))
        catch error
            showerror(stdout, error, catch_backtrace())
            println("\nddrcheck: failed: ", first(split(sprint(showerror, error), '\n')))
        end
    end
end
