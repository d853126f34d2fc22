function request = readRequest(path)
  % What `ddrcheck hunt` asks for in the file {request}, with numbers that count from 1.
  %
  % It has `degree`, and `vertices` and `edges`, or else `points` and the cell array `cells`. A
  % `problem` also has u(x, y, dx, dy), the deflection or a derivative of it, and load(x, y).
  % Octave's jsondecode is not used, since it does not always give the nearest double.
  text = fileread(path);
  request.degree = str2double(member(text, 'degree', '([^,}]*)'));
  request.complex = member(text, 'complex', '"([^"]*)"');
  if isempty(request.complex)
    request.complex = 'plates';
  end
  if isempty(lists(text, 'cells'))
    request.vertices = cell2mat(lists(text, 'vertices'));
    request.edges = cell2mat(lists(text, 'edges')) + 1;
  else
    request.points = cell2mat(lists(text, 'points'));
    request.cells = cellfun(@(loop) loop + 1, lists(text, 'cells'), 'UniformOutput', false);
  end
  exact = member(text, 'exact', '"([^"]*)"');
  if ~isempty(exact)
    terms = reshape(sscanf(strrep(exact, ' ', ''), '%f*x^%d*y^%d'), 3, [])';
    modulus = str2double(member(text, 'bending_modulus', '([^,}]*)'));
    u = @(x, y, dx, dy) derivative(terms, x, y, dx, dy);
    request.problem = struct('exact', exact, 'bending_modulus', modulus, 'u', u);
    request.problem.poisson_ratio = str2double(member(text, 'poisson_ratio', '([^,}]*)'));
    request.problem.load = @(x, y) modulus * (u(x, y, 4, 0) + 2 * u(x, y, 2, 2) + u(x, y, 0, 4));
  end
end

function found = member(text, key, pattern)
  found = char(regexp(text, ['"', key, '"\s*:\s*', pattern], 'tokens', 'once'));
end

function found = lists(text, key)
  inner = regexp(member(text, key, '\[([^"]*\])\s*\]'), '\[[^\]]*\]', 'match');
  found = cellfun(@(list) sscanf(regexprep(list, '[\[\],]', ' '), '%f')', inner(:), 'UniformOutput', false);
end

function total = derivative(terms, x, y, dx, dy)
  total = zeros(size(x));
  for term = terms(terms(:, 2) >= dx & terms(:, 3) >= dy, :)'
    multiple = term(1) * prod(term(2) - dx + 1:term(2)) * prod(term(3) - dy + 1:term(3));
    total = total + multiple * x.^(term(2) - dx) .* y.^(term(3) - dy);
  end
end
