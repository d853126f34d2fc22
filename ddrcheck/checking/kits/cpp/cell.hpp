// What a product, a system or a solution declares, as in Weights().material(D, nu).stabilisation(1).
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
  // Only the "upper" or the "lower" triangle of a symmetric matrix is to be read.
  Weights triangle(const std::string& which) const { return with("triangle", detail::string_of(which)); }
  // -1 if your sigma is +A hess u.
  Weights sigma_sign(int sign) const { return with("sigma_sign", std::to_string(sign)); }
  // The signs by which your system multiplies the scheme's two equations.
  Weights row_signs(int first, int second) const { return with("row_signs", detail::value(std::array{first, second})); }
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
           const Edges& edges, const Center& center, std::string complex_name = DEFAULT_COMPLEX)
      : implementation_(implementation), complex_(complex_name), degree_(degree) {
    std::replace(complex_.begin(), complex_.end(), '-', '_');
    version_ = find("").complex_name == std::string(DEFAULT_COMPLEX) ? 1 : 2;
    std::vector<Point> corners;
    for (const auto& vertex : vertices) corners.push_back(detail::pair("vertices", vertex));
    if (corners.size() < 3) throw std::invalid_argument("ddrcheck: fewer than 3 vertices");
    choose_points(corners);
    std::vector<std::string> pairs;
    for (const auto& edge : edges) pairs.push_back(detail::value(detail::pair("edges", edge)));
    geometry_["vertices"] = detail::value(corners);
    geometry_["edges"] = detail::joined(pairs);
    geometry_["center"] = detail::value(detail::pair("center", center));
    geometry_["cell_points"] = detail::value(cell_points_);
    geometry_["edge_points"] = detail::value(edge_points_);
  }

  // With 1, every number of a vertex, an edge or an unknown that you give counts from 1.
  void first_index(int first) { first_index_ = first, version_ = 3; }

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

  // The same from a list of Eigen's vectors or 2 by 2 tensors.
  template <class Values, class = detail::Cols<typename Values::value_type>>
  void vertex_block(const std::string& component, std::size_t vertex, const Values& values) {
    block(component, {{"vertex", std::to_string(vertex)}}, values.size(), detail::value(values));
  }

  // An operator with values on the cell: row i of m holds the coefficients on f(i, x, y).
  template <class F, class M>
  void cell_operator(const std::string& name, std::size_t count, F f, const M& m) {
    operators_[name] = detail::object({{"basis", on_cell(count, f)},
                                       {"matrix", detail::matrix(name, m, count, columns(name))}});
  }

  // An operator with values on one edge: row i of m holds the coefficients on f(i, s). Its columns
  // are all the cell's unknowns.
  template <class F, class M>
  void edge_operator(const std::string& name, std::size_t edge, std::size_t count, F f, const M& m) {
    on_edges_[name].push_back(detail::object({{"edge", std::to_string(edge)},
                                              {"basis", on_edge(count, f)},
                                              {"matrix", detail::matrix(name, m, count, columns(name))}}));
    operators_[name] = detail::joined(on_edges_[name]);
  }

  template <class F, class M>
  void edge_potential(std::size_t edge, std::size_t count, F f, const M& m) {
    edge_operator("edge_potential", edge, count, f, m);
  }

  // The first operator of the complex, or a product: the rows of m are unknowns too.
  template <class M>
  void discrete_operator(const std::string& name, const M& m, const Weights& weights = {}) {
    operators_[name] = detail::object(weights.with("matrix", detail::matrix(name, m, rows(name), columns(name))).keys);
    version_ = std::max(version_, weights.keys.count("triangle") ? 3 : weights.keys.empty() ? 1 : 2);
  }

  // Column j of m holds the unknowns of the polynomial f(j, x, y), whose degree is at most
  // `degree`, itself at most k + 2.
  template <class F, class M>
  void interpolator(const std::string& name, int degree, std::size_t count, F f, const M& m) {
    operators_[name] = detail::object({{"degree", std::to_string(degree)},
                                       {"fields", on_cell(count, f)},
                                       {"matrix", detail::matrix(name, m, rows(name), count)}});
  }

  // For a MeshSnapshot: the global number of each of the cell's unknowns in a space.
  template <class Numbers>
  void unknowns(const std::string& space, const Numbers& numbers) {
    if (!blocks_.count(space)) throw std::logic_error("ddrcheck: add the blocks of " + space + " first");
    const std::string name = "the unknowns of " + space;
    const std::vector<double> listed = detail::numbers(name, numbers);
    detail::check_length(name, listed.size(), sizes_.at(space));
    unknowns_[space] = listed;
  }

  std::string json() const {
    detail::Members members = geometry_, spaces;
    for (const auto& [space, blocks] : blocks_)
      if (space != "P") spaces[space] = detail::joined(blocks);
    members["format"] = "\"ddrcheck-snapshot\"";
    members["version"] = std::to_string(version_);
    if (first_index_) members["first_index"] = std::to_string(first_index_);
    if (version_ > 1) members["complex"] = detail::string_of(complex_);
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
  int version_ = 1, first_index_ = 0;
  std::vector<Point> cell_points_;
  std::vector<double> edge_points_;
  detail::Members geometry_, operators_;
  std::map<std::string, std::vector<double>> unknowns_;
  std::map<std::string, std::vector<std::string>> blocks_, on_edges_;
  std::map<std::string, std::size_t> sizes_;

  const detail::Name& find(const std::string& name) const { return detail::find(complex_, name); }
  std::size_t size(const char* space) const { return sizes_.count(space) ? sizes_.at(space) : 0; }
  std::size_t rows(const std::string& name) const { return size(find(name).first); }
  std::size_t columns(const std::string& name) const { return size(find(name).second); }

  // Evenly spread points between the mean vertex and each side, and Chebyshev's on an edge.
  void choose_points(const std::vector<Point>& corners) {
    const int sampled = std::stoi(find("").first) * degree_ + std::stoi(find("").second);
    const std::size_t n = corners.size(), m = static_cast<std::size_t>(sampled);
    Point mean{0, 0};
    for (const Point& corner : corners)
      for (std::size_t c : {0u, 1u}) mean[c] += corner[c] / static_cast<double>(n);
    const std::size_t total = (m + 1) * (m + 2) + n;
    for (std::size_t j = 0; j < total; ++j) {
      const Point &a = corners[j * n / total], &b = corners[(j * n / total + 1) % n];
      const double u = std::fmod(0.5 + static_cast<double>(j + 1) * 0.7548776662466927, 1);
      const double v = std::fmod(0.5 + static_cast<double>(j + 1) * 0.5698402909980532, 1);
      const double s = u * u * (3 - 2 * u), r = 1 - v * v;
      cell_points_.push_back({mean[0] + r * (a[0] + s * (b[0] - a[0]) - mean[0]),
                              mean[1] + r * (a[1] + s * (b[1] - a[1]) - mean[1])});
    }
    for (int j = 0; j <= sampled + 1; ++j)
      edge_points_.push_back(0.5 - 0.5 * std::cos(std::acos(-1.0) * j / (sampled + 1)));
  }

  void block(const std::string& component, detail::Members members, std::size_t count,
             const std::string& basis) {
    const std::string space = find(component).first;
    if (!count) return;
    members["component"] = detail::string_of(component.substr(component.find('.') + 1));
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
