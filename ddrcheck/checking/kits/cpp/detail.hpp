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
template <class T> using ColumnCount = decltype(std::declval<const T&>().n_cols);
template <class T> using Size2 = decltype(std::declval<const T&>().size2());
template <class T> using Size = decltype(std::declval<const T&>().size());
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

using Shape = std::array<std::size_t, 2>;

// As Eigen, Armadillo and uBLAS tell it. A function m(i, j) has none.
template <class M>
std::optional<Shape> shape_of([[maybe_unused]] const M& m) {
  if constexpr (has<M, Cols>::value) return Shape{std::size_t(m.rows()), std::size_t(m.cols())};
  else if constexpr (has<M, ColumnCount>::value) return Shape{std::size_t(m.n_rows), std::size_t(m.n_cols)};
  else if constexpr (has<M, Size2>::value) return Shape{std::size_t(m.size1()), std::size_t(m.size2())};
  else return std::nullopt;
}

inline std::string shown(const Shape& shape) {
  return std::to_string(shape[0]) + " by " + std::to_string(shape[1]);
}

inline void check_shape(const std::string& name, const std::optional<Shape>& found, const Shape& expected) {
  if (found && *found != expected)
    throw std::invalid_argument("ddrcheck: " + name + ": expected a matrix of " + shown(expected) + ", not " + shown(*found));
}

inline void check_length(const std::string& name, std::size_t found, std::size_t expected) {
  if (found != expected)
    throw std::invalid_argument("ddrcheck: " + name + ": expected a vector of " + std::to_string(expected) +
                                ", not " + std::to_string(found));
}

// Eigen's products and sparse expressions have no entries until they are evaluated.
template <class M>
decltype(auto) evaluated(const M& m) {
  if constexpr (has<M, Eval>::value) return m.eval();
  else return m;
}

template <class M>
double entry(const M& m, std::size_t i, std::size_t j) {
  if constexpr (has<M, Coeff>::value) return static_cast<double>(m.coeff(i, j));
  else return static_cast<double>(m(i, j));
}

// Of a sequence, or of a matrix with one row or one column.
template <class V>
std::vector<double> numbers([[maybe_unused]] const std::string& name, const V& given) {
  const auto& v = evaluated(given);
  std::vector<double> found;
  if constexpr (has<V, Cols>::value) {
    const Shape shape = *shape_of(v);
    if (shape[0] > 1 && shape[1] > 1)
      throw std::invalid_argument("ddrcheck: " + name + ": expected a vector, not " + shown(shape));
    for (std::size_t i = 0; i < shape[0]; ++i)
      for (std::size_t j = 0; j < shape[1]; ++j) found.push_back(entry(v, i, j));
  } else {
    for (decltype(v.size()) i = 0; i < v.size(); ++i) found.push_back(static_cast<double>(v[i]));
  }
  return found;
}

// A point or an edge. A point in space must lie in the plane z = 0.
template <class V>
Point pair([[maybe_unused]] const std::string& name, const V& v) {
  if constexpr (has<V, Size>::value)
    if (name == "edges" || v.size() != 3 || v[2] != 0) check_length(name, v.size(), 2);
  return {static_cast<double>(v[0]), static_cast<double>(v[1])};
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
  } else if constexpr (has<T, Cols>::value) {
    const auto& m = evaluated(item);
    if (m.rows() != 2 || m.cols() != 2) return value(numbers("a value that is not 2 by 2", m));
    const std::array<double, 3> t{entry(m, 0, 0), entry(m, 0, 1), entry(m, 1, 1)};
    if (std::abs(entry(m, 1, 0) - t[1]) > 1e-12 * std::max({std::abs(t[0]), std::abs(t[1]), std::abs(t[2])}))
      throw std::invalid_argument("ddrcheck: a 2 by 2 tensor is not symmetric");
    return value(t);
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

template <class M>
std::string matrix(const std::string& name, const M& given, std::size_t rows, std::size_t columns) {
  if (!rows || !columns) throw std::logic_error("ddrcheck: add the blocks before the operators");
  const auto& m = evaluated(given);
  check_shape(name, shape_of(m), {rows, columns});
  return table(rows, columns, [&](std::size_t i, std::size_t j) { return entry(m, i, j); });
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
