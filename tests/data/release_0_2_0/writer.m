% Writes what `python_writer` in test_kits.py writes.
request = ddrcheck.readRequest('request.json');
problem = request.problem;
material = {'bending_modulus', problem.bending_modulus, 'poisson_ratio', problem.poisson_ratio};
one = ddrcheck.Snapshot('a "kit"', 3, request.points, [1, 2; 3, 2; 3, 1], [0.25, 0.25]);
scalar = @(i, x, y) i - 1 + x + 2 * y;
tensor = @(i, x, y) [i - 1, x; x, y];
onEdge = @(i, s) i - 1 + s;
one.cellBlock('cell_hessian', 0, tensor);
one.cellBlock('cell_complement', 6, tensor);
one.cellBlock('cell_scalar', 3, scalar);
for i = 1:3
  one.edgeBlock('edge_normal_normal', i, 1, onEdge);
  one.edgeBlock('edge_shear', i, 2, onEdge);
  one.vertexBlock('vertex_tensor', i, eye(3));
end
m = sparse([1, 3], [24, 2], [1 / 3, -2], 24, 24);
one.cellOperator('div_div', scalar, m(1:3, :));
one.edgeOperator('edge_potential', 2, onEdge, full(m(1:3, :)));
one.interpolator('tensor_interpolator', 1, tensor, m(:, 1:2));
one.write('plain.json');
one.discreteOperator('l2_product', m, 'stabilisation', 'any');
one.discreteOperator('compliance_product', m, material{:}, 'stabilisation', 0.1);
one.write('weighted.json');

whole = ddrcheck.MeshSnapshot();
whole.addCell(one, 'Sigma', 24:-1:1, 'P', [1; 2; 3]);
whole.addOperator('div_div', full(m(1:3, :)));
whole.addOperator('l2_product', m);
whole.addOperator('compliance_product', m, material{:});
values = [problem.u(0.5, 2, 0, 0), problem.u(0.5, 2, 1, 2), problem.load(0.5, 2)];
whole.addSolution(problem.exact, m(:, 24), values, material{:}, 'stabilisation', 1);
whole.write('mesh.json');
whole.addOperator('l2_product', 'product.mtx');
whole.write('file.json');
