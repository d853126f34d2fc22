classdef MeshSnapshot < handle
  % A ddrcheck snapshot of a mesh, for MATLAB and Octave. MIT licence.
  %
  % Add each cell, then what your code assembled and solved, then write. Numbers count from 1.

  properties (SetAccess = private)
    head = struct('format', 'ddrcheck-mesh-snapshot', 'version', 1)
    cells = {}
    operators = struct()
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
        if ~isfield(snapshot.spaces, space)
          error('ddrcheck:cells', 'ddrcheck: add the blocks of %s first', space);
        end
        entry.spaces.(space) = snapshot.spaces.(space);
        entry.unknowns.(space) = num2cell(varargin{i + 1} - 1);
      end
      self.cells{end + 1} = entry;
    end

    function addOperator(self, name, matrix, varargin)
      % A sparse or full matrix, or the name of a Matrix Market file beside the snapshot. A
      % product takes the same names and values as in Snapshot.discreteOperator.
      if isnumeric(matrix)
        [i, j, values] = find(matrix);
        entries = [i(:) - 1, j(:) - 1, full(values(:))];
        self.operators.(name) = struct('entries', entries, varargin{:});
      else
        self.operators.(name) = struct('file', char(matrix), varargin{:});
      end
    end

    function addSolution(self, exact, moments, deflections, varargin)
      % Your discrete solution of the clamped plate whose exact deflection has this formula. Then
      % 'bending_modulus', 'poisson_ratio' and perhaps 'stabilisation', each followed by its value.
      [~, space] = ddrcheck.spaceOf(self.head.complex, '');
      self.head.solution = struct('exact', char(exact), space, {num2cell(full(moments))}, ...
                                  'P', {num2cell(full(deflections))}, varargin{:});
    end

    function write(self, path)
      data = self.head;
      data.cells = self.cells;
      data.operators = self.operators;
      ddrcheck.writeJson(path, data);
    end
  end
end
