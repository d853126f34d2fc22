function rot(requestFile, snapshotFile)
  % The lowest-order discrete rot, and its snapshot of a cell or a mesh, in MATLAB or Octave.
  %
  %   ddrcheck kit build
  %   ddrcheck hunt --complex de-rham -k 0 --meshes \
  %     --serve "octave-cli -q -p build -p examples --eval ddrcheck.serve(@rot)"
  request = ddrcheck.readRequest(requestFile);
  if isfield(request, 'vertices')
    snapshot = described(request.vertices, request.edges);
    snapshot.cellOperator('rot', @(i, x, y) 1, localRot(request.vertices, request.edges));
    snapshot.write(snapshotFile);
    return
  end

  snapshot = ddrcheck.MeshSnapshot();
  ends = cellfun(@(loop) sort([loop; loop([2:end, 1])])', request.cells, 'UniformOutput', false);
  allEdges = unique(cell2mat(ends), 'rows');
  assembled = sparse(numel(ends), size(allEdges, 1));
  for c = 1:numel(ends)
    vertices = request.points(request.cells{c}, :);
    [~, edges] = ismember(ends{c}, request.cells{c});
    [~, numbers] = ismember(ends{c}, allEdges, 'rows');
    assembled(c, numbers) = localRot(vertices, edges);
    snapshot.addCell(described(vertices, edges), 'Rot', numbers, 'P', c);
  end
  snapshot.addOperator('rot', assembled);
  snapshot.write(snapshotFile);
end

function row = localRot(vertices, edges)
  % The circulation, over the area.
  forwards = edges(:, 2) == mod(edges(:, 1), size(vertices, 1)) + 1;
  steps = vertices(edges(:, 2), :) - vertices(edges(:, 1), :);
  row = ((2 * forwards - 1) .* hypot(steps(:, 1), steps(:, 2)))' / polyarea(vertices(:, 1), vertices(:, 2));
end

function snapshot = described(vertices, edges)
  snapshot = ddrcheck.Snapshot('the rot example', 0, vertices, edges, mean(vertices), 'de_rham');
  for e = 1:size(edges, 1)
    snapshot.edgeBlock('edge_tangential', e, 1, @(i, s) 1);
  end
  snapshot.cellBlock('cell_scalar', 1, @(i, x, y) 1);
end
