function writeJson(path, data)
  % With 17 digits, which jsonencode does not give. The file appears whole or not at all.
  path = char(path);
  file = fopen([path, '.part'], 'w', 'native', 'UTF-8');
  if file < 0
    error('ddrcheck:write', 'ddrcheck: cannot write %s', path);
  end
  fprintf(file, '%s\n', encoded(data));
  fclose(file);
  if exist('OCTAVE_VERSION', 'builtin')
    % Octave's movefile goes through a shell.
    rename([path, '.part'], path);
  else
    movefile([path, '.part'], path, 'f');
  end
end

function text = encoded(item)
  % A cell array is a list, and a numeric array that is no scalar is a list of rows.
  if isstruct(item)
    members = cellfun(@(key) ['"', key, '":', encoded(item.(key))], fieldnames(item), 'UniformOutput', false);
    text = ['{', strjoin(members(:)', ','), '}'];
  elseif ischar(item) || isstring(item)
    item = char(item);
    item(double(item) < 32) = ' ';
    text = ['"', strrep(strrep(item, '\', '\\'), '"', '\"'), '"'];
  elseif isempty(item)
    text = '[]';
  elseif iscell(item) && all(cellfun('isclass', item(:), 'double') & cellfun('prodofsize', item(:)) == 1)
    text = ['[', numbers('%.17g,', [item{:}]), ']'];
  elseif iscell(item)
    text = ['[', strjoin(cellfun(@encoded, item(:)', 'UniformOutput', false), ','), ']'];
  elseif isscalar(item)
    text = numbers('%.17g,', item);
  else
    text = ['[', numbers(['[', repmat('%.17g,', 1, size(item, 2) - 1), '%.17g],'], item.'), ']'];
  end
end

function text = numbers(pattern, values)
  if ~isreal(values)
    error('ddrcheck:write', 'ddrcheck: a number is not real');
  end
  text = sprintf(pattern, full(values));
  text = text(1:end - 1);
  if ~all(isfinite(values(:)))
    text = regexprep(text, '-?(Inf|NaN|NA)', 'null');
  end
end
