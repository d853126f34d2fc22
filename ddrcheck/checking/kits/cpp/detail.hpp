namespace detail {

// The space of a component; or the spaces of a matrix's rows and columns.
struct Name {
  const char *complex_name, *name, *first, *second;
};

inline const Name& find(const std::string& complex_name, const std::string& name) {
  static const Name names[] = {
      NAMES
  };
  std::string known;
  for (const Name& row : names)
    if (row.complex_name == complex_name) {
      if (row.name == name) return row;
      known += std::string(" ") + row.name;
    }
  if (known.empty()) throw std::invalid_argument("ddrcheck: no complex " + complex_name);
  throw std::invalid_argument("ddrcheck: " + complex_name + " has no " + name + ", but" + known);
}

template <class T, template <class> class Use, class = void>
struct has : std::false_type {};
template <class T, template <class> class Use>
struct has<T, Use, std::void_t<Use<T>>> : std::true_type {};

template <class T> using Coeff = decltype(std::declval<const T&>().coeff(0, 0));
template <class T> using Cols = decltype(std::declval<const T&>().cols());
template <class T> using Row = decltype(std::declval<const T&>().row());
template <class T> using Sparse = decltype(std::declval<const T&>().innerIndexPtr());
template <class T> using Eval = decltype(std::declval<const T&>().eval());

inline std::string joined(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : ",") + part;
  return "[" + text + "]";
}

inline std::string string_of(const std::string& text) {
  std::string result;
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    result += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
  }
  return "\"" + result + "\"";
}

using Members = std::map<std::string, std::string>;

inline std::string object(const Members& members) {
  std::string text;
  for (const auto& [key, member] : members)
    text += (text.empty() ? "" : ",\n") + string_of(key) + ":" + member;
  return "{" + text + "}";
}

template <class T>
std::string value(const T& item) {
  if constexpr (std::is_arithmetic_v<T>) {
    if (!std::isfinite(static_cast<double>(item))) return "null";
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(17);
    text << static_cast<double>(item);
    return text.str();
  } else {
    std::vector<std::string> parts;
    for (decltype(item.size()) i = 0; i < item.size(); ++i) parts.push_back(value(item[i]));
    return joined(parts);
  }
}

template <class F>
std::string table(std::size_t rows, std::size_t columns, F entry) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < rows; ++i) {
    std::vector<std::string> line;
    for (std::size_t j = 0; j < columns; ++j) line.push_back(value(entry(i, j)));
    lines.push_back("\n" + joined(line));
  }
  return joined(lines);
}

// Eigen's products and sparse expressions have no entries until they are evaluated.
template <class M>
decltype(auto) evaluated(const M& m) {
  if constexpr (has<M, Eval>::value) return m.eval();
  else return m;
}

template <class M>
std::string matrix(const M& given, std::size_t rows, std::size_t columns) {
  if (!rows || !columns) throw std::logic_error("ddrcheck: add the blocks before the operators");
  const auto& m = evaluated(given);
  using Plain = std::decay_t<decltype(m)>;
  if constexpr (has<Plain, Cols>::value)
    if (static_cast<std::size_t>(m.cols()) < columns || static_cast<std::size_t>(m.rows()) < rows)
      throw std::invalid_argument("ddrcheck: expected a matrix of " + value(rows) + " by " + value(columns));
  return table(rows, columns, [&](std::size_t i, std::size_t j) {
    if constexpr (has<Plain, Coeff>::value) return static_cast<double>(m.coeff(i, j));
    else return static_cast<double>(m(i, j));
  });
}

// The file appears whole or not at all.
inline void write(const std::string& path, const std::string& text) {
  const std::string scratch = path + ".part";
  std::ofstream file(scratch, std::ios::binary);
  file << text;
  file.close();
  if (!file) throw std::runtime_error("ddrcheck: cannot write " + path);
  std::filesystem::rename(scratch, path);
}

}  // namespace detail
