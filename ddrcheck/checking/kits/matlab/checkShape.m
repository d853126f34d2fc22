function checkShape(name, found, expected)
  % The sizes of a matrix; or, if one number is expected, of a vector that may lie either way.
  shown = @(sizes) strjoin(arrayfun(@num2str, sizes, 'UniformOutput', false), ' by ');
  if isscalar(expected)
    kind = 'vector';
    isRight = prod(found) == expected && max(found) == expected;
  else
    kind = 'matrix';
    isRight = isequal(found, expected);
  end
  if ~isRight
    error('ddrcheck:shape', 'ddrcheck: %s: expected a %s of %s, not %s', name, kind, shown(expected), shown(found));
  end
end
