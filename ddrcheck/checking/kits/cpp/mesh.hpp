// A mesh. Add each cell, then what your code assembled and solved, then call write().
class MeshSnapshot {
 public:
  // It keeps the blocks of the spaces that have unknowns(), and no local operator.
  void add_cell(const Snapshot& cell) {
    if (cell.unknowns_.empty()) throw std::logic_error("ddrcheck: give the cell its unknowns() first");
    if (!cells_.empty() && (cell.complex_ != complex_ || cell.degree_ != degree_ || cell.first_index_ != first_index_))
      throw std::invalid_argument("ddrcheck: all cells must have one complex, one degree and one first index");
    std::tie(implementation_, complex_, degree_) = std::tie(cell.implementation_, cell.complex_, cell.degree_);
    first_index_ = cell.first_index_;
    detail::Members members = cell.geometry_, spaces, unknowns;
    for (const auto& [space, numbers] : cell.unknowns_) {
      spaces[space] = detail::joined(cell.blocks_.at(space));
      unknowns[space] = detail::value(numbers);
      const double size = *std::max_element(numbers.begin(), numbers.end()) + 1 - first_index_;
      sizes_[space] = std::max(sizes_[space], static_cast<std::size_t>(std::clamp(size, 0.0, 1e9)));
    }
    members["spaces"] = detail::object(spaces);
    members["unknowns"] = detail::object(unknowns);
    cells_.push_back(detail::object(members));
  }

  // An Eigen matrix, sparse or dense; or a range of Eigen's triplets or of tuples (row, column,
  // value), in which repeats add up.
  template <class M>
  void add_operator(const std::string& name, const M& m, const Weights& weights = {}) {
    operators_[name] = {weights, entries(m), detail::shape_of(m)};
  }

  // A Matrix Market file that you write beside the snapshot.
  void add_operator_file(const std::string& name, const std::string& file, const Weights& weights = {}) {
    operators_[name] = {weights.with("file", detail::string_of(file)), {}, {}};
  }

  // The linear system that your code solves for the deflection with this formula. The rows give
  // each unknown's place in it, or -1 if it is condensed away.
  template <class M, class Right, class MomentRows, class DeflectionRows>
  void add_system(const std::string& exact, const Weights& weights, const M& m, const Right& right_hand_side,
                  const MomentRows& moment_rows, const DeflectionRows& deflection_rows) {
    detail::Members rows;
    std::size_t count = 0;
    for (auto [space, listed] : both_spaces(moment_rows, deflection_rows)) {
      // In an unsigned type, -1 is the largest number.
      for (double& row : listed)
        if (row < first_index_ || row >= 4294967295.0) row = std::nan("");
        else ++count;
      rows[space] = detail::value(listed);
    }
    const std::vector<double> right = detail::numbers("the right-hand side", right_hand_side);
    detail::check_length("the right-hand side", right.size(), count);
    detail::check_shape("system", detail::shape_of(m), {count, count});
    const Weights keys = weights.with("exact", detail::string_of(exact)).with("rows", detail::object(rows));
    parts_["system"] = object({keys.with("right_hand_side", detail::value(right)), entries(m), detail::shape_of(m)});
  }

  // Your discrete solution of the clamped plate whose exact deflection has this formula.
  template <class Moments, class Deflections>
  void add_solution(const std::string& exact, const Weights& weights, const Moments& moments,
                    const Deflections& deflections) {
    detail::Members keys = weights.with("exact", detail::string_of(exact)).keys;
    for (const auto& [space, values] : both_spaces(moments, deflections)) keys[space] = detail::value(values);
    parts_["solution"] = detail::object(keys);
    is_newer_ = keys.count("sigma_sign") || keys["stabilisation"] == "\"any\"";
  }

  std::string json() const {
    require_cells();
    detail::Members members = parts_, operators;
    bool is_newer = is_newer_ || first_index_ || parts_.count("system");
    for (const auto& [name, given] : operators_) {
      const detail::Name& sides = detail::find(complex_, name);
      detail::check_shape(name, given.shape, {size(*sides.first ? sides.first : "P"), size(sides.second)});
      operators[name] = object(given);
      is_newer = is_newer || given.weights.keys.count("triangle");
    }
    for (const auto& [space, length] : lengths_) detail::check_length(space, length, size(space));
    members["format"] = "\"ddrcheck-mesh-snapshot\"";
    members["version"] = is_newer ? "2" : "1";
    if (first_index_) members["first_index"] = std::to_string(first_index_);
    members["implementation"] = detail::string_of(implementation_);
    members["complex"] = detail::string_of(complex_);
    members["degree"] = std::to_string(degree_);
    members["cells"] = detail::joined(cells_);
    members["operators"] = detail::object(operators);
    return detail::object(members) + "\n";
  }

  void write(const std::string& path) const { detail::write(path, json()); }

 private:
  using Entries = std::vector<std::array<double, 3>>;
  // The entries of a matrix with a shape count from 0, and triplets as you do.
  struct Assembled {
    Weights weights;
    Entries entries;
    std::optional<detail::Shape> shape;
  };

  std::string implementation_, complex_;
  int degree_ = 0, first_index_ = 0;
  bool is_newer_ = false;
  std::vector<std::string> cells_;
  detail::Members parts_;
  // Shapes are checked on writing, since more cells may follow.
  std::map<std::string, Assembled> operators_;
  std::vector<std::pair<std::string, std::size_t>> lengths_;
  std::map<std::string, std::size_t> sizes_;

  void require_cells() const {
    if (cells_.empty()) throw std::logic_error("ddrcheck: add the cells first");
  }

  std::size_t size(const std::string& space) const {
    if (!sizes_.count(space)) throw std::logic_error("ddrcheck: the cells have no unknowns of " + space);
    return sizes_.at(space);
  }

  template <class Moments, class Deflections>
  std::map<std::string, std::vector<double>> both_spaces(const Moments& moments, const Deflections& deflections) {
    require_cells();
    const std::string space = detail::find(complex_, "solution").first;
    const std::map<std::string, std::vector<double>> both{{space, detail::numbers(space, moments)},
                                                          {"P", detail::numbers("P", deflections)}};
    for (const auto& [name, values] : both) lengths_.emplace_back(name, values.size());
    return both;
  }

  std::string object(Assembled given) const {
    if (given.weights.keys.count("file")) return detail::object(given.weights.keys);
    if (given.shape)
      for (auto& entry : given.entries) entry[0] += first_index_, entry[1] += first_index_;
    return detail::object(given.weights.with("entries", detail::value(given.entries)).keys);
  }

  template <class M>
  static Entries entries(const M& given) {
    Entries found;
    const auto add = [&](auto row, auto column, double entry) { found.push_back({double(row), double(column), entry}); };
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
    return found;
  }
};
