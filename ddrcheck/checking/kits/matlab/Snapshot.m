classdef Snapshot < handle
  % A ddrcheck snapshot of one cell, for MATLAB and Octave. MIT licence.
  %
  % Add blocks in the order of your unknowns, then operators, then write. Numbers count from 1.
  % Basis function i is f(i, x, y) on the cell, and f(i, s) on an edge [a, b], at the point
  % (1 - s) x_a + s x_b. Its value is a number, [v1, v2], or [t11, t12, t22] or a symmetric matrix.

  properties (SetAccess = private)
    implementation
    complexName
    degree
    geometry
    spaces = struct()
    operators = struct()
    needsVersion2
    % For each matrix: its operator's name, its size, and the spaces that must give that size.
    shapes = {}
  end

  methods
    function self = Snapshot(implementation, degree, vertices, edges, center, complexName)
      % Each row of `vertices` is a point, and each of `edges` leads along t. `center` is x_T.
      if nargin < 6
        complexName = DEFAULT_COMPLEX;
      end
      self.implementation = char(implementation);
      self.complexName = strrep(char(complexName), '-', '_');
      self.degree = double(degree);
      self.needsVersion2 = ~strcmp(self.complexName, DEFAULT_COMPLEX);
      [slope, offset] = ddrcheck.spaceOf(self.complexName, '');
      ddrcheck.checkShape('vertices', size(vertices), [size(vertices, 1), 2]);
      ddrcheck.checkShape('edges', size(edges), size(vertices));
      ddrcheck.checkShape('center', size(center), 2);
      % Evenly spread points between the mean vertex and each side, and Chebyshev's on an edge.
      n = size(vertices, 1);
      m = str2double(slope) * self.degree + str2double(offset);
      j = (1:(m + 1) * (m + 2) + n)';
      side = floor((j - 1) * n / numel(j)) + 1;
      a = vertices(side, :);
      b = vertices(mod(side, n) + 1, :);
      u = mod(0.5 + j * 0.7548776662466927, 1);
      v = mod(0.5 + j * 0.5698402909980532, 1);
      middle = mean(vertices, 1);
      self.geometry = struct('vertices', vertices, 'edges', edges - 1);
      self.geometry.center = num2cell(center);
      self.geometry.cell_points = middle + (1 - v.^2) .* (a + u.^2 .* (3 - 2 * u) .* (b - a) - middle);
      self.geometry.edge_points = num2cell(0.5 - 0.5 * cos(pi * (0:m + 1) / (m + 1)));
    end

    function cellBlock(self, component, count, f)
      self.block(component, struct(), self.onCell(count, f));
    end

    function edgeBlock(self, component, edge, count, f)
      self.block(component, struct('edge', edge - 1), self.onEdge(count, f));
    end

    function vertexBlock(self, component, vertex, values)
      % One unknown for each row of `values`. A gradient is the row [g11, g12, g21, g22].
      basis = cellfun(@listed, num2cell(values, 2), 'UniformOutput', false);
      self.block(component, struct('vertex', vertex - 1), basis);
    end

    function cellOperator(self, name, f, matrix)
      % Row i holds the coefficients on f(i, x, y).
      self.expect(name, matrix, [false, true]);
      self.operators.(name) = struct('basis', {self.onCell(size(matrix, 1), f)}, 'matrix', {rowsOf(matrix)});
    end

    function edgeOperator(self, name, edge, f, matrix)
      % Row i holds the coefficients on f(i, s). The columns are all the cell's unknowns.
      self.expect(name, matrix, [false, true]);
      if ~isfield(self.operators, name)
        self.operators.(name) = {};
      end
      basis = self.onEdge(size(matrix, 1), f);
      self.operators.(name){end + 1} = struct('edge', edge - 1, 'basis', {basis}, 'matrix', {rowsOf(matrix)});
    end

    function discreteOperator(self, name, matrix, varargin)
      % The rows are unknowns too. A product may take 'stabilisation', a factor or 'any', and
      % 'triangle', 'bending_modulus' and 'poisson_ratio', each followed by its value.
      self.expect(name, matrix, [true, true]);
      self.operators.(name) = struct('matrix', {rowsOf(matrix)}, varargin{:});
      self.needsVersion2 = self.needsVersion2 || ~isempty(varargin);
    end

    function interpolator(self, name, degree, f, matrix)
      % Column j holds the unknowns of the polynomial f(j, x, y), of `degree` at most k + 2.
      self.expect(name, matrix, [true, false]);
      fields = self.onCell(size(matrix, 2), f);
      self.operators.(name) = struct('degree', degree, 'fields', {fields}, 'matrix', {rowsOf(matrix)});
    end

    function total = count(self, space)
      % How many unknowns the blocks of a space have.
      if ~isfield(self.spaces, space)
        error('ddrcheck:blocks', 'ddrcheck: add the blocks of %s first', space);
      end
      total = sum(cellfun(@(block) numel(block.basis), self.spaces.(space)));
    end

    function write(self, path)
      for i = 1:size(self.shapes, 1)
        [name, found, sides] = self.shapes{i, :};
        expected = found(1:2);
        for side = find(~cellfun(@isempty, sides))
          expected(side) = self.count(sides{side});
        end
        ddrcheck.checkShape(name, found, expected);
      end
      data = self.geometry;
      data.format = 'ddrcheck-snapshot';
      data.version = 1 + self.needsVersion2;
      if any(structfun(@(operator) isfield(operator, 'triangle'), self.operators))
        data.version = 3;
      end
      data.first_shown = 1;
      if self.needsVersion2
        data.complex = self.complexName;
      end
      data.implementation = self.implementation;
      data.degree = self.degree;
      data.spaces = rmfield(self.spaces, intersect(fieldnames(self.spaces), {'P'}));
      data.operators = self.operators;
      ddrcheck.writeJson(path, data);
    end
  end

  methods (Access = private)
    function expect(self, name, matrix, areUnknowns)
      % The shape is checked on writing, since more blocks may follow.
      sides = cell(1, 2);
      [sides{:}] = ddrcheck.spaceOf(self.complexName, name);
      sides(~areUnknowns) = {''};
      self.shapes(end + 1, :) = {name, size(matrix), sides};
    end

    function block(self, component, entry, basis)
      space = ddrcheck.spaceOf(self.complexName, component);
      if isempty(basis)
        return
      end
      if ~isfield(self.spaces, space)
        self.spaces.(space) = {};
      end
      entry.component = regexprep(component, '^.*\.', '');
      entry.basis = basis;
      self.spaces.(space){end + 1} = entry;
    end

    function functions = onCell(self, count, f)
      points = self.geometry.cell_points;
      functions = sampled(count, size(points, 1), @(i, p) f(i, points(p, 1), points(p, 2)));
    end

    function functions = onEdge(self, count, f)
      points = self.geometry.edge_points;
      functions = sampled(count, numel(points), @(i, p) f(i, points{p}));
    end
  end
end

function functions = sampled(count, points, f)
  functions = cell(1, count);
  for i = 1:count
    functions{i} = arrayfun(@(p) listed(f(i, p)), 1:points, 'UniformOutput', false);
  end
end

function value = listed(value)
  if isequal(size(value), [2, 2])
    if abs(value(1, 2) - value(2, 1)) > 1e-12 * max(abs(value(:)))
      error('ddrcheck:tensor', 'ddrcheck: the tensor %s is not symmetric', mat2str(value));
    end
    value = value([1, 3, 4]);
  end
  if ~isvector(value)
    error('ddrcheck:shape', 'ddrcheck: a value is a number, a vector or a 2 by 2 matrix, not %s', mat2str(value));
  elseif ~isscalar(value)
    value = num2cell(value);
  end
end

function list = rowsOf(matrix)
  list = cellfun(@num2cell, num2cell(full(matrix), 2), 'UniformOutput', false);
end
