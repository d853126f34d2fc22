# Writes what `python_writer` in test_kits.py writes.
using .DDRCheck, SparseArrays

request = read_request("request.json")
material = (; request.problem.bending_modulus, request.problem.poisson_ratio)
cell = Snapshot("a \"kit\"", 3, request.points, [1 2; 3 2; 3 1], (0.25, 0.25))
scalars = [(x, y) -> i + x + 2y for i in 0:2]
tensors = [(x, y) -> [i x; x y] for i in 0:5]
on_edge = [s -> i + s for i in 0:2]
cell_block!(cell, "cell_hessian", [])
cell_block!(cell, :cell_complement, tensors)
cell_block!(cell, "cell_scalar", scalars)
for i in 1:3
    edge_block!(cell, "edge_normal_normal", i, on_edge[1:1])
    edge_block!(cell, "edge_shear", i, on_edge[1:2])
    vertex_block!(cell, "vertex_tensor", i, [(1, 0, 0), [0 1; 1 0], [0, 0, 1]])
end
m = sparse([1, 3], [24, 2], [1 / 3, -2], 24, 24)
cell_operator!(cell, "div_div", scalars, m[1:3, :])
edge_operator!(cell, "edge_potential", 2, on_edge, Matrix(m[1:3, :]))
interpolator!(cell, "tensor_interpolator", 1, tensors[1:2], m[:, 1:2])
write_snapshot("plain.json", cell)
discrete_operator!(cell, "l2_product", m; stabilisation="any")
discrete_operator!(cell, "compliance_product", m; material..., stabilisation=0.1)
write_snapshot("weighted.json", cell)
discrete_operator!(cell, "l2_product", m; triangle=:upper)
write_snapshot("triangle.json", cell)

mesh = add_cell!(MeshSnapshot(), cell; Sigma=24:-1:1, P=[1, 2, 3])
add_operator!(mesh, "div_div", Matrix(m[1:3, :]))
add_operator!(mesh, "l2_product", m)
add_operator!(mesh, "compliance_product", m; material...)
samples = [request.u(0.5, 2), request.u(0.5, 2, 1, 2), request.load(0.5, 2)]
add_solution!(mesh, m[:, 24], samples; request.problem..., stabilisation=1)
write_snapshot("mesh.json", mesh)
write_snapshot("file.json", add_operator!(mesh, "l2_product", "product.mtx"))
rows = [1:18; zeros(Int, 6)], 19:21
signs = (sigma_sign=-1, row_signs=(1, -1), triangle="lower")
add_system!(mesh, m[1:21, 1:21], m[1:21, 2], rows...; request.problem..., signs...)
write_snapshot("system.json", mesh)

for slip in (
    () -> discrete_operator!(cell, "l2_product", ones(25, 25)),
    () -> cell_operator!(cell, "div_div", scalars, ones(3, 23)),
    () -> add_cell!(mesh, cell; Sigma=1:25),
    () -> add_operator!(mesh, "l2_product", m[1:3, :]),
    () -> add_solution!(mesh, ones(12, 2), samples),
    () -> add_system!(mesh, ones(21, 21), ones(24), rows...),
    () -> cell_block!(cell, "cell_hessian", [(x, y) -> [0 1; 0 0]]),
    () -> cell_block!(cell, "cell_hessian", [(x, y) -> ones(3, 3)]),
)
    try
        slip()
    catch error
        println(error.msg)
    end
end
