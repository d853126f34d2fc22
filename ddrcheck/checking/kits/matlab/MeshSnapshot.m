classdef MeshSnapshot < handle
  % A ddrcheck snapshot of a mesh, for MATLAB and Octave. MIT licence.
  %
  % Add each cell, then what your code assembled and solved, then write. Numbers count from 1.

  properties (SetAccess = private)
    head = struct('format', 'ddrcheck-mesh-snapshot', 'version', 1, 'first_shown', 1)
    cells = {}
    operators = struct()
    % The highest global number in each space.
    sizes = struct()
    % For each matrix and vector: its name, its size, and the spaces that must give that size.
    shapes = {}
  end

  methods
    function addCell(self, snapshot, varargin)
      % After the cell's Snapshot: the name of a space and the global numbers of its unknowns, and
      % so on for each space. The blocks are kept, and the local operators are not.
      if ~isempty(self.cells) && ~(strcmp(self.head.complex, snapshot.complexName) && self.head.degree == snapshot.degree)
        error('ddrcheck:cells', 'ddrcheck: all cells must have one complex and one degree');
      end
      self.head.implementation = snapshot.implementation;
      self.head.complex = snapshot.complexName;
      self.head.degree = snapshot.degree;
      entry = snapshot.geometry;
      for i = 1:2:numel(varargin)
        space = char(varargin{i});
        numbers = double(varargin{i + 1});
        ddrcheck.checkShape(['the unknowns of ', space], size(numbers), snapshot.count(space));
        if ~isfield(self.sizes, space)
          self.sizes.(space) = 0;
        end
        self.sizes.(space) = max(self.sizes.(space), max(numbers));
        entry.spaces.(space) = snapshot.spaces.(space);
        entry.unknowns.(space) = num2cell(numbers - 1);
      end
      self.cells{end + 1} = entry;
    end

    function addOperator(self, name, matrix, varargin)
      % A sparse or full matrix, or the name of a Matrix Market file beside the snapshot. A
      % product takes the same names and values as in Snapshot.discreteOperator.
      self.operators.(name) = assembled(matrix, varargin{:});
      if isnumeric(matrix)
        self.shapes(end + 1, :) = {name, size(matrix), {}};
      end
      if isfield(self.operators.(name), 'triangle')
        self.head.version = 2;
      end
    end

    function addSystem(self, exact, matrix, rightHandSide, momentRows, deflectionRows, varargin)
      % The linear system that your code solves. The rows give each unknown's place in it, or 0 if
      % it is condensed away. Then the names and values of addSolution, 'row_signs' and 'triangle'.
      count = nnz(momentRows > 0) + nnz(deflectionRows > 0);
      ddrcheck.checkShape('the right-hand side', size(rightHandSide), count);
      if isnumeric(matrix)
        ddrcheck.checkShape('system', size(matrix), [count, count]);
      end
      system = assembled(matrix, 'exact', char(exact), varargin{:});
      system.right_hand_side = num2cell(full(rightHandSide));
      system.rows = self.bothSpaces(fromZero(momentRows), fromZero(deflectionRows));
      if isfield(system, 'row_signs')
        system.row_signs = num2cell(system.row_signs);
      end
      self.head.system = system;
      self.head.version = 2;
    end

    function addSolution(self, exact, moments, deflections, varargin)
      % Your discrete solution of the clamped plate whose exact deflection has this formula. Then
      % 'bending_modulus', 'poisson_ratio' and perhaps 'stabilisation' and 'sigma_sign', each
      % followed by its value.
      solution = self.bothSpaces(moments, deflections, 'exact', char(exact), varargin{:});
      self.head.solution = solution;
      if isfield(solution, 'sigma_sign') || (isfield(solution, 'stabilisation') && strcmp(solution.stabilisation, 'any'))
        self.head.version = 2;
      end
    end

    function write(self, path)
      if isempty(self.cells)
        error('ddrcheck:cells', 'ddrcheck: add the cells first');
      end
      for i = 1:size(self.shapes, 1)
        [name, found, sides] = self.shapes{i, :};
        if isempty(sides)
          [first, second] = ddrcheck.spaceOf(self.head.complex, name);
          sides = {[first, repmat('P', 1, isempty(first))], second};
        end
        if ~all(isfield(self.sizes, sides))
          error('ddrcheck:cells', 'ddrcheck: %s needs the unknowns of %s', name, strjoin(sides, ' and '));
        end
        ddrcheck.checkShape(name, found, cellfun(@(space) self.sizes.(space), sides));
      end
      data = self.head;
      data.cells = self.cells;
      data.operators = self.operators;
      ddrcheck.writeJson(path, data);
    end
  end

  methods (Access = private)
    function data = bothSpaces(self, moments, deflections, varargin)
      space = ddrcheck.spaceOf(self.head.complex, 'solution');
      self.shapes(end + 1:end + 2, :) = {space, size(moments), {space}; 'P', size(deflections), {'P'}};
      data = struct(space, {num2cell(full(moments))}, 'P', {num2cell(full(deflections))}, varargin{:});
    end
  end
end

function data = assembled(matrix, varargin)
  if isnumeric(matrix)
    [i, j, values] = find(matrix);
    data = struct('entries', [i(:) - 1, j(:) - 1, double(full(values(:)))], varargin{:});
  else
    data = struct('file', char(matrix), varargin{:});
  end
end

function rows = fromZero(rows)
  % NaN is written as null.
  rows = double(rows) - 1;
  rows(rows < 0) = NaN;
end
