// Writes a ddrcheck snapshot (format version 1). C++17, standard library only. MIT licence.
//
// Add blocks in the order of your unknowns, then operators, then call write(). Anything with
// operator[] serves as a point, and anything callable as m(i, j) as a matrix, so Eigen's types fit.
// A function's value is a double or a sequence: {v1, v2}, {t11, t12, t22}, {g11, g12, g21, g22}.
#ifndef DDRCHECK_HPP
#define DDRCHECK_HPP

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
#include <type_traits>
#include <vector>

namespace ddrcheck {

using Point = std::array<double, 2>;

class Snapshot {
 public:
  // Edge {i, j} has its tangent from vertex i to vertex j, counting from 0. `center` is x_T.
  template <class Vertices, class Edges, class Center>
  Snapshot(const std::string& implementation, int degree, const Vertices& vertices,
           const Edges& edges, const Center& center) {
    std::vector<Point> corners;
    for (const auto& vertex : vertices) corners.push_back({vertex[0], vertex[1]});
    if (corners.size() < 3) throw std::invalid_argument("ddrcheck: fewer than 3 vertices");
    choose_points(corners, degree);
    std::vector<std::string> pairs;
    for (const auto& edge : edges)
      pairs.push_back("[" + std::to_string(edge[0]) + "," + std::to_string(edge[1]) + "]");
    head_ = "\"format\":\"ddrcheck-snapshot\",\"version\":1,\"implementation\":" +
            string_of(implementation) + ",\"degree\":" + std::to_string(degree) +
            ",\n\"vertices\":" + value(corners) + ",\n\"edges\":" + joined(pairs) +
            ",\n\"center\":" + value(Point{center[0], center[1]}) +
            ",\n\"cell_points\":" + value(cell_points_) + ",\n\"edge_points\":" + value(edge_points_);
  }

  // `count` unknowns on the cell, whose basis function i is f(i, x, y).
  template <class F>
  void cell_block(const std::string& component, std::size_t count, F f) {
    if (count) block(component, "", count, on_cell(count, f));
  }

  // `count` unknowns on an edge, whose basis function i is f(i, s) at (1 - s) x_i + s x_j.
  template <class F>
  void edge_block(const std::string& component, std::size_t edge, std::size_t count, F f) {
    if (count) block(component, ",\"edge\":" + std::to_string(edge), count, on_edge(count, f));
  }

  // One unknown at a vertex for each of the values.
  void vertex_block(const std::string& component, std::size_t vertex,
                    const std::vector<std::vector<double>>& values) {
    block(component, ",\"vertex\":" + std::to_string(vertex), values.size(), value(values));
  }

  // full_sym_curl, vector_potential, div_div or tensor_potential: row i of m holds the
  // coefficients on f(i, x, y).
  template <class F, class M>
  void cell_operator(const std::string& name, std::size_t count, F f, const M& m) {
    const bool on_v = name == "full_sym_curl" || name == "vector_potential";
    operators_[name] = "{\"basis\":" + on_cell(count, f) + "," + matrix(m, count, size(on_v)) + "}";
  }

  // The potential on one edge: row i of m holds the coefficients on f(i, s), for all of Sigma.
  template <class F, class M>
  void edge_potential(std::size_t edge, std::size_t count, F f, const M& m) {
    edge_potentials_.push_back("{\"edge\":" + std::to_string(edge) + ",\"basis\":" +
                               on_edge(count, f) + "," + matrix(m, count, size(false)) + "}");
    operators_["edge_potential"] = joined(edge_potentials_);
  }

  // sym_curl or l2_product: the rows of m are the unknowns of Sigma.
  template <class M>
  void discrete_operator(const std::string& name, const M& m) {
    operators_[name] = "{" + matrix(m, size(false), size(name == "sym_curl")) + "}";
  }

  // vector_interpolator or tensor_interpolator: column j of m holds the unknowns of the
  // polynomial f(j, x, y), whose degree is at most `degree`, itself at most k + 2.
  template <class F, class M>
  void interpolator(const std::string& name, int degree, std::size_t count, F f, const M& m) {
    operators_[name] = "{\"degree\":" + std::to_string(degree) + ",\"fields\":" + on_cell(count, f) +
                       "," + matrix(m, size(name == "vector_interpolator"), count) + "}";
  }

  std::string json() const {
    std::map<std::string, std::string> spaces;
    for (const auto& [name, blocks] : blocks_) spaces[name] = joined(blocks);
    return "{" + head_ + ",\n\"spaces\":" + object(spaces) + ",\n\"operators\":" + object(operators_) + "}\n";
  }

  // The file appears whole or not at all.
  void write(const std::string& path) const {
    const std::string scratch = path + ".part";
    std::ofstream file(scratch, std::ios::binary);
    file << json();
    file.close();
    if (!file) throw std::runtime_error("ddrcheck: cannot write " + path);
    std::filesystem::rename(scratch, path);
  }

 private:
  std::string head_;
  std::vector<Point> cell_points_;
  std::vector<double> edge_points_;
  std::map<std::string, std::vector<std::string>> blocks_;
  std::map<std::string, std::string> operators_;
  std::vector<std::string> edge_potentials_;
  std::size_t unknowns_[2] = {0, 0};

  std::size_t size(bool of_v) const { return unknowns_[of_v]; }

  // Evenly spread points between the mean vertex and each side, and Chebyshev's on an edge.
  void choose_points(const std::vector<Point>& corners, int degree) {
    const std::size_t n = corners.size(), k = static_cast<std::size_t>(degree);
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
    for (int j = 0; j <= degree + 1; ++j)
      edge_points_.push_back(0.5 - 0.5 * std::cos(std::acos(-1.0) * j / (degree + 1)));
  }

  void block(const std::string& component, const std::string& place, std::size_t count,
             const std::string& basis) {
    const bool of_v = component.find("_vector") != std::string::npos || component == "vertex_gradient";
    unknowns_[of_v] += count;
    blocks_[of_v ? "V" : "Sigma"].push_back("{\"component\":" + string_of(component) + place +
                                            ",\"basis\":" + basis + "}");
  }

  template <class F>
  std::string on_cell(std::size_t count, F f) {
    return table(count, cell_points_.size(), [&](std::size_t i, std::size_t p) {
      return f(i, cell_points_[p][0], cell_points_[p][1]);
    });
  }

  template <class F>
  std::string on_edge(std::size_t count, F f) {
    return table(count, edge_points_.size(),
                 [&](std::size_t i, std::size_t p) { return f(i, edge_points_[p]); });
  }

  template <class M>
  static std::string matrix(const M& m, std::size_t rows, std::size_t columns) {
    if (!rows || !columns) throw std::logic_error("ddrcheck: add the blocks before the operators");
    return "\"matrix\":" + table(rows, columns, [&](std::size_t i, std::size_t j) {
             return static_cast<double>(m(i, j));
           });
  }

  template <class F>
  static std::string table(std::size_t rows, std::size_t columns, F entry) {
    std::vector<std::string> lines;
    for (std::size_t i = 0; i < rows; ++i) {
      std::vector<std::string> line;
      for (std::size_t j = 0; j < columns; ++j) line.push_back(value(entry(i, j)));
      lines.push_back("\n" + joined(line));
    }
    return joined(lines);
  }

  template <class T>
  static std::string value(const T& item) {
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

  static std::string joined(const std::vector<std::string>& parts) {
    std::string text;
    for (const std::string& part : parts) text += (text.empty() ? "" : ",") + part;
    return "[" + text + "]";
  }

  static std::string object(const std::map<std::string, std::string>& members) {
    std::string text;
    for (const auto& [key, member] : members) text += (text.empty() ? "" : ",\n") + string_of(key) + ":" + member;
    return "{" + text + "}";
  }

  static std::string string_of(const std::string& text) {
    std::string result;
    for (const char c : text) {
      if (c == '"' || c == '\\') result += '\\';
      result += static_cast<unsigned char>(c) < 0x20 ? ' ' : c;
    }
    return "\"" + result + "\"";
  }
};

}  // namespace ddrcheck

#endif
