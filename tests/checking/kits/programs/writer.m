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
one.discreteOperator('l2_product', m, 'triangle', 'upper');
one.write('triangle.json');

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
rows = {[1:18, zeros(1, 6)], 19:21};
signs = {'sigma_sign', -1, 'row_signs', [1, -1], 'triangle', 'lower'};
whole.addSystem(problem.exact, m(1:21, 1:21), m(1:21, 2), rows{:}, material{:}, signs{:});
whole.write('system.json');

slips = {
  "one.discreteOperator('l2_product', eye(25)); one.write('wrong.json')"
  "one.cellOperator('div_div', scalar, eye(3, 23)); one.write('wrong.json')"
  "whole.addCell(one, 'Sigma', 1:25)"
  "whole.addOperator('l2_product', m(1:3, :)); whole.write('wrong.json')"
  "whole.addSolution('x', eye(12, 2), values); whole.write('wrong.json')"
  "whole.addSystem('x', eye(21), ones(24, 1), rows{:})"
  "one.cellBlock('cell_hessian', 1, @(i, x, y) [0, 1; 0, 0])"
  "one.cellBlock('cell_hessian', 1, @(i, x, y) eye(3))"
};
for slip = slips'
  one = ddrcheck.Snapshot('', 3, request.points, [1, 2; 3, 2; 3, 1], [0.25, 0.25]);
  one.vertexBlock('vertex_tensor', 1, ones(24, 3));
  one.cellBlock('cell_scalar', 3, scalar);
  whole = ddrcheck.MeshSnapshot();
  whole.addCell(one, 'Sigma', 1:24, 'P', 1:3);
  eval(slip{1}, 'disp(lasterr())');
end
