// A small implementation of the discrete div div, on monomials, and its snapshot.
//
//   ddrcheck kit build
//   c++ -std=c++17 -O1 -I build examples/div_div.cpp -o build/div_div
//   ddrcheck hunt --command "build/div_div {mesh} {cell} {degree} {snapshot}"
//   ddrcheck hunt --meshes --command "build/div_div {mesh} {degree} {snapshot}"
//
// Only `described` and `main` have to do with ddrcheck. The rest stands for your own code.
#include <ddrcheck.hpp>

#include <iostream>
#include <numeric>
#include <utility>

using ddrcheck::Point;
using Tensor = std::array<double, 3>;
using Rows = std::vector<std::vector<double>>;

struct Cell {
  std::vector<Point> vertices;
  std::vector<std::array<size_t, 2>> edges;
  std::vector<double> omega;  // +1 where the edge's normal points outwards
  Point center{0, 0};
  std::vector<size_t> vertex_numbers, edge_numbers;  // in the mesh
};

// Each edge keeps the direction in which the mesh first lists it.
std::vector<Cell> read_mesh(const std::string& path) {
  std::ifstream file(path);
  std::string heading;
  size_t count = 0;
  file >> heading >> count;
  std::vector<Point> points(count);
  for (Point& point : points) file >> point[0] >> point[1];
  file >> heading >> count;
  std::vector<Cell> cells(count);
  std::map<std::pair<size_t, size_t>, size_t> met;
  for (Cell& cell : cells) {
    file >> count;
    std::vector<size_t>& loop = cell.vertex_numbers = std::vector<size_t>(count);
    for (size_t& vertex : loop) file >> vertex, --vertex;
    if (!file) throw std::runtime_error("cannot read " + path);
    for (size_t i = 0; i < count; ++i) {
      const size_t j = (i + 1) % count;
      const bool reversed = met.count({loop[j], loop[i]});
      cell.vertices.push_back(points.at(loop[i]));
      cell.edges.push_back({reversed ? j : i, reversed ? i : j});
      cell.omega.push_back(reversed ? 1 : -1);
      const auto [from, to] = cell.edges[i];
      cell.edge_numbers.push_back(met.insert({{loop[from], loop[to]}, met.size()}).first->second);
      for (size_t c : {0, 1}) cell.center[c] += cell.vertices[i][c] / count;
    }
  }
  return cells;
}

// The nodes and weights of Gauss on [0, 1].
std::vector<Point> gauss(int n) {
  std::vector<Point> rule;
  for (int i = 0; i < n; ++i) {
    double x = std::cos(std::acos(-1.0) * (i + 0.75) / (n + 0.5)), slope = 0;
    for (int step = 0; step < 8; ++step) {
      double p = x, previous = 1;
      for (int m = 2; m <= n; ++m) previous = std::exchange(p, ((2 * m - 1) * x * p - (m - 1) * previous) / m);
      slope = n * (x * p - previous) / (x * x - 1);
      x -= p / slope;
    }
    rule.push_back({(x + 1) / 2, 1 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

struct Scheme {
  Cell cell;
  int k;
  std::vector<std::array<int, 2>> powers;  // of the monomials up to degree k - 2

  Scheme(Cell polygon, int degree) : cell(polygon), k(degree) {
    for (int n = 0; n <= k - 2; ++n)
      for (int b = 0; b <= n; ++b) powers.push_back({n - b, b});
  }

  // A derivative of monomial i, in the variables x - x_T.
  double q(size_t i, double x, double y, int dx = 0, int dy = 0) const {
    auto [a, b] = powers[i];
    double factor = 1;
    while (dx--) factor *= a--;
    while (dy--) factor *= b--;
    return factor ? factor * std::pow(x - cell.center[0], a) * std::pow(y - cell.center[1], b) : 0;
  }
  Tensor hess(size_t i, double x, double y) const {
    return {q(i, x, y, 2, 0), q(i, x, y, 1, 1), q(i, x, y, 0, 2)};
  }
  Tensor complement(size_t i, double x, double y) const {
    const double w = q(i / 2, x, y), u = x - cell.center[0], v = y - cell.center[1];
    return i % 2 ? Tensor{0, v * w / 2, -u * w} : Tensor{v * w, -u * w / 2, 0};
  }

  // The unknowns: H, H^c, then 2k - 3 on each edge, then 3 at each vertex.
  size_t edge_start(size_t e) const { return 3 * powers.size() - 3 + e * (2 * k - 3); }
  size_t vertex_start(size_t i) const { return edge_start(cell.edges.size()) + 3 * i; }

  Rows div_div() const {
    const size_t n = powers.size();
    Rows gram(n, std::vector<double>(n));
    Rows moments(n, std::vector<double>(vertex_start(cell.vertices.size())));
    for (size_t e = 0; e < cell.edges.size(); ++e)
      for (size_t i = 0; i < n; ++i) {
        add_cell_terms(e, i, gram[i], moments[i]);
        add_edge_terms(e, i, moments[i]);
      }
    for (size_t p = 0; p < n; ++p)
      for (size_t i = 0; i < n; ++i) {
        const double pivot = gram[p][p], factor = i == p ? 0 : gram[i][p] / pivot;
        for (Rows* m : {&gram, &moments})
          for (size_t j = 0; j < (*m)[i].size(); ++j) (*m)[i][j] -= factor * (*m)[p][j];
      }
    for (size_t i = 0; i < n; ++i)
      for (double& entry : moments[i]) entry /= gram[i][i];
    return moments;
  }

  // Over the signed triangle between x_T and a side: q q, and tau_H : hess q.
  void add_cell_terms(size_t e, size_t i, std::vector<double>& gram, std::vector<double>& row) const {
    const Point &c = cell.center, &a = cell.vertices[e], &b = cell.vertices[(e + 1) % cell.edges.size()];
    const double cross = (a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0]);
    for (auto [r, wr] : gauss(k))
      for (auto [s, ws] : gauss(k)) {
        const double x = c[0] + r * (a[0] + s * (b[0] - a[0]) - c[0]);
        const double y = c[1] + r * (a[1] + s * (b[1] - a[1]) - c[1]), w = wr * ws * r * cross;
        for (size_t j = 0; j < powers.size(); ++j) {
          const Tensor f = hess(i, x, y), g = hess(j, x, y);
          gram[j] += w * q(i, x, y) * q(j, x, y);
          if (j >= 3) row[j - 3] += w * (f[0] * g[0] + 2 * f[1] * g[1] + f[2] * g[2]);
        }
      }
  }

  // -omega_TE [ sum_V omega_EV (tau_V n.t) q(x_V) + int tau_E dq/dn - int D_E q ]
  void add_edge_terms(size_t e, size_t i, std::vector<double>& row) const {
    const Point &a = cell.vertices[cell.edges[e][0]], &b = cell.vertices[cell.edges[e][1]];
    const double length = std::hypot(b[0] - a[0], b[1] - a[1]), omega = cell.omega[e];
    const Point t{(b[0] - a[0]) / length, (b[1] - a[1]) / length}, n{-t[1], t[0]};
    const Tensor twist{n[0] * t[0], n[0] * t[1] + n[1] * t[0], n[1] * t[1]};
    for (size_t end : {0, 1})
      for (size_t c : {0, 1, 2}) {
        const Point& x = end ? b : a;
        row[vertex_start(cell.edges[e][end]) + c] -= omega * (end ? 1 : -1) * twist[c] * q(i, x[0], x[1]);
      }
    for (auto [s, w] : gauss(k)) {
      const double x = a[0] + s * (b[0] - a[0]), y = a[1] + s * (b[1] - a[1]);
      const double slope = n[0] * q(i, x, y, 1, 0) + n[1] * q(i, x, y, 0, 1);
      for (int j = 0; j <= k - 2; ++j) {
        const double weight = omega * w * length * std::pow(2 * s - 1, j);
        if (j < k - 2) row[edge_start(e) + j] -= weight * slope;
        row[edge_start(e) + k - 2 + j] += weight * q(i, x, y);
      }
    }
  }
};

// The global number of each unknown, given out as the cells come.
struct Numbering {
  std::map<std::tuple<char, size_t, size_t>, size_t> known;

  std::vector<size_t> of(const Scheme& scheme, size_t c) {
    std::vector<size_t> numbers;
    const auto add = [&](char kind, size_t place, size_t count) {
      for (size_t i = 0; i < count; ++i) numbers.push_back(known.insert({{kind, place, i}, known.size()}).first->second);
    };
    add('T', c, scheme.edge_start(0));
    for (size_t e : scheme.cell.edge_numbers) add('E', e, 2 * scheme.k - 3);
    for (size_t v : scheme.cell.vertex_numbers) add('V', v, 3);
    return numbers;
  }
};

ddrcheck::Snapshot described(const Scheme& scheme) {
  const Cell& cell = scheme.cell;
  const size_t n = scheme.powers.size();
  ddrcheck::Snapshot snapshot("the div_div example", scheme.k, cell.vertices, cell.edges, cell.center);
  snapshot.cell_block("cell_hessian", n - 3, [&](size_t i, double x, double y) { return scheme.hess(i + 3, x, y); });
  snapshot.cell_block("cell_complement", 2 * n, [&](size_t i, double x, double y) { return scheme.complement(i, x, y); });
  const auto on_edge = [](size_t j, double s) { return std::pow(2 * s - 1, j); };
  for (size_t e = 0; e < cell.edges.size(); ++e) {
    snapshot.edge_block("edge_normal_normal", e, scheme.k - 2, on_edge);
    snapshot.edge_block("edge_shear", e, scheme.k - 1, on_edge);
  }
  for (size_t i = 0; i < cell.vertices.size(); ++i)
    snapshot.vertex_block("vertex_tensor", i, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});

  const auto scalar = [&](size_t i, double x, double y) { return scheme.q(i, x, y); };
  const Rows matrix = scheme.div_div();
  snapshot.cell_operator("div_div", n, scalar, [&](size_t i, size_t j) { return matrix[i][j]; });
  snapshot.cell_block("cell_scalar", n, scalar);
  return snapshot;
}

int main(int count, char** words) {
  if (count != 4 && count != 5) return std::cerr << "usage: div_div MESH [CELL] DEGREE SNAPSHOT\n", 2;
  const std::vector<Cell> cells = read_mesh(words[1]);
  const int k = std::stoi(words[count - 2]);
  if (count == 5) return described(Scheme(cells.at(std::stoul(words[2])), k)).write(words[4]), 0;

  ddrcheck::MeshSnapshot mesh;
  Numbering numbering;
  std::vector<std::tuple<size_t, size_t, double>> entries;
  for (size_t c = 0; c < cells.size(); ++c) {
    const Scheme scheme(cells[c], k);
    const Rows matrix = scheme.div_div();
    std::vector<size_t> rows(matrix.size()), columns = numbering.of(scheme, c);
    std::iota(rows.begin(), rows.end(), c * rows.size());
    for (size_t i = 0; i < rows.size(); ++i)
      for (size_t j = 0; j < columns.size(); ++j) entries.push_back({rows[i], columns[j], matrix[i][j]});

    ddrcheck::Snapshot cell = described(scheme);
    cell.unknowns("Sigma", columns);
    cell.unknowns("P", rows);
    mesh.add_cell(cell);
  }
  mesh.add_operator("div_div", entries);
  mesh.write(words[3]);
}
