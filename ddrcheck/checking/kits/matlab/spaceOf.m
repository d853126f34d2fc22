function [first, second] = spaceOf(complexName, name)
  % The space of a component, or those of a matrix's rows and columns.
  % For '', a and b, where the sample points must determine the degree a k + b.
  names = {
    NAMES
  };
  names = names(strcmp(names(:, 1), complexName), :);
  if isempty(names)
    error('ddrcheck:name', 'ddrcheck: no complex %s', complexName);
  end
  row = strcmp(names(:, 2), name);
  if ~any(row)
    error('ddrcheck:name', 'ddrcheck: %s has no %s, but%s', complexName, name, strjoin(names(:, 2)', ' '));
  end
  [first, second] = names{row, 3:4};
end
