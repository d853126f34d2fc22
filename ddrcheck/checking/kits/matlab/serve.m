function serve(adapter)
  % Answers every case of `ddrcheck hunt --serve` by calling adapter(requestFile, snapshotFile).
  isOctave = exist('OCTAVE_VERSION', 'builtin');
  orders = 0;
  if ~isOctave
    orders = fopen('/dev/stdin');
  end
  while true
    fprintf('ddrcheck: ready\n');
    if isOctave
      fflush(stdout);
    end
    folder = nextLine(orders);
    if isempty(folder)
      return
    end
    try
      adapter(fullfile(folder, 'request.json'), fullfile(folder, 'snapshot.json'));
    catch failure
      for call = failure.stack(:)'
        fprintf('in %s, line %d\n', call.name, call.line);
      end
      fprintf('ddrcheck: failed: %s\n', strrep(failure.message, newline, ' '));
    end
  end
end

function line = nextLine(file)
  % Octave's fgetl would wait for the first character of the line after.
  line = '';
  next = fread(file, 1, '*char');
  while ~isempty(next) && next ~= newline
    line(end + 1) = next;
    next = fread(file, 1, '*char');
  end
end
