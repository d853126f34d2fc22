// Writes ddrcheck's snapshots of a cell and of a mesh. C++17, standard library only. MIT licence.
//
// Anything with operator[] serves as a point, and anything with m(i, j) or m.coeff(i, j) as a
// matrix, so Eigen's types fit. Numbers count from 0. A function's value is a double or a sequence:
// {v1, v2}, {t11, t12, t22}, {g11, g12, g21, g22}.
#ifndef DDRCHECK_HPP
#define DDRCHECK_HPP

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <locale>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace ddrcheck {

using Point = std::array<double, 2>;

namespace detail {

// The space of a component; or the spaces of a matrix's rows and columns.
struct Name {
  const char *complex_name, *name, *first, *second;
};

inline const Name& find(const std::string& complex_name, const std::string& name) {
  static const Name names[] = {
      {"plates", "", "V", "Sigma"},
      {"plates", "cell_vector", "V", ""},
      {"plates", "edge_vector", "V", ""},
      {"plates", "vertex_vector", "V", ""},
      {"plates", "vertex_gradient", "V", ""},
      {"plates", "cell_hessian", "Sigma", ""},
      {"plates", "cell_complement", "Sigma", ""},
      {"plates", "edge_normal_normal", "Sigma", ""},
      {"plates", "edge_shear", "Sigma", ""},
      {"plates", "vertex_tensor", "Sigma", ""},
      {"plates", "cell_scalar", "P", ""},
      {"plates", "vector_interpolator", "V", ""},
      {"plates", "tensor_interpolator", "Sigma", ""},
      {"plates", "full_sym_curl", "", "V"},
      {"plates", "sym_curl", "Sigma", "V"},
      {"plates", "vector_potential", "", "V"},
      {"plates", "edge_potential", "", "Sigma"},
      {"plates", "div_div", "", "Sigma"},
      {"plates", "tensor_potential", "", "Sigma"},
      {"plates", "l2_product", "Sigma", "Sigma"},
      {"plates", "compliance_product", "Sigma", "Sigma"},
      {"de_rham", "", "Grad", "Rot"},
      {"de_rham", "cell_value", "Grad", ""},
      {"de_rham", "edge_value", "Grad", ""},
      {"de_rham", "vertex_value", "Grad", ""},
      {"de_rham", "cell_curl", "Rot", ""},
      {"de_rham", "cell_complement", "Rot", ""},
      {"de_rham", "edge_tangential", "Rot", ""},
      {"de_rham", "cell_scalar", "P", ""},
      {"de_rham", "scalar_interpolator", "Grad", ""},
      {"de_rham", "vector_interpolator", "Rot", ""},
      {"de_rham", "edge_trace", "", "Grad"},
      {"de_rham", "full_gradient", "", "Grad"},
      {"de_rham", "gradient", "Rot", "Grad"},
      {"de_rham", "scalar_potential", "", "Grad"},
      {"de_rham", "rot", "", "Rot"},
      {"de_rham", "vector_potential", "", "Rot"},
      {"de_rham", "scalar_product", "Grad", "Grad"},
      {"de_rham", "vector_product", "Rot", "Rot"},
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

// What a product or a solution declares, as in Weights().material(D, nu).stabilisation(1).
struct Weights {
  detail::Members keys;

  // The whole factor in front of the stabilisation.
  Weights stabilisation(double factor) const { return with("stabilisation", detail::value(factor)); }
  // A stabilisation of your own design.
  Weights any_stabilisation() const { return with("stabilisation", "\"any\""); }
  Weights material(double bending_modulus, double poisson_ratio) const {
    return with("bending_modulus", detail::value(bending_modulus))
        .with("poisson_ratio", detail::value(poisson_ratio));
  }
  Weights with(const std::string& key, const std::string& json) const {
    Weights more = *this;
    more.keys[key] = json;
    return more;
  }
};

// One cell. Add blocks in the order of your unknowns, then operators, then call write().
class Snapshot {
 public:
  // Edge {i, j} has its tangent from vertex i to vertex j. `center` is x_T.
  template <class Vertices, class Edges, class Center>
  Snapshot(const std::string& implementation, int degree, const Vertices& vertices,
           const Edges& edges, const Center& center, std::string complex_name = "plates")
      : implementation_(implementation), complex_(complex_name), degree_(degree) {
    std::replace(complex_.begin(), complex_.end(), '-', '_');
    needs_version_2_ = find("").complex_name != std::string("plates");
    std::vector<Point> corners;
    for (const auto& vertex : vertices) corners.push_back({vertex[0], vertex[1]});
    if (corners.size() < 3) throw std::invalid_argument("ddrcheck: fewer than 3 vertices");
    choose_points(corners);
    std::vector<std::string> pairs;
    for (const auto& edge : edges)
      pairs.push_back("[" + std::to_string(edge[0]) + "," + std::to_string(edge[1]) + "]");
    geometry_["vertices"] = detail::value(corners);
    geometry_["edges"] = detail::joined(pairs);
    geometry_["center"] = detail::value(Point{center[0], center[1]});
    geometry_["cell_points"] = detail::value(cell_points_);
    geometry_["edge_points"] = detail::value(edge_points_);
  }

  // `count` unknowns on the cell, whose basis function i is f(i, x, y).
  template <class F>
  void cell_block(const std::string& component, std::size_t count, F f) {
    block(component, {}, count, on_cell(count, f));
  }

  // `count` unknowns on an edge, whose basis function i is f(i, s) at (1 - s) x_i + s x_j.
  template <class F>
  void edge_block(const std::string& component, std::size_t edge, std::size_t count, F f) {
    block(component, {{"edge", std::to_string(edge)}}, count, on_edge(count, f));
  }

  // One unknown at a vertex for each of the values. A scalar unknown is {{1}}.
  void vertex_block(const std::string& component, std::size_t vertex,
                    const std::vector<std::vector<double>>& values) {
    std::vector<std::string> basis;
    for (const auto& v : values) basis.push_back(v.size() == 1 ? detail::value(v[0]) : detail::value(v));
    block(component, {{"vertex", std::to_string(vertex)}}, values.size(), detail::joined(basis));
  }

  // An operator with values on the cell: row i of m holds the coefficients on f(i, x, y).
  template <class F, class M>
  void cell_operator(const std::string& name, std::size_t count, F f, const M& m) {
    operators_[name] = detail::object({{"basis", on_cell(count, f)},
                                       {"matrix", detail::matrix(m, count, columns(name))}});
  }

  // An operator with values on one edge: row i of m holds the coefficients on f(i, s). Its columns
  // are all the cell's unknowns.
  template <class F, class M>
  void edge_operator(const std::string& name, std::size_t edge, std::size_t count, F f, const M& m) {
    on_edges_[name].push_back(detail::object({{"edge", std::to_string(edge)},
                                              {"basis", on_edge(count, f)},
                                              {"matrix", detail::matrix(m, count, columns(name))}}));
    operators_[name] = detail::joined(on_edges_[name]);
  }

  template <class F, class M>
  void edge_potential(std::size_t edge, std::size_t count, F f, const M& m) {
    edge_operator("edge_potential", edge, count, f, m);
  }

  // The first operator of the complex, or a product: the rows of m are unknowns too.
  template <class M>
  void discrete_operator(const std::string& name, const M& m, const Weights& weights = {}) {
    operators_[name] = detail::object(weights.with("matrix", detail::matrix(m, rows(name), columns(name))).keys);
    needs_version_2_ = needs_version_2_ || !weights.keys.empty();
  }

  // Column j of m holds the unknowns of the polynomial f(j, x, y), whose degree is at most
  // `degree`, itself at most k + 2.
  template <class F, class M>
  void interpolator(const std::string& name, int degree, std::size_t count, F f, const M& m) {
    operators_[name] = detail::object({{"degree", std::to_string(degree)},
                                       {"fields", on_cell(count, f)},
                                       {"matrix", detail::matrix(m, rows(name), count)}});
  }

  // For a MeshSnapshot: the global number of each of the cell's unknowns in a space.
  template <class Numbers>
  void unknowns(const std::string& space, const Numbers& numbers) {
    if (!blocks_.count(space)) throw std::logic_error("ddrcheck: add the blocks of " + space + " first");
    unknowns_[space] = detail::value(numbers);
  }

  std::string json() const {
    detail::Members members = geometry_, spaces;
    for (const char* space : {find("").first, find("").second})
      if (sizes_.count(space)) spaces[space] = detail::joined(blocks_.at(space));
    members["format"] = "\"ddrcheck-snapshot\"";
    members["version"] = needs_version_2_ ? "2" : "1";
    if (needs_version_2_) members["complex"] = detail::string_of(complex_);
    members["implementation"] = detail::string_of(implementation_);
    members["degree"] = std::to_string(degree_);
    members["spaces"] = detail::object(spaces);
    members["operators"] = detail::object(operators_);
    return detail::object(members) + "\n";
  }

  void write(const std::string& path) const { detail::write(path, json()); }

 private:
  friend class MeshSnapshot;
  std::string implementation_, complex_;
  int degree_;
  bool needs_version_2_ = false;
  std::vector<Point> cell_points_;
  std::vector<double> edge_points_;
  detail::Members geometry_, operators_, unknowns_;
  std::map<std::string, std::vector<std::string>> blocks_, on_edges_;
  std::map<std::string, std::size_t> sizes_;

  const detail::Name& find(const std::string& name) const { return detail::find(complex_, name); }
  std::size_t size(const char* space) const { return sizes_.count(space) ? sizes_.at(space) : 0; }
  std::size_t rows(const std::string& name) const { return size(find(name).first); }
  std::size_t columns(const std::string& name) const { return size(find(name).second); }

  // Evenly spread points between the mean vertex and each side, and Chebyshev's on an edge.
  void choose_points(const std::vector<Point>& corners) {
    const std::size_t n = corners.size(), k = static_cast<std::size_t>(degree_);
    Point mean{0, 0};
    for (const Point& corner : corners)
      for (std::size_t c : {0u, 1u}) mean[c] += corner[c] / static_cast<double>(n);
    const std::size_t total = (k + 3) * (k + 4) + n;
    for (std::size_t j = 0; j < total; ++j) {
      const Point &a = corners[j * n / total], &b = corners[(j * n / total + 1) % n];
      const double u = std::fmod(0.5 + static_cast<double>(j + 1) * 0.7548776662466927, 1);
      const double v = std::fmod(0.5 + static_cast<double>(j + 1) * 0.5698402909980532, 1);
      const double s = u * u * (3 - 2 * u), r = 1 - v * v;
      cell_points_.push_back({mean[0] + r * (a[0] + s * (b[0] - a[0]) - mean[0]),
                              mean[1] + r * (a[1] + s * (b[1] - a[1]) - mean[1])});
    }
    for (int j = 0; j <= degree_ + 3; ++j)
      edge_points_.push_back(0.5 - 0.5 * std::cos(std::acos(-1.0) * j / (degree_ + 3)));
  }

  void block(const std::string& component, detail::Members members, std::size_t count,
             const std::string& basis) {
    const std::string space = find(component).first;
    if (!count) return;
    members["component"] = detail::string_of(component);
    members["basis"] = basis;
    sizes_[space] += count;
    blocks_[space].push_back(detail::object(members));
  }

  template <class F>
  std::string on_cell(std::size_t count, F f) {
    return detail::table(count, cell_points_.size(), [&](std::size_t i, std::size_t p) {
      return f(i, cell_points_[p][0], cell_points_[p][1]);
    });
  }

  template <class F>
  std::string on_edge(std::size_t count, F f) {
    return detail::table(count, edge_points_.size(),
                         [&](std::size_t i, std::size_t p) { return f(i, edge_points_[p]); });
  }
};

// A mesh. Add each cell, then what your code assembled and solved, then call write().
class MeshSnapshot {
 public:
  // It keeps the blocks of the spaces that have unknowns(), and no local operator.
  void add_cell(const Snapshot& cell) {
    if (cell.unknowns_.empty()) throw std::logic_error("ddrcheck: give the cell its unknowns() first");
    if (!cells_.empty() && (cell.complex_ != complex_ || cell.degree_ != degree_))
      throw std::invalid_argument("ddrcheck: all cells must have one complex and one degree");
    std::tie(implementation_, complex_, degree_) = std::tie(cell.implementation_, cell.complex_, cell.degree_);
    detail::Members members = cell.geometry_, spaces;
    for (const auto& numbers : cell.unknowns_)
      spaces[numbers.first] = detail::joined(cell.blocks_.at(numbers.first));
    members["spaces"] = detail::object(spaces);
    members["unknowns"] = detail::object(cell.unknowns_);
    cells_.push_back(detail::object(members));
  }

  // An Eigen matrix, sparse or dense; or a range of Eigen's triplets or of tuples (row, column,
  // value), in which repeats add up.
  template <class M>
  void add_operator(const std::string& name, const M& given, const Weights& weights = {}) {
    std::vector<std::string> entries;
    const auto add = [&](auto row, auto column, double entry) {
      entries.push_back("[" + std::to_string(row) + "," + std::to_string(column) + "," + detail::value(entry) + "]");
    };
    const auto& m = detail::evaluated(given);
    using Plain = std::decay_t<decltype(m)>;
    if constexpr (detail::has<Plain, detail::Sparse>::value) {
      for (decltype(m.outerSize()) outer = 0; outer < m.outerSize(); ++outer)
        for (typename Plain::InnerIterator it(m, outer); it; ++it) add(it.row(), it.col(), it.value());
    } else if constexpr (detail::has<Plain, detail::Cols>::value) {
      for (decltype(m.rows()) i = 0; i < m.rows(); ++i)
        for (decltype(m.cols()) j = 0; j < m.cols(); ++j)
          if (m(i, j) != 0) add(i, j, m(i, j));
    } else {
      for (const auto& t : m)
        if constexpr (detail::has<std::decay_t<decltype(t)>, detail::Row>::value) add(t.row(), t.col(), t.value());
        else add(std::get<0>(t), std::get<1>(t), std::get<2>(t));
    }
    operators_[name] = detail::object(weights.with("entries", detail::joined(entries)).keys);
  }

  // A Matrix Market file that you write beside the snapshot.
  void add_operator_file(const std::string& name, const std::string& file, const Weights& weights = {}) {
    operators_[name] = detail::object(weights.with("file", detail::string_of(file)).keys);
  }

  // Your discrete solution of the clamped plate whose exact deflection has this formula.
  template <class Moments, class Deflections>
  void add_solution(const std::string& exact, const Weights& weights, const Moments& moments,
                    const Deflections& deflections) {
    require_cells();
    solution_ = detail::object(weights.with("exact", detail::string_of(exact))
                                   .with(detail::find(complex_, "").second, detail::value(detail::evaluated(moments)))
                                   .with("P", detail::value(detail::evaluated(deflections))).keys);
  }

  std::string json() const {
    require_cells();
    detail::Members members;
    members["format"] = "\"ddrcheck-mesh-snapshot\"";
    members["version"] = "1";
    members["implementation"] = detail::string_of(implementation_);
    members["complex"] = detail::string_of(complex_);
    members["degree"] = std::to_string(degree_);
    members["cells"] = detail::joined(cells_);
    members["operators"] = detail::object(operators_);
    if (!solution_.empty()) members["solution"] = solution_;
    return detail::object(members) + "\n";
  }

  void write(const std::string& path) const { detail::write(path, json()); }

 private:
  std::string implementation_, complex_, solution_;
  int degree_ = 0;
  std::vector<std::string> cells_;
  detail::Members operators_;

  void require_cells() const {
    if (cells_.empty()) throw std::logic_error("ddrcheck: add the cells first");
  }
};

// The plate that `hunt --meshes` asks for, read from the file {request}.
struct Problem {
  std::string exact;
  double bending_modulus = 0, poisson_ratio = 0;

  explicit Problem(const std::string& request_path) {
    std::ostringstream text;
    text << std::ifstream(request_path).rdbuf();
    const std::string request = text.str();
    const auto after = [&](const std::string& key) {
      const std::size_t start = request.find("\"" + key + "\"");
      if (start == request.npos) throw std::runtime_error("ddrcheck: no " + key + " in " + request_path);
      return reader(request.substr(request.find(':', start) + 1));
    };
    after("bending_modulus") >> bending_modulus;
    after("poisson_ratio") >> poisson_ratio;
    std::istringstream quoted = after("exact");
    std::getline(std::getline(quoted, exact, '"'), exact, '"');
    // Each term is c*x^a*y^b, after a sign if it is not the first.
    std::istringstream formula = reader("+" + exact);
    for (char sign; formula >> sign;) {
      Term term{};
      std::string marks(6, ' ');
      formula >> term.c >> marks[0] >> marks[1] >> marks[2] >> term.a >> marks[3] >> marks[4] >> marks[5] >> term.b;
      if (!formula || marks != "*x^*y^" || (sign != '+' && sign != '-'))
        throw std::runtime_error("ddrcheck: expected a sum of terms c*x^a*y^b, not " + exact);
      term.c *= sign == '-' ? -1 : 1;
      terms_.push_back(term);
    }
  }

  // The deflection, differentiated dx times in x and dy times in y.
  double u(double x, double y, int dx = 0, int dy = 0) const {
    double sum = 0;
    for (Term term : terms_) {
      if (term.a < dx || term.b < dy) continue;
      for (int i = 0; i < dx; ++i) term.c *= term.a--;
      for (int i = 0; i < dy; ++i) term.c *= term.b--;
      sum += term.c * std::pow(x, term.a) * std::pow(y, term.b);
    }
    return sum;
  }

  double load(double x, double y) const {
    return bending_modulus * (u(x, y, 4, 0) + 2 * u(x, y, 2, 2) + u(x, y, 0, 4));
  }

  Weights weights() const { return Weights().material(bending_modulus, poisson_ratio); }

 private:
  struct Term {
    double c;
    int a, b;
  };
  std::vector<Term> terms_;

  static std::istringstream reader(const std::string& text) {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    return stream;
  }
};

}  // namespace ddrcheck

#endif
